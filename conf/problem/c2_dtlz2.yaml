# DTLZ2, feasible only near the corners and the centre of its front.
_target_: moo.problems.constrained_dtlz.c2_dtlz2

# The number of objectives.
# Takes a whole number, at least 2 and at most 100.
# n_obj: 3

# The number of variables, at least n_obj. If unset, it is n_obj + 9.
# Takes a whole number, at least 2 and at most 100,000, or null.
# n_var: null

# The radius of each feasible ball. If unset, it is 0.2 for two objectives, 0.4 for three,
# and 0.5 for more.
# Takes a finite number, above 0 and at most 1, or null.
# radius: null

# `make generate` writes this file. To change a value, give problem.KEY=VALUE on the command
# line, or copy the file to a conf/problem/ of your own and uncomment its line.
