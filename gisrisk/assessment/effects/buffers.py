"""Buffers round the places of a fire, from which hazard zones are outlined."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from gisrisk.footprints.footprint import LineSource
from gisrisk.footprints.shape import Shape

_SIDES_A_QUARTER = 16


class Core:
    """The union of the points, polygons and lines that a fire starts from. All the buffers of that fire share it."""

    def __init__(self, pieces: Sequence[Shape | LineSource]) -> None:
        self._paths = [piece.path for piece in pieces if isinstance(piece, LineSource)]
        self._shapes = [piece for piece in pieces if isinstance(piece, Shape)]
        self.radius_m = max(
            (shape.cut.radius_m if shape.cut else _radius_m(shape.polygon) for shape in self._shapes if shape.polygon),
            default=0.0,
        )

    @cached_property
    def geometry(self) -> shapely.Geometry:
        pieces = [shapely.line_merge(shapely.multilinestrings(path.reshape(-1, 2, 2))) for path in self._paths]
        pieces += [shape._replace(margin_m=0.0).outline() for shape in self._shapes]
        return shapely.union_all(pieces) if len(pieces) > 1 else pieces[0]


class Buffer(NamedTuple):
    """Everything within `margin_m` of a core."""

    core: Core
    margin_m: float

    @property
    def reach_m(self) -> float:
        return self.core.radius_m + self.margin_m

    def holds(self, other: "Buffer") -> bool:
        """Tells whether this buffer plainly contains another, without computing any geometry."""
        return self.core is other.core and self.margin_m >= other.margin_m


class PendingOutlines:
    """Groups of buffers, each of which is to be merged into one outline."""

    def __init__(self, groups: Sequence[Sequence[Buffer]]) -> None:
        parts = [part for group in groups for part in group]
        self._cores = np.array([part.core.geometry for part in parts], object)
        self._margins_m = [part.margin_m for part in parts]
        self._sizes = np.array([len(group) for group in groups], int)

    def drawn(self) -> np.ndarray:
        """Returns the outlines. It makes few calls to GEOS, since after each one the thread must wait for the GIL."""
        grown = shapely.buffer(self._cores, self._margins_m, quad_segs=_SIDES_A_QUARTER)
        firsts = np.cumsum(self._sizes) - self._sizes
        outlines = grown[firsts]
        for size in np.unique(self._sizes[self._sizes > 1]):
            alike = self._sizes == size
            outlines[alike] = shapely.union_all(grown[firsts[alike, None] + np.arange(size)], axis=1)
        return np.asarray(outlines)


@lru_cache(maxsize=1024)
def _radius_m(polygon: shapely.Polygon) -> float:
    return float(shapely.minimum_bounding_radius(polygon))
