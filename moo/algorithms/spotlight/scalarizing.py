"""Seats: each holds the best point yet for one target in objective space.

The seat with target t and normal w scores a point z by Σ_j w_j · exp(β (z_j − t_j)), a smooth
Chebyshev function that is least at t on a front with that normal. It is the product of a vector
for the seat, its `taste`, and one for the point, its `exponentials`.
"""

import math

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import kernel
from moo.kernels.beams import AUGMENTATION
from moo.kernels.elementary import log, power

# The product of two exponentials stays a normal number.
_MAX_EXPONENT = 340.0


@kernel
def exponentials(Z: Floats, sharpness: float) -> Floats:
    """exp(sharpness · Z). Past the range of a double it goes on rising, but only slowly."""
    result = np.empty_like(Z)
    source, target = Z.ravel(), result.ravel()
    for i in range(len(source)):
        exponent = sharpness * source[i]
        beyond = min(max(exponent - _MAX_EXPONENT, 0.0), 1e4)
        target[i] = power(math.e, min(max(exponent, -_MAX_EXPONENT), _MAX_EXPONENT)) * (1 + beyond)
    return result


@kernel
def _score(tastes: Floats, point: Floats, scores: Floats) -> None:
    for seat in range(len(scores)):
        scores[seat] = 0.0
    for j in range(len(point)):
        for seat in range(len(scores)):
            scores[seat] += tastes[j, seat] * point[j]


@kernel
def fill_seats(tastes: Floats, points: Floats, violation: Floats) -> tuple[Indices, Floats]:
    """Each seat in turn takes the best row that is still free. Returns the rows and their scores.

    `tastes` has a column a seat. If the rows run out, all become free again.
    """
    n, n_seats = len(points), tastes.shape[1]
    rows, scores = np.empty(n_seats, dtype=np.int64), np.empty(n_seats)
    turns = np.zeros(n, dtype=np.int64)
    for seat in range(n_seats):
        best, least = -1, np.inf
        for i in range(n):
            if turns[i] > seat // n or (best >= 0 and violation[i] > violation[best]):
                continue
            score = 0.0
            for j in range(len(tastes)):
                score += tastes[j, seat] * points[i, j]
            if best < 0 or violation[i] < violation[best] or score < least:
                best, least = i, score
        turns[best] += 1
        rows[seat], scores[seat] = best, least
    return rows, scores


@kernel
def contest_seats(
    tastes: Floats, scores: Floats, held: Floats, points: Floats, violation: Floats, gains: Floats
) -> tuple[Indices, Floats]:
    """Each row in turn takes the nearest seat whose holder it beats, feasibility first.

    The holders have `scores` and the violations `held`. Returns the new holders, as rows of the
    old holders followed by `points`, and their scores. Adds what each row won to `gains`.
    """
    n_seats = len(scores)
    rows, scores, held = np.arange(n_seats), scores.copy(), held.copy()
    offers, worst = np.empty(n_seats), 0
    for seat in range(n_seats):
        worst = seat if held[seat] > held[worst] else worst
    for i in range(len(points) if n_seats else 0):
        _score(tastes, points[i], offers)
        won = -1
        if violation[i] < held[worst]:
            won = worst
            gains[i] += 1 - violation[i] / held[worst]
        elif violation[i] == held[worst]:
            beaten = 0
            for seat in range(n_seats):
                beaten += offers[seat] < scores[seat]
            for seat in range(n_seats if beaten else 0):
                beats = offers[seat] < scores[seat] and held[seat] == violation[i]
                if beats and (won < 0 or offers[seat] < offers[won]):
                    won = seat
            if won >= 0:
                gains[i] += log(scores[won]) - log(offers[won])
        if won >= 0:
            rows[won], scores[won], held[won] = n_seats + i, offers[won], violation[i]
            for seat in range(n_seats if violation[i] > 0 or won == worst else 0):
                worst = seat if held[seat] > held[worst] else worst
    return rows, scores


@kernel
def middle_rows(
    F: Floats, violation: Floats, aspiration: Floats, span: Floats, blurs: Floats
) -> Indices:
    """For each blur, the row of least violation and then of least blurred achievement value.

    With z = (f − aspiration) / span, eq. 4's max z becomes blur · log Σ exp(z / blur). A blur of 0
    leaves it as it is. The first row wins a tie.
    """
    n, n_obj = F.shape
    rows, least = np.zeros(len(blurs), dtype=np.int64), np.full(len(blurs), np.inf)
    z, allowed = np.empty(n_obj), violation.min()
    for i in range(n):
        if violation[i] > allowed:
            continue
        top, total = -np.inf, 0.0
        for j in range(n_obj):
            z[j] = (F[i, j] - aspiration[j]) / span[j]
            top, total = max(top, z[j]), total + z[j]
        for level in range(len(blurs)):
            value = top + AUGMENTATION * total
            if value < least[level] and blurs[level] > 0:
                mass = 0.0
                for j in range(n_obj):
                    mass += power(math.e, max((z[j] - top) / blurs[level], -_MAX_EXPONENT))
                value += blurs[level] * log(mass)
            if value < least[level]:
                rows[level], least[level] = i, value
    return rows
