"""Where `spotlight` puts its targets in each of its three phases."""

import numpy as np

from moo._support.arrays import Floats
from moo.algorithms.spotlight.clusters import k_means
from moo.algorithms.spotlight.front_model import Chart, Frame, Quadric
from moo.algorithms.spotlight.subproblems import Aim
from moo.core.preference import Beams
from moo.kernels.beams import veto_distance
from moo.kernels.randomness import draw_seed

SAMPLES_PER_SCOUT = 4
SAMPLES_PER_SOLUTION = 150
# Bounds the cost of k-means, which is this many distances a round, when solutions are many.
MAX_DISTANCES = 4_000_000
ROUNDS = 10


def approach_aim(
    held: Floats,
    ideal: Floats,
    beam: tuple[Floats, Floats, Floats],
    openness: float,
    seats: int,
    rng: np.random.Generator,
) -> Aim:
    """Targets on a plane across the beam, where the middle point `held[0]` has reached along it.

    The plane is centred on the beam and not on that point, which may be in the wrong valley.
    As `openness` falls from 1 to 0, the frame narrows from all that is in sight to the veto.
    """
    aspiration, span, veto = beam
    centre = aspiration + ((held[0] - aspiration) / span).max() * span
    width = np.maximum(veto, openness * ((held[0] - ideal) / span).max() * span)
    frame, model = Frame.around(centre, width, ideal, held), Quadric.flat(len(span))
    targets = model.sample(frame.lower, frame.upper, seats, draw_seed(rng))
    targets = np.concatenate([targets, np.zeros((seats - len(targets), len(span)))])
    return Aim(frame, Chart.blank(len(span)), model, targets, seats)


def survey_aim(
    frame: Frame, chart: Chart, held: Floats, seats: int, rng: np.random.Generator
) -> Aim:
    """Fresh targets all over the model, also where earlier ones were missed."""
    model, sample = chart.sample(frame, held, SAMPLES_PER_SCOUT * seats, draw_seed(rng))
    sample = np.concatenate([sample, frame.local(held[:1])])
    return Aim(frame, chart, model, k_means(sample, sample[-1:], seats + 1, 1, 0)[1:], seats)


def settle_aims(
    sights: list[tuple[Frame, Chart, Floats]],
    starts: list[Floats],
    beams: Beams,
    solutions: int,
    seats: int,
    rng: np.random.Generator,
) -> list[Aim]:
    """For each beam, the k-means centres of the part of its region that can be reached.

    One centre is pinned to the middle point. Where regions overlap, the earlier beam covers both.
    k-means goes on from the objectives in `starts`. Scouts make up at least `seats` targets.
    """
    each = max(solutions // len(beams), seats)
    count = max(min(SAMPLES_PER_SOLUTION * each, MAX_DISTANCES // each), SAMPLES_PER_SCOUT * each)
    middles = np.array([frame.centre for frame, _, _ in sights])
    models, samples, shares = [], [], []
    for beam, (frame, chart, held) in enumerate(sights):
        model, sample = chart.sample(frame, held, count, draw_seed(rng))
        sample = chart.reachable(frame, sample)
        if len(sample) < SAMPLES_PER_SCOUT * each:
            sample = np.concatenate([sample, frame.inside(frame.local(chart.hits))])
        own = veto_distance(frame.objectives(sample), middles[:beam], beams.veto[:beam]) >= 1
        models.append(model)
        samples.append(np.concatenate([frame.local(held[:1]), sample[own]]))
        shares.append((own.sum() + 1) / (len(own) + 1))
    ends = np.rint(max(solutions - len(beams), 0) * np.cumsum(shares) / sum(shares))
    aims = []
    for beam, shown in enumerate(np.diff(ends, prepend=0).astype(int).tolist()):
        (frame, chart, _), sample = sights[beam], samples[beam]
        start = np.concatenate([sample[:1], frame.local(starts[beam])])
        centres = k_means(sample, start, shown + 1, 1, ROUNDS)
        targets = k_means(sample, centres, max(shown, seats) + 1, shown + 1, 0)[1:]
        aims.append(Aim(frame, chart, models[beam], targets, shown))
    return aims
