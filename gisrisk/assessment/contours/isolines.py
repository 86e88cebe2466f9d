"""Isolines of potential risk and the bands between them, from a stream of tiles."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import MultiLineString, MultiPolygon

from gisrisk.assessment.contours.tracing import IsolinePiece, join_rings, trace_window
from gisrisk.assessment.contours.windows import Window, Windows
from gisrisk.field.grid import Grid, Tile

Ring = NDArray[np.float64]

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Isoline:
    """Where the risk passes `level`: closed rings, except where the map's edge cuts them."""

    level: float
    geometry: MultiLineString


@dataclass(frozen=True)
class Band:
    """Where the risk is at least `level_min` and below `level_max`. The top band has no `level_max`."""

    level_min: float
    level_max: float | None
    geometry: MultiPolygon


@dataclass(frozen=True)
class Contours:
    """The isolines and bands that occur, lowest first.

    The risk reaches each of `open_levels` at the map's edge, so the map shows only a part of that level's area.
    A level that covers the whole map is open and has no isoline.
    """

    isolines: tuple[Isoline, ...]
    bands: tuple[Band, ...]
    open_levels: tuple[float, ...]


def level_label(level: float) -> str:
    """Writes a level as engineers do.

    >>> level_label(1e-6), level_label(5e-7), level_label(2.5e-10)
    ('10⁻⁶', '5·10⁻⁷', '2.5·10⁻¹⁰')
    """
    mantissa, exponent = f"{level:.5e}".split("e")
    mantissa = mantissa.rstrip("0").rstrip(".")
    power = "10" + str(int(exponent)).translate(SUPERSCRIPTS)
    return power if mantissa == "1" else f"{mantissa}·{power}"


class ContourTracer:
    """Contours tiles as they come, in row-major order. Tiles that never come are zero.

    Tiles must be aligned to `block_cells`. The result depends neither on that nor on their size.
    """

    def __init__(self, grid: Grid, levels: Iterable[float], *, block_cells: int = 256) -> None:
        self._grid = grid
        self._levels = sorted({float(level) for level in levels})
        if not all(0 < level < math.inf for level in self._levels):
            raise ValueError(f"Contour levels must be positive numbers, not {self._levels}.")
        self._windows = Windows(grid, block_cells)
        self._pieces: dict[float, list[IsolinePiece]] = {level: [] for level in self._levels}

    def add(self, tile: Tile) -> None:
        self._trace(self._windows.of_tile(tile))

    def finish(self) -> Contours:
        self._trace(self._windows.of_omitted_tiles())
        isolines, open_levels, areas = [], [], []
        for level in self._levels:
            rings = [_on_map(ring, self._grid) for ring in join_rings(self._pieces[level])]
            on_edges = [_on_edge(ring, self._grid) for ring in rings]
            if any(len(on_edge) for on_edge in on_edges):
                open_levels.append(level)
            if lines := [line for each in zip(rings, on_edges, strict=True) for line in _off_edge(*each)]:
                isolines.append(Isoline(level, MultiLineString(lines)))
            areas.append(_enclosed(rings))
        return Contours(tuple(isolines), _bands(self._levels, areas), tuple(open_levels))

    def _trace(self, windows: Iterable[Window]) -> None:
        for window in windows:
            for level, pieces in trace_window(window, self._levels):
                self._pieces[level] += pieces


def _on_map(ring: Ring, grid: Grid) -> Ring:
    """Converts a ring from (column, row) to (east, north), and moves what lies beyond the map onto its edge."""
    west, south, east, north = grid.bounds
    x, y = grid.centres(ring[:, 1], ring[:, 0])
    x, y = np.clip(x, west, east), np.clip(y, south, north)
    moves = np.concatenate([[True], (x[1:] != x[:-1]) | (y[1:] != y[:-1])])
    return np.column_stack([x[moves], y[moves]])


def _on_edge(ring: Ring, grid: Grid) -> NDArray[np.intp]:
    """Returns the indices of a ring's vertices that lie on the map's edge."""
    (west, south, east, north), (x, y) = grid.bounds, ring.T
    return np.flatnonzero((x == west) | (x == east) | (y == south) | (y == north))


def _off_edge(ring: Ring, on_edge: NDArray[np.intp]) -> list[Ring]:
    """Returns the parts of a ring that don't run along the map's edge."""
    if not on_edge.size:
        return [ring]
    twice = np.concatenate([ring, ring[1:]])
    ends = np.r_[on_edge[1:], on_edge[0] + len(ring) - 1]
    return [twice[start : end + 1] for start, end in zip(on_edge, ends, strict=True) if end - start > 1]


def _enclosed(rings: list[Ring]) -> MultiPolygon:
    """Builds polygons from rings that never touch. Shells run clockwise, and holes anticlockwise."""
    outlines = np.array([shapely.linearrings(ring) for ring in rings], dtype=object)
    is_hole = shapely.is_ccw(outlines)
    shells, holes = outlines[~is_hole], outlines[is_hole]
    filled = shapely.polygons(shells) if shells.size else shells
    shell_of, hole_of = shapely.STRtree(shapely.get_point(holes, 0)).query(filled, predicate="contains")
    # Of the shells round a hole the smallest owns it, so that one is assigned last.
    order = np.argsort(-shapely.area(filled)[shell_of])
    owner = dict(zip(hole_of[order], shell_of[order], strict=True))
    holes_in: list[list[shapely.LinearRing]] = [[] for _ in shells]
    for hole in sorted(owner):
        holes_in[owner[hole]].append(holes[hole])
    return MultiPolygon([shapely.Polygon(shell, inner) for shell, inner in zip(shells, holes_in, strict=True)])


def _bands(levels: list[float], areas: list[MultiPolygon]) -> tuple[Band, ...]:
    """Subtracts the next level's area from each level's. They meet only at shared vertices, so the overlay is exact."""
    bands = []
    for index, (level, area) in enumerate(zip(levels, areas, strict=True)):
        is_top = index + 1 == len(levels)
        between = area if is_top else area.difference(areas[index + 1])
        if not between.is_empty:
            geometry = shapely.multipolygons(shapely.get_parts(between))
            bands.append(Band(level, None if is_top else levels[index + 1], geometry))
    return tuple(bands)
