# A disc brake: mass, stopping time and violation.
_target_: moo.problems.re_suite.re33
