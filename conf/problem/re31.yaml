# A truss of two bars: volume, stress and violation.
_target_: moo.problems.re_suite.re31
