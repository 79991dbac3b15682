# A beam of reinforced concrete: its cost against its violation.
_target_: moo.problems.re_suite.re22
