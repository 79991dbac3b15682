# A city's storm drains: three costs, two losses from floods, and the violation.
_target_: moo.problems.re_suite.re61
