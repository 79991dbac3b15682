# The self-adaptive fitness formulation: penalties that the population itself scales.
_target_: moo.algorithms.saff.SAFF

# The number of points in the population.
# Takes a whole number, at least 2 and at most 100,000.
# population: 70

# The length of each variable's Gray code. A double resolves no more than 52 bits.
# Takes a whole number, at least 2 and at most 52.
# bits: 25

# The chance that a pair of parents is crossed.
# Takes a finite number, at least 0 and at most 1.
# crossover_probability: 0.9

# The chance that a bit flips.
# Takes a finite number, at least 0 and at most 1.
# mutation_probability: 0.004

# `make generate` writes this file. To change a value, give algorithm.KEY=VALUE on the
# command line, or copy the file to a conf/algorithm/ of your own and uncomment its line.
