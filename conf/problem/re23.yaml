# A pressure vessel: its cost against its violation.
_target_: moo.problems.re_suite.re23
