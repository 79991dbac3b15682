# A hatch cover: its weight against its violation.
_target_: moo.problems.re_suite.re24
