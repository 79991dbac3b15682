# ICMOA: clonal selection that treats the constraint violation as a second objective.
_target_: moo.algorithms.icmoa.ICMOA

# The number of antibodies, the paper's m.
# Takes a whole number, at least 2 and at most 100,000.
# population: 100

# The number of clones as a multiple of the population: n_c / m in eq. 19.
# Takes a finite number, at least 1 and at most 100.
# clone_ratio: 3.0

# The paper's ε. Simplex crossover grows the parents' triangle by the factor 1 + ε.
# Takes a finite number, at least 0.
# expansion: 4.0

# The paper's λ. The higher, the shorter the mutation steps of good points.
# Takes a finite number, above 0.
# mutation_shape: 3.0

# `make generate` writes this file. To change a value, give algorithm.KEY=VALUE on the
# command line, or copy the file to a conf/algorithm/ of your own and uncomment its line.
