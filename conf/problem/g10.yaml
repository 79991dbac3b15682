# A heat exchanger: a linear cost under six badly scaled inequalities.
_target_: moo.problems.g_suite.g10

# How far from 0 an equality may be and still hold. Only g03, g05, g11 and g13 have any.
# Their optimum moves with it, and is unknown above 0.001.
# Takes a finite number, at least 0.
# tolerance: 0.0001

# `make generate` writes this file. To change a value, give problem.KEY=VALUE on the command
# line, or copy the file to a conf/problem/ of your own and uncomment its line.
