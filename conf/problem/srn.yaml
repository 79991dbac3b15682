# Srinivas and Deb's problem: a straight front that a constraint bends at each end.
_target_: moo.problems.constrained.srn
