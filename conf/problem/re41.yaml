# A car in a side impact: weight, force on the passenger, speed of intrusion and violation.
_target_: moo.problems.re_suite.re41
