# The front f₁ᵖ + f₂ᵖ = 1, which hugs the axes as p falls.
_target_: moo.problems.curvature.superellipse

# The exponent of the front.
# Takes a finite number, at least 0.01.
# p: 0.75

# The number of variables.
# Takes a whole number, at least 2 and at most 100,000.
# n_var: 30

# `make generate` writes this file. To change a value, give problem.KEY=VALUE on the command
# line, or copy the file to a conf/problem/ of your own and uncomment its line.
