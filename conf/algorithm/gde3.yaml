# GDE3: differential evolution, cut back to size by non-dominated sorting and crowding.
_target_: moo.algorithms.gde3.GDE3

# The number of points in the population.
# Takes a whole number, at least 4 and at most 100,000.
# population: 100

# F, the factor on the difference of two members in differential evolution.
# Takes a finite number, above 0 and at most 2.
# scale_factor: 0.2

# CR, the chance that differential evolution changes a variable. One always changes.
# Takes a finite number, at least 0 and at most 1.
# crossover_rate: 0.2

# What happens to a variable that leaves its bounds. Clipping favours optima on a bound, and
# reflecting favours no place.
# Takes one of 'clip', 'reflect'.
# repair: clip

# `make generate` writes this file. To change a value, give algorithm.KEY=VALUE on the
# command line, or copy the file to a conf/algorithm/ of your own and uncomment its line.
