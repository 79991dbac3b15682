"""Sizes past which input is refused, so that a slip of the finger cannot fill memory."""

MAX_RUNS = 1_000_000
MAX_POPULATION = 100_000
MAX_OBJECTIVES = 100
MAX_VARIABLES = 100_000
MAX_CORES = 4096
MAX_POPULATION_GENES = 200_000_000
# Seeds and budgets are stored as signed 64-bit integers.
MAX_INTEGER = 2**63 - 1
MAX_SECONDS = 10**8
