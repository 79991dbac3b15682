# An ellipsoid, with position variables that are biased by the later ones.
_target_: moo.problems.wfg.wfg7

# The number of objectives.
# Takes a whole number, at least 2 and at most 100.
# n_obj: 3

# The number of variables, above k. If unset, it is k + 20.
# Takes a whole number, at least 2 and at most 100,000, or null.
# n_var: null

# The number of position variables, a multiple of n_obj − 1. If unset, it is 2 (n_obj − 1),
# and at least 4.
# Takes a whole number, at least 1 and at most 99,980, or null.
# k: null

# `make generate` writes this file. To change a value, give problem.KEY=VALUE on the command
# line, or copy the file to a conf/problem/ of your own and uncomment its line.
