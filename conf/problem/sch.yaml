# Schaffer's second function: one variable, and a front in two pieces.
_target_: moo.problems.schaffer.sch
