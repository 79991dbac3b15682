# A concave front, with slopes that lead away from it.
_target_: moo.problems.uf.uf4

# The number of variables.
# Takes a whole number, at least 3 and at most 100,000.
# n_var: 30

# `make generate` writes this file. To change a value, give problem.KEY=VALUE on the command
# line, or copy the file to a conf/problem/ of your own and uncomment its line.
