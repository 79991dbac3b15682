# @package _global_
description: spotlight and its rivals with an off-centre beam, two beams apart and two that overlap
algorithm: [spotlight, pisa, lbs_nsga2, rnsga2, rnsga3]
problem: dtlz2
n_obj: 5
# Seeds that played no part in the design or its tuning.
seed: range(9000, 9030)
population: 200
evaluations: 50000
solutions: 100
preference:
  aspiration: 0
  reservation: >-
    [0.3,0.475,0.65,0.825,1],
    [[0.3,0.475,0.65,0.825,1],[1,0.825,0.65,0.475,0.3]],
    [[0.8,0.85,0.9,0.95,1],[1,0.95,0.9,0.85,0.8]]
  veto: 0.1
algorithm.active: 40
algorithm.mu: 0.16
# Clipping would find an optimum on a bound for free, and reflecting favours no place.
algorithm.repair: reflect
# A rival counts with the better of the two.
archive: [false, true]
sample_every: 0
indicators: [region_igd_plus, region_share, front_distance]
cases:
  - when: {algorithm: spotlight}
    set: {archive: false}
  - when: {algorithm: [rnsga2, "pymoo:rnsga2"]}
    set: {population: 100, algorithm.epsilon: 0.075, algorithm.normalization: "no", algorithm.beam_position: null}
