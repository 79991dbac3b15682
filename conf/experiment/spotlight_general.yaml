# @package _global_
description: spotlight and its rivals on more objectives, other shapes of front, constraints and moved optima
algorithm: [spotlight, pisa, lbs_nsga2, rnsga2, rnsga3]
problem: [dtlz2, dtlz1, inverted_dtlz2, scaled_dtlz2, shifted_dtlz3, linked_dtlz2, dtlz5, dtlz7, c2_dtlz2, zdt3]
n_obj: [3, 5, 10, 15]
# Seeds that played no part in the design or its tuning.
seed: range(9000, 9030)
population: 200
evaluations: 50000
solutions: 100
algorithm.active: 40
# Clipping would find an optimum on a bound for free, and reflecting favours no place.
algorithm.repair: reflect
# A rival counts with the better of the two.
archive: [false, true]
sample_every: 0
indicators: [region_igd_plus, region_share, front_distance]
cases:
  - when: {problem: dtlz2, n_obj: [3, 5]}
    set: {skip: true}
  - when: {problem: [dtlz1, inverted_dtlz2, scaled_dtlz2, shifted_dtlz3, linked_dtlz2], n_obj: [3, 10, 15]}
    set: {skip: true}
  - when: {problem: [dtlz5, dtlz7, c2_dtlz2], n_obj: [5, 10, 15]}
    set: {skip: true}
  # Each problem has its own beam, with a veto of a tenth of its span unless one is set here.
  - when: {problem: dtlz2, n_obj: 10}
    set: {evaluations: 100000, algorithm.mu: 0.18}
  - when: {problem: dtlz2, n_obj: 15}
    set: {evaluations: 100000, algorithm.mu: 0.12}
  - when: {problem: dtlz1}
    set: {preference.veto: 0.05, algorithm.mu: 0.35}
  - when: {problem: inverted_dtlz2}
    set: {algorithm.mu: 0.12}
  - when: {problem: scaled_dtlz2}
    set: {algorithm.mu: 0.22}
  - when: {problem: shifted_dtlz3}
    set: {evaluations: 100000, algorithm.mu: 0.16}
  - when: {problem: linked_dtlz2}
    set: {algorithm.mu: 0.16}
  - when: {problem: dtlz5}
    set: {algorithm.mu: 0.12}
  - when: {problem: dtlz7}
    set: {algorithm.mu: 0.22, algorithm.beam_position: null}
  # These vetoes are wide enough to take in infeasible parts of the front, or a gap in it.
  - when: {problem: c2_dtlz2}
    set: {preference.veto: 0.3, algorithm.mu: 0.6}
  - when: {problem: zdt3}
    set: {preference.veto: 0.3, algorithm.mu: 0.5, algorithm.beam_position: null}
  - when: {algorithm: spotlight}
    set: {archive: false}
  # R-NSGA-II's ε is about the distance between neighbours in an even set of 100.
  - when: {algorithm: [rnsga2, "pymoo:rnsga2"]}
    set: {population: 100, algorithm.epsilon: 0.065, algorithm.normalization: "no", algorithm.beam_position: null}
  - when: {algorithm: [rnsga2, "pymoo:rnsga2"], problem: dtlz2}
    set: {algorithm.epsilon: 0.1, algorithm.beam_position: 0.2}
  - when: {algorithm: [rnsga2, "pymoo:rnsga2"], problem: [dtlz1, scaled_dtlz2]}
    set: {algorithm.epsilon: 0.035}
  - when: {algorithm: rnsga2, problem: scaled_dtlz2}
    set: {algorithm.normalization: beam}
  - when: {algorithm: "pymoo:rnsga2", problem: scaled_dtlz2}
    set: {algorithm.normalization: ever}
  - when: {algorithm: [rnsga2, "pymoo:rnsga2"], problem: dtlz5}
    set: {algorithm.epsilon: 0.003}
  - when: {algorithm: [rnsga2, "pymoo:rnsga2"], problem: dtlz7}
    set: {algorithm.epsilon: 0.05}
  - when: {algorithm: [rnsga2, "pymoo:rnsga2"], problem: zdt3}
    set: {algorithm.epsilon: 0.008}
