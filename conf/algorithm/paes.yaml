# PAES: a (1+1) evolution strategy that steers by the crowding in its archive's grid.
_target_: moo.algorithms.paes.PAES

# The number of mutants that count as one generation.
# Takes a whole number, at least 2 and at most 100,000.
# population: 100

# It has no effect, because PAES only mutates.
# Takes a finite number, at least 0 and at most 1.
# crossover_probability: 1.0

# It has no effect, because PAES only mutates.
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

# The size of the archive, which is what a run returns.
# Takes a whole number, at least 1.
# solutions: 100

# The number of grid cells along each objective. If unset, it is 32 for two objectives, 6
# for three, 3 for four, and 2 for more.
# Takes a whole number, at least 1 and at most 1,000,000, or null.
# divisions: null

# `make generate` writes this file. To change a value, give algorithm.KEY=VALUE on the
# command line, or copy the file to a conf/algorithm/ of your own and uncomment its line.
