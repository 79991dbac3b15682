# Osyczka and Kundu's problem: five stretches of front, each on other constraints.
_target_: moo.problems.constrained.osy
