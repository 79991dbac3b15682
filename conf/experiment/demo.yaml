# @package _global_
description: A short comparison of PISA and its baselines
algorithm: [pisa, lbs_nsga2, nsga2]
problem: [zdt1, dtlz2]
n_obj: [3, 5]
seed: range(5)
evaluations: 20000
indicators: [front_distance, region_igd_plus, region_share]
