# A car's cab: its weight, and eight noisy measures of a side impact.
_target_: moo.problems.re_suite.re91
