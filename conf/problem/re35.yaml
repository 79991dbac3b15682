# A speed reducer: volume, stress and violation.
_target_: moo.problems.re_suite.re35
