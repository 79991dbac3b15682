# A truss of four bars: its volume against its joint's displacement.
_target_: moo.problems.re_suite.re21
