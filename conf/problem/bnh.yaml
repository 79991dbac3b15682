# Binh and Korn's problem: a convex front that the constraints leave whole.
_target_: moo.problems.constrained.bnh
