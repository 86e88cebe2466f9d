"""Pairs the zones, rooms, groups and parcels of two assessments, and keeps what changed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import zip_longest

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from gisrisk.assessment.comparison.overlay import Overlay
from gisrisk.assessment.comparison.results import Change, Judged, ParcelChanges, Subject, Trend, differs
from gisrisk.assessment.results import Assessment, ParcelRisks, Verdict
from gisrisk.assessment.verdicts import worst
from gisrisk.site.declaration import normalize_name
from gisrisk.site.features import Parcel

Pair = tuple[Judged | None, Judged | None]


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
