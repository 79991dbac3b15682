# INNIA: NNIA with an archive that is thinned by ε-boxes along the unrolled front.
_target_: moo.algorithms.innia.INNIA

# The number of clones in a generation. Rounding up adds at most `active` more.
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

# How many of the least crowded members of the archive are cloned.
# Takes a whole number, at least 1.
# active: 20

# The size of the archive, which is what a run returns.
# Takes a whole number, at least 1.
# solutions: 100

# The side of a box, as a length along the front. It is used whenever it keeps at most
# `solutions` points. Otherwise, or if unset, it is fitted to keep nearly that many.
# Takes a finite number, above 0, or null.
# epsilon: null

# How many neighbours each point has in Isomap's graph, the paper's K.
# Takes a whole number, at least 1.
# neighbours: 8

# How many points Isomap measures paths from, the paper's h. At least n_obj are used.
# Takes a whole number, at least 2.
# landmarks: 16

# `make generate` writes this file. To change a value, give algorithm.KEY=VALUE on the
# command line, or copy the file to a conf/algorithm/ of your own and uncomment its line.
