"""The results of a comparison. Risks are per year, and geometries are in the CRS of the project after."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from gisrisk.assessment.contours.isolines import Contours
from gisrisk.assessment.results import Assessment, ParcelRisks, Verdict
from gisrisk.field.grid import Grid
from gisrisk.i18n import Term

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
