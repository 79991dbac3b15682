# Stochastic ranking: an evolution strategy that ranks by objective or violation at random.
_target_: moo.algorithms.sres.SRES

# The number of children in a generation.
# Takes a whole number, at least 2 and at most 100,000.
# population: 200

# The share of the children that become parents.
# Takes a finite number, above 0 and at most 1.
# parent_share: 0.15

# The chance that two points are compared by objective although one is infeasible, P_f.
# Takes a finite number, at least 0 and at most 1.
# objective_probability: 0.45

# `make generate` writes this file. To change a value, give algorithm.KEY=VALUE on the
# command line, or copy the file to a conf/algorithm/ of your own and uncomment its line.
