# @package _global_
defaults: [spotlight_re_20000, _self_]
description: spotlight against four preference algorithms on the RE problems, at 500 evaluations
evaluations: 500
# A small budget needs a small population, or there would be few generations.
population: 20
solutions: 20
algorithm.active: 4
cases:
  # Fewer points must lie further apart to span the region.
  - when: {algorithm: rnsga2, n_obj: 2}
    set: {algorithm.epsilon: 0.015}
  - when: {algorithm: rnsga2, n_obj: 3}
    set: {algorithm.epsilon: 0.034}
