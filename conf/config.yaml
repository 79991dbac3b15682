defaults:
  - _self_
  - algorithm: null
  - problem: null
  - backend: ray
  - tracking: mlflow
  - experiment: null

# What a run computes. Null leaves a value to the algorithm or the problem.
# `moo list NAME` explains the keys algorithm.X and problem.X.
n_obj: null             # the number of objectives, for problems that scale
seed: 0                 # decides all random numbers; range(30) gives 30 runs
population: null        # short for algorithm.population
solutions: null         # short for algorithm.solutions, the most that a run returns
archive: null           # true returns the best `solutions` of all the points that a run evaluated
generations: null       # steps after the initial population
evaluations: null       # a budget that is met exactly; it takes precedence over generations
start: null             # a file or a results folder with designs for the first population
within: null            # limits on variables, objectives and outputs: {mass: [null, 2]}
seconds: null           # end a run after this time, with its front so far
patience: null          # end a run after this many generations with no gain
preference:             # each is a number, a vector, or one vector for each beam
  aspiration: null      # the objective values that you hope for
  reservation: null     # the worst values that you accept
  veto: null            # how far a solution may lie from where the beam meets the front
reference_point: null   # for hv, in the problem's own signs and units
sample_every: null      # generations between samples; null is each tenth of a run, 0 only its end
errors: null            # skip counts a design whose evaluation fails as invalid; raise fails the run
evaluation_timeout: null  # seconds that one evaluation may take
include: []             # data files that a user's own code reads: hashed, and sent to workers

# Values that hold only for some algorithms, problems or objective counts.
cases: []

# How a sweep runs. None of these changes a result.
out: null               # results/<experiment>
part: null              # 2/8 does the second of eight disjoint parts of the sweep
timeout: null           # seconds a run may take
checkpoint_every: null  # generations between checkpoints
cores: 1                # cores that a run may use to evaluate a batch
cache: false            # keep every evaluation in the table evaluations, and repeat none
retry_failures: false   # evaluate again the designs that the cache has as failed
indicators: null        # the columns of the closing table
description: null
