# A spherical front behind many local ones.
_target_: moo.problems.dtlz.dtlz3

# The number of objectives.
# Takes a whole number, at least 2 and at most 100.
# n_obj: 3

# The number of variables, at least n_obj. If unset, it is n_obj + 9.
# Takes a whole number, at least 2 and at most 100,000, or null.
# n_var: null

# `make generate` writes this file. To change a value, give problem.KEY=VALUE on the command
# line, or copy the file to a conf/problem/ of your own and uncomment its line.
