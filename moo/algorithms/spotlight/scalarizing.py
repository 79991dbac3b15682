"""Scalarizing functions. Each subproblem keeps the best point yet by its own: its incumbent.

With reference point t and normal w, it scores a point z by Σ_j w_j · exp(β (z_j − t_j)), a smooth
Chebyshev function that is least at t on a front with that normal. That is the product of a vector
for the subproblem, its `coefficients`, and one for the point, its `exponentials`.
"""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import kernel
from moo.kernels.beams import AUGMENTATION
from moo.kernels.elementary import exp, log

# The product of two exponentials stays a normal number.
_MAX_EXPONENT = 340.0
# The weight of the mean objective for an outpost, which keeps it off the flat ends of a front.
_TRADE_OFF = 0.05
NO_OUTPOSTS = np.empty(0)


@kernel
def exponentials(Z: Floats, sharpness: float) -> Floats:
    """exp(sharpness · Z). Past the range of a double it goes on rising, but only slowly."""
    result = np.empty_like(Z)
    source, target = Z.ravel(), result.ravel()
    for i in range(len(source)):
        exponent = sharpness * source[i]
        beyond = min(max(exponent - _MAX_EXPONENT, 0.0), 1e4)
        target[i] = exp(min(max(exponent, -_MAX_EXPONENT), _MAX_EXPONENT)) * (1 + beyond)
    return result


@kernel
def _score(coefficients: Floats, point: Floats, scores: Floats) -> None:
    for k in range(len(scores)):
        scores[k] = 0.0
    for j in range(len(point)):
        for k in range(len(scores)):
            scores[k] += coefficients[j, k] * point[j]


@kernel
def assign_incumbents(
    coefficients: Floats, points: Floats, violation: Floats
) -> tuple[Indices, Floats]:
    """Each subproblem in turn takes the best free row. Returns the rows and their scores.

    `coefficients` has a column a subproblem. If the rows run out, all become free again.
    """
    n, count = len(points), coefficients.shape[1]
    rows, scores = np.empty(count, dtype=np.int64), np.empty(count)
    turns = np.zeros(n, dtype=np.int64)
    for k in range(count):
        best, least = -1, np.inf
        for i in range(n):
            if turns[i] > k // n or (best >= 0 and violation[i] > violation[best]):
                continue
            score = 0.0
            for j in range(len(coefficients)):
                score += coefficients[j, k] * points[i, j]
            if best < 0 or violation[i] < violation[best] or score < least:
                best, least = i, score
        turns[best] += 1
        rows[k], scores[k] = best, least
    return rows, scores


@kernel
def update_incumbents(
    coefficients: Floats,
    scores: Floats,
    incumbent_violation: Floats,
    points: Floats,
    violation: Floats,
    gains: Floats,
) -> tuple[Indices, Floats]:
    """Each row in turn takes the nearest subproblem whose incumbent it beats, feasibility first.

    `scores` are those of the incumbents. Returns the new incumbents, as rows of the old ones
    followed by `points`, and their scores. Adds what each row won to `gains`.
    """
    count = len(scores)
    rows, scores, excess = np.arange(count), scores.copy(), incumbent_violation.copy()
    offers, worst = np.empty(count), 0
    for k in range(count):
        worst = k if excess[k] > excess[worst] else worst
    for i in range(len(points) if count else 0):
        _score(coefficients, points[i], offers)
        won = -1
        if violation[i] < excess[worst]:
            won = worst
            gains[i] += 1 - violation[i] / excess[worst]
        elif violation[i] == excess[worst]:
            beaten = 0
            for k in range(count):
                beaten += offers[k] < scores[k]
            for k in range(count if beaten else 0):
                beats = offers[k] < scores[k] and excess[k] == violation[i]
                if beats and (won < 0 or offers[k] < offers[won]):
                    won = k
            if won >= 0:
                gains[i] += log(scores[won]) - log(offers[won])
        if won >= 0:
            rows[won], scores[won], excess[won] = count + i, offers[won], violation[i]
            for k in range(count if violation[i] > 0 or won == worst else 0):
                worst = k if excess[k] > excess[worst] else worst
    return rows, scores


@kernel
def middle_rows(
    F: Floats,
    violation: Floats,
    aspiration: Floats,
    span: Floats,
    smoothings: Floats,
    shifts: Floats = NO_OUTPOSTS,
) -> Indices:
    """For each smoothing, the row of least violation and then of least achievement value.

    With z = (f − aspiration) / span, eq. 4's max z becomes s · log Σ exp(z / s). A smoothing
    s of 0 leaves it as it is. The first row wins a tie. The outposts follow: the best row
    for each beam that asks more of one objective, by its shift in spans.
    """
    (n, n_obj), count = F.shape, len(smoothings) + len(shifts)
    rows, least = np.zeros(count, dtype=np.int64), np.full(count, np.inf)
    z, allowed = np.empty(n_obj), violation.min()
    for i in range(n):
        if violation[i] > allowed:
            continue
        top, total = -np.inf, 0.0
        for j in range(n_obj):
            z[j] = (F[i, j] - aspiration[j]) / span[j]
            top, total = max(top, z[j]), total + z[j]
        for level in range(len(smoothings)):
            value = top + AUGMENTATION * total
            if value < least[level] and smoothings[level] > 0:
                mass = 0.0
                for j in range(n_obj):
                    mass += exp(max((z[j] - top) / smoothings[level], -_MAX_EXPONENT))
                value += smoothings[level] * log(mass)
            if value < least[level]:
                rows[level], least[level] = i, value
        for j in range(len(shifts)):
            value = max(top, z[j] + shifts[j]) + _TRADE_OFF * total / n_obj
            if value < least[len(smoothings) + j]:
                rows[len(smoothings) + j], least[len(smoothings) + j] = i, value
    return rows


@kernel
def smoothed_achievement(
    F: Floats, violation: Floats, aspiration: Floats, span: Floats, smoothing: float
) -> Floats:
    """s · log Σ exp(z / s), as in `middle_rows`, of infeasible rows too. Invalid ones get ∞."""
    n, n_obj = F.shape
    tops, terms = np.full(n, -np.inf), np.empty((n_obj, n))
    for j in range(n_obj):
        for i in range(n):
            terms[j, i] = (F[i, j] - aspiration[j]) / span[j]
            tops[i] = max(tops[i], terms[j, i])
    values = np.zeros(n)
    for j in range(n_obj):
        for i in range(n):
            values[i] += exp(max((terms[j, i] - tops[i]) / smoothing, -_MAX_EXPONENT))
    for i in range(n):
        values[i] = tops[i] + smoothing * log(values[i]) if violation[i] < np.inf else np.inf
    return values
