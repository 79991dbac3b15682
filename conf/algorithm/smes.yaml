# SMES: an evolution strategy with feasibility rules and a few infeasible survivors.
_target_: moo.algorithms.smes.SMES

# The number of parents.
# Takes a whole number, at least 2 and at most 100,000.
# population: 100

# The number of children in a generation, as a multiple of the population.
# Takes a whole number, at least 1 and at most 100.
# children_per_parent: 3

# The first step sizes, as a share of their cap, (upper − lower) / √n_var.
# Takes a finite number, above 0 and at most 1.
# step_factor: 0.4

# The chance that a survivor's place goes to the least violating infeasible parent or child.
# Takes a finite number, at least 0 and at most 1.
# diversity: 0.03

# The equality tolerance that selection starts with. The problem's own tolerance decides
# what is reported as feasible.
# Takes a finite number, at least 0.
# initial_tolerance: 0.001

# That tolerance is divided by this in each generation, down to the problem's own.
# Takes a finite number, at least 1.
# tolerance_decay: 1.00195

# `make generate` writes this file. To change a value, give algorithm.KEY=VALUE on the
# command line, or copy the file to a conf/algorithm/ of your own and uncomment its line.
