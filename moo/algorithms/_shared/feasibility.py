"""Ways to weigh one objective, the single column of `F`, against constraint violation."""

import math

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.core.violation import INVALID_OBJECTIVE
from moo.kernels import kernel
from moo.kernels.elementary import power
from moo.kernels.randomness import uniform
from moo.kernels.sorting import argsort

# Holds any row of the largest population.
_FIELD_BITS = 20


@kernel
def best_row(F: Floats, violation: Floats) -> int:
    """The first row of least violation, and among those of least objective."""
    best = 0
    for i in range(1, len(F)):
        tied = violation[i] == violation[best]
        if violation[i] < violation[best] or (tied and F[i, 0] < F[best, 0]):
            best = i
    return best


@kernel
def feasible_first(F: Floats, violation: Floats) -> Indices:
    """All rows by rising violation, and then by rising objective."""
    by_objective, values = argsort(F.reshape(len(F))), np.empty(len(F))
    for place in range(len(F)):
        values[place] = violation[by_objective[place]]
    rows = argsort(values)
    for place in range(len(F)):
        rows[place] = by_objective[rows[place]]
    return rows


@kernel
def nondominated_first(F: Floats, violation: Floats, count: int) -> Indices:
    """Up to `count` rows: those non-dominated in (f, violation), then the rest.

    Each group is in the order of `feasible_first`. Rows that repeat a pair are left out.
    """
    front, rest = np.empty(len(F), dtype=np.int64), np.empty(len(F), dtype=np.int64)
    in_front, in_rest, least, previous = 0, 0, np.inf, 0
    for row in feasible_first(F, violation):
        if F[row, 0] < least:
            least, front[in_front] = F[row, 0], row
            in_front += 1
        elif F[row, 0] != F[previous, 0] or violation[row] != violation[previous]:
            rest[in_rest] = row
            in_rest += 1
        previous = row
    for k in range(in_rest):
        front[in_front + k] = rest[k]
    return front[: min(count, in_front + in_rest)]


@kernel
def as_inequalities(G: Floats, H: Floats, tolerance: float) -> Floats:
    """`G`, then h − tolerance and −h − tolerance for each equality. What is not finite violates."""
    C = np.empty((len(G), G.shape[1] + 2 * H.shape[1]))
    for i in range(len(G)):
        for j in range(G.shape[1]):
            C[i, j] = G[i, j] if math.isfinite(G[i, j]) else INVALID_OBJECTIVE
        for j in range(H.shape[1]):
            h = H[i, j] if math.isfinite(H[i, j]) else INVALID_OBJECTIVE
            C[i, G.shape[1] + 2 * j] = h - tolerance
            C[i, G.shape[1] + 2 * j + 1] = -h - tolerance
    return C


@kernel
def summed_violation(G: Floats, H: Floats, tolerance: float, squared: bool) -> Floats:
    """The sum of each row's violations, or of their squares."""
    C, totals = as_inequalities(G, H, tolerance), np.zeros(len(G))
    for i in range(len(C)):
        for j in range(C.shape[1]):
            excess = max(C[i, j], 0.0)
            totals[i] += excess * excess if squared else excess
    return totals


@kernel
def _packed_ranks(F: Floats, penalty: Floats) -> Indices:
    """For each row, three fields: its rank by objective, its rank by penalty, and the row itself.

    Among the feasible the second rank follows the objective too. Ties share a rank.
    """
    packed = np.arange(len(F))
    by_objective, by_penalty = argsort(F.reshape(len(F))), feasible_first(F, penalty)
    first, second = 0, 0
    for place in range(1, len(F)):
        row, before = by_objective[place], by_objective[place - 1]
        first += F[row, 0] > F[before, 0]
        packed[row] |= first << 2 * _FIELD_BITS
        row, before = by_penalty[place], by_penalty[place - 1]
        second += F[row, 0] > F[before, 0] if penalty[row] == 0 else penalty[row] > penalty[before]
        packed[row] |= second << _FIELD_BITS
    return packed


@kernel
def stochastic_ranking(F: Floats, penalty: Floats, probability: float, seed: int) -> Indices:
    """Bubble sort: by objective if both are feasible or with `probability`, else by penalty."""
    n, field = len(F), (1 << _FIELD_BITS) - 1
    packed, masks = _packed_ranks(F, penalty), np.empty(n, dtype=np.int64)
    for sweep in range(n):
        for place in range(n):
            by_objective = uniform(seed, sweep * n + place) < probability
            masks[place] = field << 2 * _FIELD_BITS if by_objective else field << _FIELD_BITS
        # Whether a pair swaps is a coin toss to the processor, so the loop has no branches.
        carried, swapped = packed[0], 0
        for place in range(n - 1):
            met, mask = packed[place + 1], masks[place]
            exchange = (carried ^ met) & ((met & mask) - (carried & mask)) >> 63
            packed[place], carried = carried ^ exchange, met ^ exchange
            swapped |= exchange
        packed[n - 1] = carried
        if not swapped:
            break
    for place in range(n):
        packed[place] &= field
    return packed


@kernel
def scaled_infeasibility(F: Floats, G: Floats, H: Floats, tolerance: float) -> Floats:
    """The mean violation, each constraint in units of its worst. Infinite for invalid points."""
    infeasibility, excess = np.zeros(len(F)), np.empty(len(F))
    n_inequalities, n_constraints = G.shape[1], G.shape[1] + H.shape[1]
    for j in range(n_constraints):
        worst = 0.0
        for i in range(len(F)):
            value = G[i, j] if j < n_inequalities else abs(H[i, j - n_inequalities]) - tolerance
            excess[i] = max(value, 0.0) if F[i, 0] < INVALID_OBJECTIVE else 0.0
            worst = max(worst, excess[i])
        if worst > 0:
            for i in range(len(F)):
                infeasibility[i] += excess[i] / worst / n_constraints
    for i in range(len(F)):
        if F[i, 0] >= INVALID_OBJECTIVE:
            infeasibility[i] = np.inf
    return infeasibility


@kernel
def self_adaptive_penalty(F: Floats, infeasibility: Floats) -> Floats:
    """Farmani and Wright's two penalties, added to the objective. Infinite for invalid points.

    The first lifts the worst infeasible point to the best point's objective. The second, which
    is exponential, lifts it on to the highest objective in the population.
    """
    f, best = F[:, 0], best_row(F, infeasibility)
    tempting, highest = False, f[best]
    for i in range(len(f)):
        if infeasibility[i] < np.inf:
            tempting |= f[i] < f[best]
            highest = max(highest, f[i])
    worst = best
    for i in range(len(f)):
        eligible = infeasibility[i] < np.inf and (f[i] < f[best] or not tempting)
        if eligible and infeasibility[i] > infeasibility[worst]:
            worst = i
    base, span = max(f[best], f[worst]), infeasibility[worst] - infeasibility[best]
    costs = np.empty(len(f))
    for i in range(len(f)):
        t = (infeasibility[i] - infeasibility[best]) / span if span > 0 else 0.0
        lifted = f[i] + t * (f[best] - f[worst]) if tempting else f[i]
        # Points far beyond the worst would overflow the exponential.
        growth = (power(math.e, 2 * min(t, 100.0)) - 1) / (math.e**2 - 1) if t > 0 else 0.0
        scale = abs(lifted / base) if base != 0 else 1.0
        cost = lifted + (highest - base) * scale * growth
        costs[i] = cost if infeasibility[i] < np.inf and math.isfinite(cost) else np.inf
    return costs
