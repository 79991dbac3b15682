"""Where the reference points go in each of the three phases."""

import numpy as np

from moo._support.arrays import Floats
from moo.algorithms.spotlight.archive import representatives
from moo.algorithms.spotlight.front_model import FrontSample, LocalCoordinates, Quadric
from moo.algorithms.spotlight.geometry.clusters import k_means
from moo.algorithms.spotlight.geometry.coverage import pulls
from moo.algorithms.spotlight.subproblems import ReferenceSet
from moo.core.preference import Beams
from moo.kernels.beams import veto_distance
from moo.kernels.randomness import draw_seed

SAMPLES_PER_REFERENCE = 4
# For each solution, the model is sampled so often for each objective, and at most so often.
SAMPLES_PER_OBJECTIVE, SAMPLES_PER_SOLUTION = 20, 150
# Bounds the cost of settling, which is this many distances a round, when solutions are many.
MAX_DISTANCES = 4_000_000
ROUNDS = 10
# Only a part of a pull lies along the front, so a longer step gets there in fewer rounds.
OVERSHOOT = 3.0
# As a share of the box. An incumbent ends near its reference point, and must not cross the veto.
REACH_OF_MODEL = 0.97
# With fewer objectives, the archive is so dense that a model adds nothing.
FEWEST_MODELLED_OBJECTIVES = 3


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
    """Fresh points all over the model, also where the front may have a hole."""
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
    """For each beam, points that cover its region with the least IGD⁺.

    They lie on the quadric if that describes the region, and go on from the objectives in `starts`.
    Otherwise they are points of the archive. Where regions overlap, the earlier beam covers both.
    Where there are fewer than `n_subproblems`, further points make up that number and only serve
    the search.
    """
    each = max(solutions // len(beams), n_subproblems)
    dense = min(SAMPLES_PER_SOLUTION, SAMPLES_PER_OBJECTIVE * beams.veto.shape[1])
    count = max(min(dense * each, MAX_DISTANCES // each), SAMPLES_PER_REFERENCE * each)
    middles = np.array([coordinates.centre for coordinates, _, _ in observations])
    fits, shares = [], []
    for beam, (coordinates, front_sample, attained) in enumerate(observations):
        model, sample = front_sample.sample(coordinates, attained, count, draw_seed(rng))
        Z = coordinates.local(attained)
        modelled = Z.shape[1] >= FEWEST_MODELLED_OBJECTIVES and model.describes(Z, sample)
        own = veto_distance(coordinates.objectives(sample), middles[:beam], beams.veto[:beam]) >= 1
        fits.append((model, modelled, np.concatenate([Z[:1], sample[own]])))
        shares.append((own.sum() + 1) / (len(own) + 1))
    ends = np.rint(max(solutions - len(beams), 0) * np.cumsum(shares) / sum(shares))
    sets = []
    for beam, shown in enumerate(np.diff(ends, prepend=0).astype(int).tolist()):
        coordinates, front_sample, attained = observations[beam]
        model, modelled, sample = fits[beam]
        if modelled:
            Z = _on_quadric(model, sample, coordinates.local(starts[beam]), shown + 1)
        else:
            F = np.concatenate([attained[:1], front_sample.hits])
            Z = coordinates.local(F[representatives(F, beams, beam, shown + 1, middles[:beam])])
        Z = k_means(sample, Z, max(shown, n_subproblems) + 1, len(Z), 0)[1:]
        sets.append(ReferenceSet(coordinates, front_sample, model, Z, shown, modelled))
    return sets


def _on_quadric(model: Quadric, sample: Floats, start: Floats, count: int) -> Floats:
    """The middle point `sample[0]`, the best point in each objective, and an even set between."""
    n_obj = sample.shape[1]
    lower, upper = REACH_OF_MODEL * sample.min(axis=0), REACH_OF_MODEL * sample.max(axis=0)
    ends = model.reached(np.diag(lower), 1 - np.eye(n_obj)).clip(lower, upper)[: (count - 1) // 2]
    pinned = 1 + len(ends)
    Z = k_means(sample, np.concatenate([sample[:1], ends, start[len(ends) :]]), count, pinned, 0)
    for done in range(1, ROUNDS + 1):
        # Any first part of the sample is even too, and is enough for the early rounds.
        pulled = Z + OVERSHOOT * pulls(sample[: len(sample) * done // ROUNDS], Z)
        moved = model.reached(pulled, n_obj * model.normals(Z))
        Z[pinned:] = moved[pinned:].clip(lower, upper)
    return Z
