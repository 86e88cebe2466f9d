"""The pieces of isolines within one window, and their joining into rings.

Every vertex lies on a *link*, the step between the centres of two neighbouring cells. Links have whole numbers,
so pieces from different windows are joined exactly, with no tolerance.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple, cast

import numpy as np
from contourpy import LineType, contour_generator
from numpy.typing import NDArray

from gisrisk.assessment.contours.windows import Window

# Stands for zero, which has no logarithm.
_FLOOR = np.finfo(np.float32).tiny
# On a smooth field the fall along a link is half the sum of the falls before and after it. A jump is 4 times that.
_JUMP_RATIO = 2.0
# Lines keep this share of a cell from its centre, where they would otherwise touch each other.
_CLEARANCE = 1e-3

_OneChunk = tuple[list[NDArray[np.float64]], list[NDArray[np.uint32]]]


class IsolinePiece(NamedTuple):
    """A piece of an isoline: its vertices as (column, row) of the grid, and the number of each one's link."""

    points: NDArray[np.float64]
    links: NDArray[np.int64]


def trace_window(window: Window, levels: Sequence[float]) -> Iterator[tuple[float, list[IsolinePiece]]]:
    """Yields the isoline pieces of each level that crosses a window. A value equal to a level counts as above it."""
    inner = window.values[1:-1, 1:-1]
    least, greatest = inner.min(), inner.max()
    if not 0 <= least <= greatest < np.inf:
        raise ValueError(f"The risk is negative or not a number near row {window.row}, column {window.column}.")
    crossed = [level for level in levels if least < np.float32(level) <= greatest]
    if not crossed:
        return
    logs = np.log(np.maximum(window.values, _FLOOR), dtype=np.float64)
    generator = contour_generator(z=logs[1:-1, 1:-1], line_type=LineType.ChunkCombinedOffset)
    for level in crossed:
        log_level = _log_just_below(level)
        (points,), (offsets,) = cast(_OneChunk, generator.lines(log_level))
        whole = _placed(points + 1, window, logs, log_level)
        yield level, [IsolinePiece(whole.points[a:b], whole.links[a:b]) for a, b in pairwise(offsets)]


def join_rings(pieces: Sequence[IsolinePiece]) -> list[NDArray[np.float64]]:
    """Joins the pieces of one level into closed rings, in an order that doesn't depend on how they were cut."""
    starting_at = {int(piece.links[0]): piece for piece in pieces}
    rings = {}
    while starting_at:
        start, piece = starting_at.popitem()
        chain = [piece]
        while (end := int(chain[-1].links[-1])) != start:
            chain.append(starting_at.pop(end))
        points = np.concatenate([piece.points[:-1] for piece in chain])
        links = np.concatenate([piece.links[:-1] for piece in chain])
        first = links.argmin()
        rings[links[first]] = np.concatenate([points[first:], points[: first + 1]])
    return [rings[link] for link in sorted(rings)]


def _log_just_below(level: float) -> float:
    """Returns the logarithm of a value halfway to the next lower float32, so that no cell is exactly on the line."""
    stored = np.float32(level)
    return float(np.log((float(stored) + float(np.nextafter(stored, np.float32(0)))) / 2))


def _placed(points: NDArray[np.float64], window: Window, logs: NDArray[np.float64], log_level: float) -> IsolinePiece:
    """Sets each vertex found in a window on its link in the grid.

    On a slope the logarithm is interpolated. At a jump, such as a pool's edge, the values say nothing of where
    between the cells it lies, and interpolation would draw the higher levels against the higher cell, understating
    the risk. There every level passes halfway.
    """
    is_southward = np.abs(points - points.round()).argmax(axis=1)
    step = np.column_stack([1 - is_southward, is_southward])
    start = np.where(step, np.floor(points), points.round()).astype(np.int64)
    columns, rows = np.moveaxis(start + np.arange(-1, 3)[:, None, None] * step, -1, 0)
    along, is_zero = logs[rows, columns], window.values[rows, columns] == 0

    changes = np.diff(along, axis=0)
    # A neighbouring link shows a slope only if it runs the same way, and isn't itself a jump to zero.
    slopes = np.where(is_zero[[0, 3]], 0, changes[[0, 2]] * np.sign(changes[1])).clip(min=0)
    is_jump = is_zero[1] | is_zero[2] | (np.abs(changes[1]) > _JUMP_RATIO * slopes.sum(axis=0))
    share = np.where(is_jump, 0.5, (log_level - along[1]) / changes[1]).clip(_CLEARANCE, 1 - _CLEARANCE)

    start += (window.column, window.row)
    return IsolinePiece(start + share[:, None] * step, (start[:, 1] << 32) + 2 * start[:, 0] + is_southward)
