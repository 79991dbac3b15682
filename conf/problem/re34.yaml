# A car in a frontal crash: mass, deceleration and intrusion.
_target_: moo.problems.re_suite.re34
