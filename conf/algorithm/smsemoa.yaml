# SMS-EMOA: each child ousts the member of the worst front that adds the least hypervolume.
_target_: moo.algorithms.smsemoa.SMSEMOA

# The number of points in the population.
# Takes a whole number, at least 2 and at most 100,000.
# population: 100

# The chance that a pair of parents is crossed.
# Takes a finite number, at least 0 and at most 1.
# crossover_probability: 1.0

# The distribution index of simulated binary crossover. The higher, the nearer children stay
# to their parents.
# Takes a finite number, at least 0.
# crossover_eta: 15.0

# The chance that a variable mutates. If unset, it is 1 / n_var.
# Takes a finite number, at least 0 and at most 1, or null.
# mutation_probability: null

# The distribution index of polynomial mutation. The higher, the shorter its steps.
# Takes a finite number, at least 0.
# mutation_eta: 20.0

# What happens to a variable that leaves its bounds. Clipping favours optima on a bound, and
# reflecting favours no place.
# Takes one of 'clip', 'reflect'.
# repair: clip

# How far the reference point lies behind the population's worst values, as a share of each
# objective's range. The larger, the more the rim of the front counts.
# Takes a finite number, above 0 and at most 1,000.
# offset: 1.0

# `make generate` writes this file. To change a value, give algorithm.KEY=VALUE on the
# command line, or copy the file to a conf/algorithm/ of your own and uncomment its line.
