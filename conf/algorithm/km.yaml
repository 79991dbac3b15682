# The homomorphous mapping: a genetic algorithm on a cube that maps onto the feasible
# region.
_target_: moo.algorithms.km.KM

# The number of points in the population.
# Takes a whole number, at least 2 and at most 100,000.
# population: 70

# The length of each variable's Gray code. A double resolves no more than 52 bits.
# Takes a whole number, at least 2 and at most 52.
# bits: 25

# The chance that a pair of parents is crossed.
# Takes a finite number, at least 0 and at most 1.
# crossover_probability: 0.9

# The number of pieces in which the decoder probes a ray. A constraint that crosses one
# piece twice goes unnoticed.
# Takes a whole number, at least 1 and at most 1,000.
# pieces: 20

# How often a piece that holds a boundary is halved, before one secant step.
# Takes a whole number, at least 0 and at most 40.
# bisections: 6

# The chance that a bit flips, at the start of a run.
# Takes a finite number, at least 0 and at most 1.
# first_mutation: 0.005

# The same chance at the end. It falls to this with the fourth power of the budget spent.
# Takes a finite number, at least 0 and at most 1.
# last_mutation: 5e-05

# `make generate` writes this file. To change a value, give algorithm.KEY=VALUE on the
# command line, or copy the file to a conf/algorithm/ of your own and uncomment its line.
