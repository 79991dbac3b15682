# A spherical front in three objectives.
_target_: moo.problems.uf.uf8

# The number of variables.
# Takes a whole number, at least 5 and at most 100,000.
# n_var: 30

# `make generate` writes this file. To change a value, give problem.KEY=VALUE on the command
# line, or copy the file to a conf/problem/ of your own and uncomment its line.
