# IBEA: drops, one by one, the point whose loss a binary indicator would notice least.
_target_: moo.algorithms.ibea.IBEA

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

# How two points are compared: by the additive ε indicator, or by the volume that only one
# of them dominates.
# Takes one of 'epsilon', 'hypervolume'.
# indicator: epsilon

# The scale of the fitness. The smaller, the more a point's fitness depends on its strongest
# rival alone.
# Takes a finite number, at least 0.002.
# kappa: 0.05

# `make generate` writes this file. To change a value, give algorithm.KEY=VALUE on the
# command line, or copy the file to a conf/algorithm/ of your own and uncomment its line.
