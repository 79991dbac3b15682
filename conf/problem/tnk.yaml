# Tanaka's problem: a broken front on a rippled constraint.
_target_: moo.problems.constrained.tnk
