# MOEA/D: a scalar subproblem for each weight vector, which shares its children with others.
_target_: moo.algorithms.moead.MOEAD

# The number of points in the population.
# Takes a whole number, at least 2 and at most 100,000.
# population: 100

# The chance that a pair of parents is crossed.
# Takes a finite number, at least 0 and at most 1.
# crossover_probability: 1.0

# The distribution index of simulated binary crossover. The higher, the nearer children stay
# to their parents.
# Takes a finite number, at least 0.
# crossover_eta: 20.0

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

# What a subproblem minimises: its greatest weighted objective, or the penalty-based
# boundary intersection, which spreads points more evenly from three objectives on.
# Takes one of 'tchebycheff', 'pbi'.
# decomposition: tchebycheff

# θ, PBI's weight on the distance from a subproblem's direction.
# Takes a finite number, at least 0.
# penalty: 5.0

# Whether each objective is divided by its range in the population. Objectives in different
# units need this. With many objectives, it can make the population collapse.
# Takes true or false.
# normalize: false

# What comes before mutation: SBX, or differential evolution.
# Takes one of 'sbx', 'de'.
# variation: sbx

# F, the factor on the difference of two members in differential evolution.
# Takes a finite number, above 0 and at most 2.
# scale_factor: 0.5

# CR, the chance that differential evolution changes a variable. One always changes.
# Takes a finite number, at least 0 and at most 1.
# crossover_rate: 1.0

# The number of subproblems in a neighbourhood.
# Takes a whole number, at least 2.
# neighbours: 20

# The chance that a child's parents and rivals come from its neighbourhood, and not from the
# whole population. If unset, it is 1 with SBX and 0.9 with differential evolution.
# Takes a finite number, at least 0 and at most 1, or null.
# neighbour_mating: null

# The most incumbents that one child replaces. If unset, there is no limit with SBX, and it
# is 2 with differential evolution.
# Takes a whole number, at least 1, or null.
# replacements: null

# `make generate` writes this file. To change a value, give algorithm.KEY=VALUE on the
# command line, or copy the file to a conf/algorithm/ of your own and uncomment its line.
