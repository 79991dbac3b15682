# @package _global_
description: spotlight against four preference algorithms on WFG, constrained DTLZ and MW
algorithm: [spotlight, pisa, lbs_nsga2, rnsga2, rnsga3]
problem: [
  # The half that spotlight and the rivals' settings are tuned on.
  wfg1, wfg2, wfg8, wfg9,
  "pymoo:c1dtlz3", c2_dtlz2, "pymoo:dc2dtlz1", "pymoo:mw1", "pymoo:mw3", "pymoo:mw6", "pymoo:mw8",
  # The half that is held out.
  wfg3, wfg4, wfg5, wfg6, wfg7,
  "pymoo:c1dtlz1", "pymoo:c3dtlz4", "pymoo:dc2dtlz3", "pymoo:mw2", "pymoo:mw4", "pymoo:mw12",
]
n_obj: [3, 5, 8]
evaluations: 50000
# Tuning uses seeds below 100.
seed: range(9100, 9115)
population: 100
solutions: 100
# A rival counts with the better of the two.
archive: [false, true]
# Clipping would find an optimum on a bound for free, and reflecting favours no place.
algorithm.repair: reflect
sample_every: 0
indicators: [region_igd_plus, region_share]
cases:
  - when: {algorithm: spotlight}
    set: {archive: false}
  - when:
      problem: [c2_dtlz2, "pymoo:c1dtlz1", "pymoo:c1dtlz3", "pymoo:c3dtlz4", "pymoo:dc2dtlz1", "pymoo:dc2dtlz3", "pymoo:mw4", "pymoo:mw8"]
      n_obj: [5, 8]
    set: {skip: true}
  # R-NSGA-II and R-NSGA-III do not know the veto. Their spread and their reference point are the
  # best of a grid on the tuning half, for each number of objectives.
  - when: {algorithm: rnsga3}
    set: {algorithm.mu: 0.5, algorithm.beam_position: 0.5}
  - when: {algorithm: rnsga3, n_obj: 2}
    set: {algorithm.mu: 0.2, algorithm.beam_position: null}
  - when: {algorithm: rnsga3, n_obj: 3}
    set: {algorithm.mu: 0.35, algorithm.beam_position: null}
  - when: {algorithm: rnsga2}
    set: {algorithm.normalization: beam, algorithm.epsilon: 0.07, algorithm.beam_position: 0}
  - when: {algorithm: rnsga2, n_obj: 2}
    set: {algorithm.epsilon: 0.003}
  - when: {algorithm: rnsga2, n_obj: 3}
    set: {algorithm.epsilon: 0.015, algorithm.beam_position: null}
  - when: {algorithm: rnsga2, n_obj: 4}
    set: {algorithm.epsilon: 0.05}
  - when: {algorithm: rnsga2, n_obj: 5}
    set: {algorithm.epsilon: 0.065}
