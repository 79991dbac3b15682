# moo run experiment=examples/truss_study.yaml
description: Two built-in algorithms and a new one on the two-bar truss
problem: truss.py:problem
algorithm: [pisa, nsga2, differential.py:Differential]
seed: range(5)
population: 50
evaluations: 5000
# Only Differential has this parameter, so only it runs twice.
algorithm.scale: "0.3,0.7"
# In m³ and kPa. With no true front, hv needs a reference point: here the reservation.
reference_point: {volume: 0.02, stress: 50000}
indicators: [hv]
