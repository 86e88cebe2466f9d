"""Places the labels of isolines and zones where they cover nothing that matters."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from gisrisk.writers.figures.cartography.page import MUTED, Box, Page, shortened, text_width

_ISOLINE_PT = 8.5
_NAME_PT = 7.5
_NAME_WIDTH_PT = 110
_PLACES_ON_A_LINE = 120
# What it costs a label to cover a line, and to cover a house or tank.
_LINE_COST, _SOLID_COST = 1, 10
# The places of a label that has a leader line: sixteen bearings at each of three distances.
_BEARINGS = np.tile(np.arange(16) * np.pi / 8, 3)
_AROUND = np.column_stack([np.sin(_BEARINGS), np.cos(_BEARINGS)])
_LEADERS_PT = np.repeat([14.0, 28.0, 46.0], 16)[:, None]


class Labeller:
    """Places labels one by one, leaving out any that finds no room. Geometries are in the page's points."""

    def __init__(self, page: Page, frame: Box, obstacles: NDArray, reserved: Sequence[Box]) -> None:
        self._page = page
        self._frame = _polygon(frame)
        shapely.prepare(obstacles)
        self._obstacles = shapely.STRtree(obstacles)
        self._costs = np.where(shapely.get_dimensions(obstacles) == 1, _LINE_COST, _SOLID_COST)
        self._taken = [_polygon(box) for box in reserved]
        # Isolines' labels lean towards one spot, so that they read in a row.
        self._anchor = np.array([frame.left + frame.width / 6, frame.bottom - frame.height / 6])

    def isoline(self, line: shapely.Geometry, text: str, colour: str, may_cross: bool) -> None:
        """Labels `line`, which must be among the obstacles. `may_cross` lets the label cover other lines."""
        width, height = text_width(text, _ISOLINE_PT, "bold") + 6, _ISOLINE_PT + 4
        parts = shapely.get_parts(shapely.clip_by_rect(line, *self._frame.bounds))
        parts = parts[shapely.length(parts) > 2.5 * width]  # A label would hide a shorter one.
        if not len(parts):
            return
        longest = max(parts, key=shapely.length).simplify(0.5)
        shares = np.linspace(0, 1, _PLACES_ON_A_LINE)
        centres = shapely.get_coordinates(shapely.line_interpolate_point(longest, shares, normalized=True))
        centres = centres[np.argsort(np.hypot(*(centres - self._anchor).T))]
        place = self._reserve(centres, width, height, _SOLID_COST - 1 if may_cross else _LINE_COST)
        if place is not None:
            pill = {"boxstyle": "round,pad=0.22,rounding_size=0.5", "fc": "white", "ec": colour, "lw": 0.6}
            self._page.text(*place, text, _ISOLINE_PT, ha="center", weight="bold", bbox=pill)

    def name(self, shape: shapely.Geometry, text: str, may_use_leader: bool = False) -> None:
        """Labels `shape` at its side. With `may_use_leader`, it also tries inside a tank, and further off."""
        text = shortened(text, _NAME_WIDTH_PT, _NAME_PT)
        width, height = text_width(text, _NAME_PT) + 3, _NAME_PT + 3
        left, top, right, bottom = shape.bounds
        middle = np.array([(left + right) / 2, (top + bottom) / 2])
        reach = (np.maximum([right - left, bottom - top], 6) + np.array([width, height])) / 2 + 1
        sides = np.array([(0, -1), (0, 1), (1, 0), (-1, 0)])
        inner = Box(middle[0] - width / 2, middle[1] - height / 2, width, height)
        has_room = may_use_leader and self._holds(shape, _polygon(inner))
        place = self._reserve(middle[None], width, height, _SOLID_COST) if has_room else None
        place = place or self._reserve(middle + sides * reach, width, height, _SOLID_COST - 1)
        if place is None and may_use_leader:
            place = self._reserve(middle + _AROUND * (reach + _LEADERS_PT), width, height, _SOLID_COST - 1)
            if place is not None:
                self._draw_leader(self._taken[-1], shape)
        if place is not None:
            backing = {"boxstyle": "round,pad=0.12", "fc": "#ffffffb8", "lw": 0}
            self._page.text(*place, text, _NAME_PT, ha="center", bbox=backing)

    def _holds(self, shape: shapely.Geometry, label: shapely.Geometry) -> bool:
        """Tells whether `shape` is an obstacle, as a tank is and a zone isn't, and has room for the label."""
        return bool(shape.contains(label) and len(self._obstacles.query(label, "within")))

    def _draw_leader(self, label: shapely.Geometry, shape: shapely.Geometry) -> None:
        line = shapely.shortest_line(label, shape)
        self._page.add(Line2D(*shapely.get_coordinates(line).T, color=MUTED, linewidth=0.5))
        self._taken.append(line)

    def _reserve(self, centres: NDArray, width: float, height: float, max_cost: float) -> tuple[float, float] | None:
        """Reserves the first of the cheapest places, and returns its centre; or None if all cost too much."""
        half = np.array([width, height]) / 2
        boxes = shapely.box(*(centres - half).T, *(centres + half).T)
        near, obstacles = self._obstacles.query(boxes)
        hits = shapely.intersects(self._obstacles.geometries[obstacles], boxes[near])
        costs = np.bincount(near[hits], self._costs[obstacles[hits]], minlength=len(boxes)).astype(float)
        costs[~shapely.contains(self._frame, boxes)] = math.inf
        costs[shapely.STRtree(self._taken).query(boxes)[0]] = math.inf
        best = int(np.argmin(costs))
        if costs[best] == math.inf or costs[best] > max_cost:
            return None
        self._taken.append(boxes[best])
        return centres[best, 0], centres[best, 1]


def _polygon(box: Box) -> shapely.Polygon:
    return shapely.box(box.left, box.top, box.right, box.bottom)
