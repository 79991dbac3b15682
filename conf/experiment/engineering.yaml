# @package _global_
description: Seven algorithms on the 16 engineering problems of the RE suite
algorithm: [nsga2, nsga3, moead, rvea, agemoea2, ibea, gde3]
problem: [re21, re22, re23, re24, re25, re31, re32, re33, re34, re35, re36, re37, re41, re42, re61, re91]
seed: range(30)
population: 100
evaluations: 10000
# Each run returns the best 100 of all its points, so that no algorithm gains by returning more.
archive: true
solutions: 100
# Clipping would find an optimum on a bound for free, and reflecting favours no place.
algorithm.repair: reflect
# The objectives are in different units, and MOEA/D does not scale them unless it is told to.
algorithm.normalize: true
# With no true front, there is little to measure along a run.
sample_every: 0
indicators: [hv, igd_plus, epsilon_additive]
