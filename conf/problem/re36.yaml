# A gear train: the error in its ratio, its largest gear, and its violation.
_target_: moo.problems.re_suite.re36
