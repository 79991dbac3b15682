# A coil spring: its volume against its violation.
_target_: moo.problems.re_suite.re25
