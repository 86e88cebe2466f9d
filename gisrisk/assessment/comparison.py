"""What differs between two assessments of one place: their zones, rooms, groups and parcels, paired.

Risks are per year, and geometries are in the CRS of the project after.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from pyproj import CRS, Transformer
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from gisrisk.assessment.contours.isolines import Contours
from gisrisk.assessment.extent import sampled_tile
from gisrisk.assessment.results import Assessment, ParcelRisks, Verdict
from gisrisk.assessment.study import Study
from gisrisk.assessment.verdicts import worst
from gisrisk.field.fast import RASTER_FLOOR, TILE_CELLS, Corner
from gisrisk.field.grid import Bounds, Grid, Tile
from gisrisk.footprints.shape import FloatArray
from gisrisk.i18n import Term
from gisrisk.site.declaration import normalize_name
from gisrisk.site.features import Parcel

# The fast evaluator's accuracy. A smaller difference may be its own.
_MIN_SHARE, _MIN_RISK = 0.01, 1e-12


def differs(before: ArrayLike, after: ArrayLike) -> NDArray[np.bool_]:
    """Tells where two risks differ by more than the fast evaluator's own error.

    >>> differs([1e-6, 1e-6, 0], [1.005e-6, 0.98e-6, 1e-13]).tolist()
    [False, True, False]
    """
    return np.abs(np.subtract(after, before)) > np.maximum(_MIN_SHARE * np.maximum(before, after), _MIN_RISK)


class Subject(Term):
    """What a judged risk belongs to."""

    SOCIETY = "society"
    GROUP = "group"
    SECTION = "section"
    ZONE = "zone"
    ROOM = "room"


class Trend(Term):
    """How a risk has changed. The members run from the most urgent down."""

    WORSE = "worse"
    BETTER = "better"
    ADDED = "added"
    REMOVED = "removed"
    HIGHER = "higher"
    LOWER = "lower"


class Judged(NamedTuple):
    """A risk as it was judged. Only a zone, room or section has a `geometry`."""

    subject: Subject
    name: str
    risk: float
    verdict: Verdict
    geometry: shapely.Geometry | None = None


Pair = tuple[Judged | None, Judged | None]


class Change(NamedTuple):
    """One risk in the two projects. `before` or `after` is None if only the other project has it."""

    trend: Trend
    before: Judged | None
    after: Judged | None

    @property
    def latest(self) -> Judged:
        latest = self.after or self.before
        assert latest
        return latest


class ParcelChanges(NamedTuple):
    """The same parcels under each project; and which of them differ, the greatest change first."""

    before: ParcelRisks
    after: ParcelRisks
    changed: NDArray[np.intp]


class Surfaces(NamedTuple):
    """The contours of each project's risk, and those of its rise and of its fall."""

    before: Contours
    after: Contours
    rise: Contours
    fall: Contours


@dataclass(frozen=True)
class Comparison:
    """Everything that differs between two projects. Each assessment keeps its own CRS."""

    before: Assessment
    after: Assessment
    grid: Grid
    levels: tuple[float, ...]
    surfaces: Surfaces
    changes: tuple[Change, ...]
    unchanged: int
    parcels: ParcelChanges | None
    warnings: tuple[str, ...]


class Overlay:
    """A project's risk field, seen from a CRS that may not be its own.

    It transforms points to the field's CRS and computes them there, so nothing is resampled and no length changes.
    """

    def __init__(self, study: Study, shown: CRS) -> None:
        self.study, self.site, self.field = study, study.site, study.make_field()
        own = study.site.crs
        self._to_shown = None if own == shown else Transformer.from_crs(own, shown, always_xy=True)

    def moved(self, geometries: Sequence[shapely.Geometry | None]) -> np.ndarray:
        """Transforms geometries from the field's CRS to the one shown."""
        shapes = np.fromiter(geometries, object, len(geometries))
        if self._to_shown is None:
            return shapes
        return shapely.transform(shapes, lambda x, y: self._convert(x, y, "FORWARD"), interleaved=False)

    def moved_bounds(self, bounds: Bounds) -> Bounds:
        return self._to_shown.transform_bounds(*bounds) if self._to_shown else bounds

    def at(self, x: FloatArray, y: FloatArray, floor: float = 0.0) -> FloatArray:
        return self.field.at(*self._convert(x, y, "INVERSE"), floor)

    def corners(self, grid: Grid) -> list[Corner]:
        """Lists the top left cells of the tiles that some fire may reach."""
        if self._to_shown is None:
            return self.field.corners(grid)
        rows, columns = np.mgrid[: grid.height : TILE_CELLS, : grid.width : TILE_CELLS].reshape(2, -1)
        middles = self._convert(*grid.centres(rows + TILE_CELLS / 2, columns + TILE_CELLS / 2), "INVERSE")
        # More than half a diagonal, since one grid is turned against the other.
        radius_m = 0.75 * TILE_CELLS * grid.cell_m
        reaches = shapely.STRtree(shapely.box(*self.field.reaches(RASTER_FLOOR).T))
        near = np.unique(reaches.query_nearest(shapely.points(*middles), radius_m, all_matches=False)[0])
        return list(zip(rows[near].tolist(), columns[near].tolist(), strict=True))

    def tiles(self, grid: Grid, corners: Sequence[Corner]) -> Iterator[Tile]:
        if self._to_shown is None:
            return self.field.tiles(grid, corners)
        return (sampled_tile(grid, corner, self._raster_values) for corner in corners)

    def _raster_values(self, x: FloatArray, y: FloatArray) -> np.ndarray:
        risk = self.at(x, y, RASTER_FLOOR).astype(np.float32)
        return np.where(risk < RASTER_FLOOR, 0, risk)

    def _convert(self, x: FloatArray, y: FloatArray, direction: str) -> tuple[FloatArray, FloatArray]:
        if self._to_shown is None:
            return x, y
        # pyproj takes an array of one for a number, but not a list.
        east, north = self._to_shown.transform(x.tolist(), y.tolist(), direction=direction)
        return np.array(east), np.array(north)


def find_changes(before: Assessment, after: Assessment, overlay: Overlay) -> tuple[tuple[Change, ...], int]:
    """Returns the changes, most urgent first, and the number of unchanged risks. `overlay` is that of `before`."""
    judged = list(_judged_risks(before))
    moved = overlay.moved([each.geometry for each in judged])
    old = [each._replace(geometry=shape) for each, shape in zip(judged, moved, strict=True)]
    pairs = list(_pairs(old, _judged_risks(after)))
    changes = [Change(trend, *pair) for pair in pairs if (trend := _trend(*pair))]

    def urgency(change: Change) -> tuple[int, float]:
        first, second = (each.risk if each else 0.0 for each in (change.before, change.after))
        return list(Trend).index(change.trend), -abs(second - first)

    return tuple(sorted(changes, key=urgency)), len(pairs) - len(changes)


def not_acceptable(assessment: Assessment) -> list[Judged]:
    """Lists every risk above its ordinary limit, the worst verdict and then the greatest risk first."""
    found = (each for each in _judged_risks(assessment) if each.verdict is not Verdict.ACCEPTABLE)
    return sorted(found, key=lambda each: (each.verdict is not Verdict.EXCEEDED, -each.risk))


def _judged_risks(assessment: Assessment) -> Iterator[Judged]:
    societal = assessment.societal
    yield Judged(Subject.SOCIETY, "", societal.frequency, societal.verdict)
    for section in societal.sections:
        yield Judged(Subject.SECTION, section.name, section.societal_risk, section.verdict, section.line)
    for group in assessment.workers:
        yield Judged(Subject.GROUP, group.group, group.individual_risk, group.verdict)
    for zone in assessment.zones:
        yield Judged(Subject.ZONE, zone.zone.name, zone.judged_risk, zone.verdict, zone.zone.geometry)
    for room in assessment.rooms:
        yield Judged(Subject.ROOM, room.room.name, room.individual_risk, room.verdict, room.room.geometry)


def _pairs(before: Sequence[Judged], after: Iterator[Judged]) -> Iterator[Pair]:
    """Pairs the risks of the two projects by their subject and name."""
    namesakes: defaultdict[tuple[Subject, str], tuple[list[Judged], list[Judged]]] = defaultdict(lambda: ([], []))
    for side, judged in enumerate((before, after)):
        for each in judged:
            namesakes[each.subject, normalize_name(each.name)][side].append(each)
    for old, new in namesakes.values():
        yield from _by_place(old, new) if len(old) * len(new) > 1 else zip_longest(old, new)


def _by_place(old: Sequence[Judged], new: Sequence[Judged]) -> Iterator[Pair]:
    """Pairs places of one name by their positions: houses often share a name, and may be listed in any order."""
    centres = (shapely.get_coordinates(shapely.centroid([each.geometry for each in side])) for side in (old, new))
    # The root makes those that stayed in place pair up, rather than a whole row shift by one.
    rows, columns = (each.tolist() for each in linear_sum_assignment(np.sqrt(cdist(*centres))))
    yield from ((old[row], new[column]) for row, column in zip(rows, columns, strict=True))
    yield from ((old[row], None) for row in sorted(set(range(len(old))) - set(rows)))
    yield from ((None, new[column]) for column in sorted(set(range(len(new))) - set(columns)))


def _trend(before: Judged | None, after: Judged | None) -> Trend | None:
    if before is None or after is None:
        return Trend.ADDED if after else Trend.REMOVED
    if before.verdict is not after.verdict:
        return Trend.WORSE if worst([before.verdict, after.verdict]) is after.verdict else Trend.BETTER
    if differs(before.risk, after.risk):
        return Trend.HIGHER if after.risk > before.risk else Trend.LOWER
    return None


def parcels_of_both(before: Sequence[Parcel], after: Sequence[Parcel], overlay: Overlay) -> list[Parcel]:
    """Lists the parcels of the project after, and then those that only the project before has."""
    names = {parcel.cadastral_number or parcel.name for parcel in after}
    others = [parcel for parcel in before if (parcel.cadastral_number or parcel.name) not in names]
    moved = overlay.moved([parcel.geometry for parcel in others])
    return [*after, *(each.model_copy(update={"geometry": shape}) for each, shape in zip(others, moved, strict=True))]


def parcel_changes(before: ParcelRisks, after: ParcelRisks) -> ParcelChanges:
    """Finds the parcels whose risk differs, the greatest change first."""
    crosses_a_limit = ((before.above_m2 > 0) != (after.above_m2 > 0)).any(axis=1)
    has_changed = differs(before.risk_max, after.risk_max) | differs(before.risk_mean, after.risk_mean)
    changed = np.flatnonzero(has_changed | crosses_a_limit)
    order = np.argsort(-np.abs(after.risk_max - before.risk_max)[changed], kind="stable")
    return ParcelChanges(before, after, changed[order])
