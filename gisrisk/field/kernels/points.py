"""Computes the risk at scattered points, by walking down a binary tree of the boxes that hold them."""

import numpy as np

from gisrisk.field.kernels.blocks import (
    LATTICE,
    RELATIVE_ERROR,
    Box,
    Scratch,
    add_pending,
    add_term,
    along_row,
    approximate_terms,
    polynomial,
)
from gisrisk.field.kernels.jit import entry, kernel
from gisrisk.field.kernels.layout import Model

LEAF_POINTS = 24
DEPTHS = 40


@entry
def fill_points(model: Model, scratch: Scratch, x: np.ndarray, y: np.ndarray, floor: float, risk: np.ndarray) -> None:
    """Adds the risk at points, which must be in an order that keeps neighbours together."""
    stack = [(0, len(x), 0)]
    while stack:
        first, end, depth = stack.pop()
        box = _box(x, y, first, end)
        any_approximated = approximate_terms(model, scratch, depth, box, floor, end - first > 2 * LATTICE)
        for point in range(first, end if any_approximated else first):
            coefficients = along_row(scratch.powers, (y[point] - box.y) / box.half_height)
            risk[point] += polynomial(coefficients, (x[point] - box.x) / box.half_width)
        if scratch.levels[depth + 1].count and end - first <= LEAF_POINTS:
            for point in range(first, end):
                slot = point - first
                scratch.x[slot], scratch.y[slot], scratch.risk[slot] = x[point], y[point], risk[point]
            add_pending(model, scratch, depth + 1, end - first, floor)
            for point in range(first, end):
                risk[point] = scratch.risk[point - first]
        elif scratch.levels[depth + 1].count:
            middle = _widest_gap(x, y, first, end)
            stack.append((middle, end, depth + 1))
            stack.append((first, middle, depth + 1))


@entry
def add_shares(model: Model, x: np.ndarray, y: np.ndarray, risks: np.ndarray, by_term: np.ndarray) -> None:
    """Adds, for each original term, its risk at each point as a share of `risks` there."""
    risk, floor = np.empty(len(x)), RELATIVE_ERROR * risks.min() / model.original_count
    for index in range(model.original_count):
        risk[:] = 0.0
        add_term(model, np.int32(index), x, y, risk, len(x), floor, 0.0)  # type: ignore[arg-type]
        for point in range(len(x)):
            by_term[index] += max(risk[point], 0.0) / risks[point]


@kernel
def _box(x: np.ndarray, y: np.ndarray, first: int, end: int) -> Box:
    west, east, south, north = x[first], x[first], y[first], y[first]
    for point in range(first, end):
        west, east, south, north = min(west, x[point]), max(east, x[point]), min(south, y[point]), max(north, y[point])
    return Box((west + east) / 2, (south + north) / 2, max((east - west) / 2, 1e-6), max((north - south) / 2, 1e-6))


@kernel
def _widest_gap(x: np.ndarray, y: np.ndarray, first: int, end: int) -> int:
    """Returns where to split a run of points: at the longest step in its middle half, which bounds the depth."""
    best, widest = (first + end) // 2, 0.0
    for point in range(first + (end - first) // 4, end - (end - first) // 4):
        gap = abs(x[point] - x[point - 1]) + abs(y[point] - y[point - 1])
        if gap > widest:
            best, widest = point, gap
    return best
