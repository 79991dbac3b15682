"""Our baselines' CPU time for an evaluation, against pymoo's, pymoors's and pygmo's.

python benchmarks/rival_speed.py [VARIANT ...]
"""

import sys
from collections.abc import Callable
from functools import partial
from statistics import median
from time import process_time
from typing import NamedTuple

from measure import report

# isort: split
from rivals import INSTANCES, VARIANTS, Task, ours, with_pygmo, with_pymoo, with_pymoors

# For each number of objectives, the population and the generations.
SIZES = {3: (91, 249), 8: (156, 384)}
ROUNDS = 3


class Peer(NamedTuple):
    name: str
    run: Callable[[Task, int], object]
    least_speed_up: float
    # The share of the generations that it is timed for.
    share: float = 1.0


PYMOO, PYMOORS = Peer("pymoo", with_pymoo, 20, 0.1), Peer("pymoors", with_pymoors, 5, 0.1)
SLOW_PYMOO, PYGMO = PYMOO._replace(share=0.01), Peer("pygmo's MOEA/D", with_pygmo, 1)
BATCH_PYMOO = Peer("pymoo, a generation at once", partial(with_pymoo, one_by_one=False), 20, 0.1)
PEERS = {
    "nsga3": [PYMOO, PYMOORS],
    "rvea": [PYMOO, PYMOORS],
    "gde3": [BATCH_PYMOO],
    "rnsga2": [PYMOO, PYMOORS],
    "rnsga3": [PYMOO],
    "agemoea2": [PYMOO._replace(share=0.03)],
    "smsemoa": [SLOW_PYMOO, BATCH_PYMOO],
    "ibea hypervolume": [PYMOORS],
    "moead": [SLOW_PYMOO, PYGMO],
    "moead pbi": [SLOW_PYMOO, PYGMO],
    "moead de": [PYGMO],
    "moead de pbi": [PYGMO],
    "eps_moea": [PYGMO],
    "paes": [PYGMO],
}
assert PEERS.keys() >= VARIANTS.keys() - {"ibea"}  # no peer has IBEA with ε


def our_microseconds(task: Task, seed: int) -> float:
    """Of the search alone, as the other libraries compute no indicators."""
    result = ours(task, seed)
    return 1e6 * result.cpu_seconds / result.evaluations


def their_microseconds(peer: Peer, task: Task, seed: int) -> float:
    """A part of a run flatters a peer, whose first population is cheap and whose fronts grow."""
    task = task._replace(generations=max(round(peer.share * task.generations), 1))
    began = process_time()
    peer.run(task, seed)
    return 1e6 * (process_time() - began) / task.evaluations


def compare(task: Task, peer: Peer) -> bool:
    """The two take turns, so that both meet the same load on the machine."""
    for warm_up in (ours, peer.run):
        warm_up(task._replace(generations=1), 0)
    rounds = [
        (our_microseconds(task, seed), their_microseconds(peer, task, seed))
        for seed in range(ROUNDS)
    ]
    mine, theirs = map(median, zip(*rounds, strict=True))
    what = (
        f"{task.variant} on {task.problem}, n_obj={task.n_obj}: {mine:.3g} µs against "
        f"{theirs:.4g} µs in {peer.name}, speed-up"
    )
    return report(what, theirs / mine, at_least=peer.least_speed_up)


def main() -> int:
    if not PEERS.keys() >= set(chosen := sys.argv[1:] or PEERS):
        sys.exit(f"{__doc__}\nThe variants are: {', '.join(PEERS)}")
    met = [
        compare(Task(variant, problem, n_obj, *SIZES[n_obj]), peer)
        for variant in chosen
        for peer in PEERS[variant]
        for problem, n_obj in INSTANCES
        if variant != "smsemoa" or n_obj == 3
    ]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
