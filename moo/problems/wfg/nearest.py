"""The distance to the front of WFG1 or WFG2.

The shape is a chain. It starts with a radius of 1. Each position x gives the share 1 − sin(πx/2) of
the radius to one objective, last objective first, and passes on the share 1 − cos(πx/2). A link
sees the earlier ones only through the radius, so dynamic programming applies: on a grid of radii to
find the right valley, and then on quadratic models to reach its floor.
"""

import math

import numpy as np

from moo._support.arrays import Floats
from moo.kernels import inlined, kernel
from moo.kernels.elementary import sin_pi_of
from moo.problems.wfg.shapes import last_height

_RADII, _STOPS_IN_A_STRETCH, _STRETCHES_TRIED = 64, 24, 3
_BISECTIONS, _NEWTON_STEPS, _HALVINGS = 44, 40, 12
_TURN = math.pi / 2


def distances(F: Floats, stretches: Floats, in_pieces: bool) -> Floats:
    """`stretches` has a row for each interval of the first position that is searched apart."""
    radii = 1 - np.cos(np.linspace(0, _TURN, _RADII))
    inner = radii[:, None]
    given = radii - np.sqrt(np.maximum(inner * (2 * radii - inner), 0))
    stops = np.linspace(stretches[:, 0], stretches[:, 1], _STOPS_IN_A_STRETCH).T.copy()
    return _distances(np.ascontiguousarray(F, dtype=np.float64), radii, given, stops, in_pieces)


@kernel
def _distances(F: Floats, radii: Floats, given: Floats, stops: Floats, in_pieces: bool) -> Floats:
    """`given[s, g]` is what an objective gets where radius g passes on radius s."""
    n_obj = F.shape[1]
    found, heights = np.empty(len(F)), np.empty(stops.shape)
    for stretch in range(len(stops)):
        for stop in range(stops.shape[1]):
            heights[stretch, stop] = 2 * n_obj * last_height(stops[stretch, stop], in_pieces)
    costs, best = np.empty((n_obj - 1, _RADII)), np.empty((len(stops), 2))
    x, work = np.empty(n_obj - 1), np.empty((12, n_obj))
    for i in range(len(F)):
        f = F[i]
        # Near the front the grid is too coarse, and this start is all but exact.
        own = _slide_to_front(f, stops, in_pieces, x)
        least = _descend(f, x, stops[own, 0], stops[own, -1], in_pieces, work)
        _fill_costs(f, radii, given, costs)
        _scan(f[-1], costs[-1], stops, heights, best)
        for _ in range(_STRETCHES_TRIED):
            chosen = 0
            for stretch in range(len(stops)):
                chosen = stretch if best[stretch, 0] < best[chosen, 0] else chosen
            best[chosen, 0], x[0] = np.inf, best[chosen, 1]
            if max(f[-1] - heights[chosen, 0], heights[chosen, -1] - f[-1], 0.0) ** 2 >= least:
                continue
            _trace_back(f, radii, given, costs, x)
            low, high = stops[chosen, 0], stops[chosen, -1]
            least = min(least, _descend(f, x, low, high, in_pieces, work))
        found[i] = math.sqrt(least)
    return found


@inlined
def _position(inner: float, outer: float) -> float:
    """The position at which the radius `outer` passes on `inner`."""
    return math.acos(1 - inner / outer) / _TURN if inner < outer else 1.0


@kernel
def _slide_to_front(f: Floats, stops: Floats, in_pieces: bool, x: Floats) -> int:
    """Lower all objectives alike, as WFG's distance does. Fills in `x`, and returns its stretch."""
    links, stretch = len(x), 0
    too_little, too_much, radius = f[links] - 2 * len(f), f[0], 0.0
    for value in f:
        too_much = max(too_much, value)
    for _ in range(_BISECTIONS):
        shift = (too_little + too_much) / 2
        radius = max(f[0] - shift, 0.0) / 2
        for m in range(1, links):
            x[links - m], share = radius, max(f[m] - shift, 0.0) / (2 * m + 2)
            radius += share + math.sqrt(2 * radius * share)
        x[0], stretch = _position(radius, 1.0), len(stops) - 1
        while x[0] < stops[stretch, 0]:
            stretch -= 1
        height = 2 * len(f) * last_height(min(x[0], stops[stretch, -1]), in_pieces)
        if radius > 1 or f[links] - shift > height:
            too_little = shift
        else:
            too_much = shift
    for j in range(1, links):  # these hold radii so far
        x[j], radius = _position(x[j], radius), x[j]
    return stretch


@kernel
def _fill_costs(f: Floats, radii: Floats, given: Floats, costs: Floats) -> None:
    """`costs[m, g]` is the least squared miss in objectives 0 to m, if they share radius g."""
    for g in range(_RADII):
        costs[0, g] = (2 * radii[g] - f[0]) ** 2
    for m in range(1, len(costs)):
        wanted = f[m]
        for g in range(_RADII):
            costs[m, g] = np.inf
        for s in range(_RADII):
            before, row, shares = costs[m - 1, s], costs[m, s:], given[s, s:]
            for g in range(len(row)):
                row[g] = min(row[g], before + ((2 * m + 2) * shares[g] - wanted) ** 2)


@kernel
def _scan(last: float, costs: Floats, stops: Floats, heights: Floats, best: Floats) -> None:
    """For each stretch, the least squared miss in all objectives, and its first position."""
    for stretch in range(len(stops)):
        best[stretch, 0], best[stretch, 1] = np.inf, stops[stretch, 0]
        for stop in range(stops.shape[1]):
            at = stops[stretch, stop] * (_RADII - 1)
            g = min(int(at), _RADII - 2)
            cost = costs[g] + (at - g) * (costs[g + 1] - costs[g])
            cost += (heights[stretch, stop] - last) ** 2
            if cost < best[stretch, 0]:
                best[stretch, 0], best[stretch, 1] = cost, stops[stretch, stop]


@kernel
def _trace_back(f: Floats, radii: Floats, given: Floats, costs: Floats, x: Floats) -> None:
    """Fill in the best positions on the grid that follow `x[0]`."""
    g = max(int(x[0] * (_RADII - 1) + 0.5), 1)
    for m in range(len(x) - 1, 0, -1):
        least, inner = np.inf, 0
        for s in range(g + 1):
            cost = costs[m - 1, s] + ((2 * m + 2) * given[s, g] - f[m]) ** 2
            if cost < least:
                least, inner = cost, s
        x[len(x) - m], g = _position(radii[inner], radii[g]), max(inner, 1)


@kernel
def _descend(f: Floats, x: Floats, low: float, high: float, in_pieces: bool, work: Floats) -> float:
    """The squared distance after Newton steps from `x`, with `x[0]` from `low` to `high`."""
    path, trial, steps, gains = work[:5], work[5:10], work[10], work[11]
    for j in range(len(x)):
        path[0, j], path[1, j], steps[j], gains[j] = x[j], 0.0, 0.0, 0.0
    cost = _walk(f, path, steps, gains, 0.0, low, high, in_pieces, path)
    for _ in range(_NEWTON_STEPS):
        if _plan(f, path, low, high, in_pieces, steps, gains) <= 1e-12 * cost + 1e-24:
            break
        stride, tried = 1.0, np.inf
        for _ in range(_HALVINGS):
            tried = _walk(f, path, steps, gains, stride, low, high, in_pieces, trial)
            if tried < cost:
                break
            stride /= 2
        if not tried < cost:
            break
        path, trial, cost = trial, path, tried
    return cost


@kernel
def _walk(
    f: Floats,
    path: Floats,
    steps: Floats,
    gains: Floats,
    stride: float,
    low: float,
    high: float,
    in_pieces: bool,
    new: Floats,
) -> float:
    """Step from `path` to `new`, and return the squared miss.

    The rows of a path are each link's position, radius, sine, cosine and share for its objective.
    """
    radius, cost, links = 1.0, 0.0, len(f) - 1
    for j in range(links):
        x = path[0, j] + stride * steps[j] + gains[j] * (radius - path[1, j])
        x = min(max(x, 0.0 if j else low), 1.0 if j else high)
        sine, cosine = sin_pi_of(0.5 * x), sin_pi_of(0.5 - 0.5 * x)
        share = 1 - sine if j else last_height(x, in_pieces)
        new[0, j], new[1, j], new[2, j], new[3, j], new[4, j] = x, radius, sine, cosine, share
        cost += (2 * (len(f) - j) * radius * share - f[links - j]) ** 2
        radius *= 1 - cosine
    new[1, links] = radius
    return cost + (2 * radius - f[0]) ** 2


@kernel
def _plan(
    f: Floats, path: Floats, low: float, high: float, in_pieces: bool, steps: Floats, gains: Floats
) -> float:
    """Each position's Newton step, and its gain per change in its radius. Returns the saving.

    Names such as `q_xr` are derivatives of half the cost of a link and all that follow it, by its
    position x and its radius r. Those such as `v_r` take the best position for each radius.
    """
    links, saving = len(f) - 1, 0.0
    v_r, v_rr = 2 * (2 * path[1, links] - f[0]), 4.0
    for j in range(links - 1, -1, -1):
        x, r, sine, cosine, share = path[0, j], path[1, j], path[2, j], path[3, j], path[4, j]
        a, a_x, a_xx = 1 - cosine, _TURN * sine, _TURN**2 * cosine
        b_x, b_xx = -_TURN * cosine, _TURN**2 * sine
        if j == 0:
            before, after = last_height(x - 1e-5, in_pieces), last_height(x + 1e-5, in_pieces)
            b_x, b_xx = (after - before) / 2e-5, (after - 2 * share + before) / 1e-10
        scale = 2 * (len(f) - j)
        b, b_x, b_xx = scale * share, scale * b_x, scale * b_xx
        miss = r * b - f[links - j]
        q_r, q_rr = miss * b + v_r * a, b * b + v_rr * a * a
        q_x = r * (miss * b_x + v_r * a_x)
        q_xr = (r * b + miss) * b_x + (v_rr * r * a + v_r) * a_x
        q_xx = r * (r * (b_x * b_x + v_rr * a_x * a_x) + miss * b_xx + v_r * a_xx)
        # Go downhill on a hilltop too, and never by more than the model is good for.
        bend = max(abs(q_xx), 4 * abs(q_x), 1e-300)
        wanted = x - q_x / bend
        reached = min(max(wanted, 0.0 if j else low), 1.0 if j else high)
        step, gain = reached - x, -q_xr / bend if reached == wanted and bend == q_xx else 0.0
        v_r, v_rr = q_r + q_xr * step, q_rr + q_xr * gain
        steps[j], gains[j] = step, gain
        saving -= q_x * step
    return saving
