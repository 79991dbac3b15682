# @package _global_
defaults: [spotlight_suites, _self_]
description: spotlight against four preference algorithms on C1-DTLZ3, behind its infeasible band
problem: "pymoo:c1dtlz3"
n_obj: 3
evaluations: 100000
seed: range(9100, 9130)
