"""Where the reference points go in each of the three phases."""

import numpy as np

from moo._support.arrays import Floats
from moo.algorithms.spotlight.clusters import k_means
from moo.algorithms.spotlight.front_model import FrontSample, LocalCoordinates, Quadric
from moo.algorithms.spotlight.subproblems import ReferenceSet
from moo.core.preference import Beams
from moo.kernels.beams import veto_distance
from moo.kernels.randomness import draw_seed

SAMPLES_PER_REFERENCE = 4
SAMPLES_PER_SOLUTION = 150
# Bounds the cost of k-means, which is this many distances a round, when solutions are many.
MAX_DISTANCES = 4_000_000
ROUNDS = 10


def approach_references(
    attained: Floats,
    ideal: Floats,
    beam: tuple[Floats, Floats, Floats],
    openness: float,
    n_subproblems: int,
    rng: np.random.Generator,
) -> ReferenceSet:
    """Points on a plane across the beam, as far along as the middle point `attained[0]`.

    The plane is centred on the beam and not on that point, which may be in the wrong valley.
    As `openness` falls from 1 to 0, the box narrows from all that is in sight to the veto.
    """
    aspiration, span, veto = beam
    centre = aspiration + ((attained[0] - aspiration) / span).max() * span
    width = np.maximum(veto, openness * ((attained[0] - ideal) / span).max() * span)
    coordinates, model = (
        LocalCoordinates.around(centre, width, ideal, attained),
        Quadric.flat(len(span)),
    )
    Z = model.sample(coordinates.lower, coordinates.upper, n_subproblems, draw_seed(rng))
    Z = np.concatenate([Z, np.zeros((n_subproblems - len(Z), len(span)))])
    return ReferenceSet(coordinates, FrontSample.blank(len(span)), model, Z, n_subproblems)


def survey_references(
    coordinates: LocalCoordinates,
    front_sample: FrontSample,
    attained: Floats,
    n_subproblems: int,
    rng: np.random.Generator,
) -> ReferenceSet:
    """Fresh points all over the model, also where earlier ones were missed."""
    count = SAMPLES_PER_REFERENCE * n_subproblems
    model, sample = front_sample.sample(coordinates, attained, count, draw_seed(rng))
    sample = np.concatenate([sample, coordinates.local(attained[:1])])
    Z = k_means(sample, sample[-1:], n_subproblems + 1, 1, 0)[1:]
    return ReferenceSet(coordinates, front_sample, model, Z, n_subproblems)


def settling_references(
    observations: list[tuple[LocalCoordinates, FrontSample, Floats]],
    starts: list[Floats],
    beams: Beams,
    solutions: int,
    n_subproblems: int,
    rng: np.random.Generator,
) -> list[ReferenceSet]:
    """For each beam, the k-means centres of the part of its region that can be reached.

    One centre is pinned to the middle point. Where regions overlap, the earlier beam covers both.
    k-means goes on from the objectives in `starts`. Where there are fewer solutions than
    `n_subproblems`, further points make up that number and only serve the search.
    """
    each = max(solutions // len(beams), n_subproblems)
    count = max(
        min(SAMPLES_PER_SOLUTION * each, MAX_DISTANCES // each), SAMPLES_PER_REFERENCE * each
    )
    middles = np.array([coordinates.centre for coordinates, _, _ in observations])
    models, samples, shares = [], [], []
    for beam, (coordinates, front_sample, attained) in enumerate(observations):
        model, sample = front_sample.sample(coordinates, attained, count, draw_seed(rng))
        sample = front_sample.reachable(coordinates, sample)
        if len(sample) < SAMPLES_PER_REFERENCE * each:
            hits = coordinates.inside(coordinates.local(front_sample.hits))
            sample = np.concatenate([sample, hits])
        own = veto_distance(coordinates.objectives(sample), middles[:beam], beams.veto[:beam]) >= 1
        models.append(model)
        samples.append(np.concatenate([coordinates.local(attained[:1]), sample[own]]))
        shares.append((own.sum() + 1) / (len(own) + 1))
    ends = np.rint(max(solutions - len(beams), 0) * np.cumsum(shares) / sum(shares))
    sets = []
    for beam, shown in enumerate(np.diff(ends, prepend=0).astype(int).tolist()):
        (coordinates, front_sample, _), sample = observations[beam], samples[beam]
        start = np.concatenate([sample[:1], coordinates.local(starts[beam])])
        centres = k_means(sample, start, shown + 1, 1, ROUNDS)
        Z = k_means(sample, centres, max(shown, n_subproblems) + 1, shown + 1, 0)[1:]
        sets.append(ReferenceSet(coordinates, front_sample, models[beam], Z, shown))
    return sets
