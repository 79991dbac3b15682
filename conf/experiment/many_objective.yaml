# @package _global_
description: Five many-objective algorithms on DTLZ1–4 and WFG1–9, with 3, 5 and 8 objectives
algorithm: [nsga3, moead, rvea, agemoea2, ibea]
problem: [dtlz1, dtlz2, dtlz3, dtlz4, wfg1, wfg2, wfg3, wfg4, wfg5, wfg6, wfg7, wfg8, wfg9]
n_obj: [3, 5, 8]
seed: range(30)
evaluations: 50000
# Each run returns the best 100 of all its points, so that no algorithm gains by returning more.
archive: true
solutions: 100
# Clipping would find an optimum on a bound for free, and reflecting favours no place.
algorithm.repair: reflect
indicators: [igd_plus, hv, epsilon_additive]
cases:
  # The sizes of the usual lattices of reference directions.
  - when: {n_obj: 3}
    set: {population: 91}
  - when: {n_obj: 5}
    set: {population: 210}
  - when: {n_obj: 8}
    set: {population: 156}
  # PBI is the usual choice from three objectives on. With eight, `normalize` makes it collapse.
  - when: {algorithm: moead}
    set: {algorithm.decomposition: pbi}
  # WFG3's line is only a part of its front, so the hypervolume takes the box of the other WFGs.
  - when: {problem: wfg3, n_obj: 3}
    set: {reference_point: [2.2, 4.4, 6.6]}
  - when: {problem: wfg3, n_obj: 5}
    set: {reference_point: [2.2, 4.4, 6.6, 8.8, 11]}
  - when: {problem: wfg3, n_obj: 8}
    set: {reference_point: [2.2, 4.4, 6.6, 8.8, 11, 13.2, 15.4, 17.6]}
