# @package _global_
defaults: [spotlight_re_20000, _self_]
description: spotlight against four preference algorithms on the RE problems, at 2,000 evaluations
evaluations: 2000
# A small budget needs a small population, or there would be few generations.
population: 50
solutions: 50
algorithm.active: 10
cases:
  # Fewer points must lie further apart to span the region.
  - when: {algorithm: rnsga2, n_obj: 2}
    set: {algorithm.epsilon: 0.006}
  - when: {algorithm: rnsga2, n_obj: 3}
    set: {algorithm.epsilon: 0.021}
