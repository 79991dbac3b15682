# Spotlight: spreads solutions evenly over the preferred region, by adaptive reference
# points.
_target_: moo.algorithms.spotlight.Spotlight

# The number of children in a generation. It is lowered, to no fewer than 10, if
# `evaluations` would allow fewer than 25 generations.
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

# The most solutions that a run returns, over all beams.
# Takes a whole number, at least 1 and at most 2,000.
# solutions: 100

# The share of the budget over which the search narrows to the preferred region.
# Takes a finite number, at least 0 and at most 0.8.
# approach: 0.3

# The share of the budget left after the approach that maps the region, before the reference
# points settle.
# Takes a finite number, at least 0 and at most 1.
# survey: 0.3

# How firmly a solution is held to its reference point: β times the distance between
# reference points. Higher holds it nearer, and lower converges faster.
# Takes a finite number, above 0.
# sharpness: 3.0

# The share of children whose operator is drawn by its recent gains.
# Takes a finite number, at least 0 and at most 1.
# adaptation: 0.5

# Whether four smoothed copies of the achievement function help to find the middle point,
# which matters with many objectives.
# Takes true or false.
# blur: true

# For each objective, one parent is kept that asks this many vetoes more of it. These find
# the other pieces of a disconnected front. With 0, there are none.
# Takes a finite number, at least 0.
# outposts: 4.0

# Which searches run ahead to the middle point. The evolution strategy copes with linked
# variables, and the coordinate search with strong bias and infeasible bands.
# Takes one of 'both', 'strategy', 'coordinates', 'neither'.
# scouts: both

# Whether a surrogate picks the children to be evaluated, on a budget of up to 15,000.
# Takes true or false.
# screening: true

# Whether children come from a pool of operators, or all from SBX and polynomial mutation.
# Takes one of 'adaptive', 'genetic'.
# variation: adaptive

# `make generate` writes this file. To change a value, give algorithm.KEY=VALUE on the
# command line, or copy the file to a conf/algorithm/ of your own and uncomment its line.
