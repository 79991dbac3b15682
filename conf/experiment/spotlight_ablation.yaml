# @package _global_
description: cases that tell spotlight's parts apart. Run it again with one part switched off
algorithm: spotlight
problem: [dtlz2, dtlz3, zdt3, wfg1, wfg2, wfg9, "pymoo:c1dtlz3"]
n_obj: [3, 5, 8]
seed: range(30)
population: 100
evaluations: 50000
solutions: 100
# Clipping would find an optimum on a bound for free, and reflecting favours no place.
algorithm.repair: reflect
sample_every: 0
indicators: [region_igd_plus, region_share, front_distance]
cases:
  - when: {problem: [dtlz2, dtlz3, wfg1, "pymoo:c1dtlz3"], n_obj: [5, 8]}
    set: {skip: true}
  - when: {problem: wfg2, n_obj: 5}
    set: {skip: true}
  - when: {problem: wfg9, n_obj: 8}
    set: {skip: true}
  - when: {problem: dtlz2}
    set: {evaluations: 500, population: 20, solutions: 20}
  - when: {problem: wfg9, n_obj: 3}
    set: {evaluations: 2000, population: 50, solutions: 50}
  # This veto is wide enough to take in a gap in the front.
  - when: {problem: zdt3}
    set: {preference.veto: 0.3}
