# R-NSGA-II: NSGA-II that orders each front by the distance to reference points.
_target_: moo.algorithms.rnsga2.RNSGA2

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

# Where on each beam the reference point lies: 0 is the aspiration, and 1 the reservation.
# If unset, it moves before each generation to where the population has reached along the
# beam.
# Takes a finite number, at least 0 and at most 1, or null.
# beam_position: 0.5

# The least normalised distance between preferred points. The larger, the wider the spread.
# Takes a finite number, above 0.
# epsilon: 0.001

# What gives the objectives their ranges: the population with its offspring, their first
# front, the first beam from aspiration to reservation, or nothing.
# Takes one of 'population', 'front', 'beam', 'no'.
# normalization: population

# The most solutions that a run returns, those in the preferred region first. If unset, it
# returns its whole front.
# Takes a whole number, at least 1, or null.
# solutions: null

# `make generate` writes this file. To change a value, give algorithm.KEY=VALUE on the
# command line, or copy the file to a conf/algorithm/ of your own and uncomment its line.
