# A welded beam: cost, deflection and violation.
_target_: moo.problems.re_suite.re32
