# ε-MOEA: a steady-state population that mates with an archive of ε-non-dominated boxes.
_target_: moo.algorithms.eps_moea.EpsMOEA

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

# The side of a box: one number, or one for each objective. If unset, it is fitted to each
# objective's range as the run goes, so that the archive holds nearly `solutions` points.
# Takes a finite number or a list of them, above 0, or null.
# epsilon: null

# The most solutions that a run returns. If unset, that is 100 with a fitted ε, and no limit
# with a given one. With a given ε it cuts only the result, by crowding.
# Takes a whole number, at least 1, or null.
# solutions: null

# `make generate` writes this file. To change a value, give algorithm.KEY=VALUE on the
# command line, or copy the file to a conf/algorithm/ of your own and uncomment its line.
