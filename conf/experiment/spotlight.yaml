# @package _global_
description: spotlight against four preference algorithms, at the budgets of the PISA paper's Table 3
algorithm: [spotlight, pisa, lbs_nsga2, rnsga2, rnsga3]
problem: [dtlz2, dtlz3]
n_obj: [3, 4, 5, 6, 7, 8]
# Seeds that played no part in the design or its tuning.
seed: range(9000, 9030)
preference: {aspiration: 0, reservation: 1, veto: 0.1}
# Clipping would find an optimum on a bound for free, and reflecting favours no place.
algorithm.repair: reflect
# A rival counts with the better of the two.
archive: [false, true]
sample_every: 0
indicators: [region_igd_plus, region_share, front_distance]
cases:
  - when: {n_obj: 3}
    set: {population: 200, evaluations: 100000, solutions: 96, algorithm.active: 40, algorithm.epsilon: 0.018, algorithm.mu: 0.19}
  - when: {n_obj: 4}
    set: {population: 200, evaluations: 100000, solutions: 108, algorithm.active: 50, algorithm.epsilon: 0.035, algorithm.mu: 0.16}
  - when: {n_obj: 5}
    set: {population: 300, evaluations: 180000, solutions: 110, algorithm.active: 60, algorithm.epsilon: 0.05, algorithm.mu: 0.14}
  - when: {n_obj: 6}
    set: {population: 400, evaluations: 240000, solutions: 106, algorithm.active: 80, algorithm.epsilon: 0.06, algorithm.mu: 0.15}
  - when: {n_obj: 7}
    set: {population: 400, evaluations: 280000, solutions: 102, algorithm.active: 80, algorithm.epsilon: 0.08, algorithm.mu: 0.16}
  - when: {n_obj: 8}
    set: {population: 400, evaluations: 320000, solutions: 113, algorithm.active: 90, algorithm.epsilon: 0.09, algorithm.mu: 0.14}
  - when: {algorithm: spotlight}
    set: {archive: false}
  # R-NSGA-II spreads its whole population by ε, so that is the size of the set it returns.
  - when: {algorithm: [rnsga2, "pymoo:rnsga2"]}
    set: {algorithm.normalization: "no", algorithm.beam_position: null}
  - when: {algorithm: [rnsga2, "pymoo:rnsga2"], n_obj: 3}
    set: {population: 96, algorithm.epsilon: 0.03}
  - when: {algorithm: [rnsga2, "pymoo:rnsga2"], n_obj: 4}
    set: {population: 108, algorithm.epsilon: 0.05}
  - when: {algorithm: [rnsga2, "pymoo:rnsga2"], n_obj: 5}
    set: {population: 110, algorithm.epsilon: 0.065}
  - when: {algorithm: [rnsga2, "pymoo:rnsga2"], n_obj: 6}
    set: {population: 106, algorithm.epsilon: 0.07, algorithm.beam_position: 0.3}
  - when: {algorithm: [rnsga2, "pymoo:rnsga2"], n_obj: 7}
    set: {population: 102, algorithm.epsilon: 0.07, algorithm.beam_position: 0.3}
  - when: {algorithm: [rnsga2, "pymoo:rnsga2"], n_obj: 8}
    set: {population: 113, algorithm.epsilon: 0.07, algorithm.beam_position: 0.3}
