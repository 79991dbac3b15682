"""Runs first in each Python that the tests start: ours, Ray's, MLflow's and pip's.

Most live for seconds, in which their imports make many lasting objects. Scanning those, again and
again and once more at the exit, finds no garbage.
"""

import atexit
import gc

gc.set_threshold(200_000)
atexit.register(gc.freeze)
