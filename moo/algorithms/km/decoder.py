"""The map from the cube [−1, 1]ⁿ onto the feasible region, as we reconstruct it."""

from moo._support.arrays import Floats
from moo.algorithms._shared.feasibility import as_inequalities
from moo.algorithms.km.rays import aim, find_brackets, halve, joints, midpoints, positions
from moo.core.search import Search


def map_to_feasible(
    Y: Floats, origin: Floats, search: Search, *, pieces: int, bisections: int
) -> Floats:
    """Follow each row's ray from the feasible `origin`, for max|y| of its feasible length.

    An image is infeasible where a constraint crosses one piece of the ray twice, or within the
    search's precision of a boundary.
    """
    rays, t = aim(Y, origin, search.lower, search.upper)
    if search.constrained:
        probes = joints(rays, origin, search.lower, search.upper, pieces)
        C = as_inequalities(*search.constraints(probes), search.tolerance)
        intervals, links, brackets = find_brackets(C, pieces)
        for _ in range(bisections if len(links) else 0):
            G, H = search.constraints(midpoints(probes, links, brackets, pieces))
            middle = as_inequalities(G, H, search.tolerance)
            if middle.shape[1] != C.shape[1]:  # no design of one batch has shown how many there are
                break
            halve(C, links, brackets, middle)
        t = positions(intervals, links, brackets, t)
    return (origin + t[:, None] * rays).clip(search.lower, search.upper)
