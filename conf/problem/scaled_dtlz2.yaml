# DTLZ2 with ranges that grow from 1 in the first objective to `ratio` in the last.
_target_: moo.problems.dtlz_variants.scaled_dtlz2

# The number of objectives.
# Takes a whole number, at least 2 and at most 100.
# n_obj: 3

# The number of variables, at least n_obj. If unset, it is n_obj + 9.
# Takes a whole number, at least 2 and at most 100,000, or null.
# n_var: null

# The range of the last objective over that of the first.
# Takes a finite number, at least 1 and at most 1,000,000,000,000.
# ratio: 1000.0

# `make generate` writes this file. To change a value, give problem.KEY=VALUE on the command
# line, or copy the file to a conf/problem/ of your own and uncomment its line.
