"""The volume that one point alone dominates, in any number of objectives."""

import numpy as np

from moo._support.arrays import Floats, Indices
from moo.kernels import inlined, kernel


@kernel
def exclusive_corner(columns: Floats, point: int, reference: Floats, corner: Floats) -> None:
    """Write the far corner of the least box around what only this column dominates.

    Each objective ends at the nearest point that is worse in it and in no other.
    """
    n_obj, n = columns.shape
    worse = np.zeros(n, dtype=np.int64)
    for j in range(n_obj):
        own = columns[j, point]
        for i in range(n):
            worse[i] += columns[j, i] > own
    worse[point] = n_obj
    for j in range(n_obj):
        corner[j] = reference[j]
    for i in range(n):
        if worse[i] <= 1:
            for j in range(n_obj):
                if columns[j, i] > columns[j, point] or not worse[i]:
                    corner[j] = min(corner[j], max(columns[j, i], columns[j, point]))


@kernel
def exclusive_volume(columns: Floats, point: int, corner: Floats, spans: Floats) -> float:
    """What no other column dominates of the box from this one to `corner`, in units of `spans`.

    The rival that covers the most of a box is cut out of it. That leaves a smaller box for each
    objective, and fewer rivals in each: the quick hypervolume of Jaszkiewicz (2018).
    """
    n_obj, n = columns.shape
    inside = np.ones(n, dtype=np.int64)
    for j in range(n_obj):
        end = corner[j]
        for i in range(n):
            inside[i] &= columns[j, i] < end
    inside[point], count = 0, 0
    for i in range(n):
        inside[count], count = i, count + inside[i]
    # A stack of boxes, each with its near and far corner. Its rivals are the first of `inside`.
    depth = 1 + count * (n_obj - 1)
    boxes, rivals = np.empty((depth + 1, 2, n_obj)), np.empty(depth, dtype=np.int64)
    near, far = boxes[depth, 0], boxes[depth, 1]
    for j in range(n_obj):
        boxes[0, 0, j], boxes[0, 1, j] = columns[j, point], corner[j]
    rivals[0], top, total = count, 1, 0.0
    while top:
        top -= 1
        for j in range(n_obj):
            near[j], far[j] = boxes[top, 0, j], boxes[top, 1, j]
        count = _gather(columns, inside, rivals[top], near, far, spans)
        if not count:
            volume = 1.0
            for j in range(n_obj):
                volume *= (far[j] - near[j]) / spans[j]
            total += volume
            continue
        pivot = inside[count - 1]
        for axis in range(n_obj):
            if columns[axis, pivot] > near[axis]:
                for j in range(n_obj):
                    boxes[top, 0, j], boxes[top, 1, j] = near[j], far[j]
                boxes[top, 1, axis] = near[axis] = columns[axis, pivot]
                rivals[top], top = count - 1, top + 1
    return total


@inlined
def _gather(
    columns: Floats, rows: Indices, size: int, near: Floats, far: Floats, spans: Floats
) -> int:
    """Of the first `size` rows, move to the front those that reach into a box, the largest last."""
    count, largest, pivot = 0, -1.0, 0
    for place in range(size):
        row, volume, reaches = rows[place], 1.0, True
        for j in range(len(near)):
            reaches &= columns[j, row] < far[j]
            volume *= (far[j] - max(columns[j, row], near[j])) / spans[j]
        if reaches:
            rows[place], rows[count] = rows[count], row
            if volume > largest:
                largest, pivot = volume, count
            count += 1
    if count:
        rows[pivot], rows[count - 1] = rows[count - 1], rows[pivot]
    return count
