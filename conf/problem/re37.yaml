# A rocket's injector: the heat of its face, the flame's length, and the heat of its tip.
_target_: moo.problems.re_suite.re37
