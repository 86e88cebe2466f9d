"""The hazardous sections of trunk lines (paragraph 59), and the fires that start within each."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely

from gisrisk.field.direct import WeightedFootprint
from gisrisk.footprints.footprint import LineSource, PointSource
from gisrisk.footprints.shape import segments
from gisrisk.site.features import TrunkLine, TrunkSection, Zone
from gisrisk.site.site import Site


def hazardous_sections(
    site: Site, settlements: Sequence[Zone], reach_m: float
) -> Iterator[tuple[str, shapely.Geometry]]:
    """Yields each section's name and outline: first the user's, then the rest of the lines near settlements.

    Settlements whose reaches meet share a section, which takes the name of the one with most people.
    """
    given = site.features(TrunkSection)
    yield from ((section.name, section.geometry) for section in given)

    # Houses that stand together count as one patch, which spares a union of thousands of discs.
    patch_m = reach_m / 20
    outlines = np.array([zone.geometry for zone in settlements], dtype=object)
    boxes = np.unique(np.floor(shapely.bounds(outlines) / patch_m) + np.array([0, 0, 1, 1]), axis=0) * patch_m
    near = shapely.get_parts(shapely.union_all(shapely.buffer(shapely.box(*boxes.T), reach_m)))
    taken = shapely.union_all([section.geometry for section in given])
    lines, index = shapely.STRtree([line.geometry for line in site.features(TrunkLine)]), shapely.STRtree(outlines)
    for area in sorted(near, key=lambda area: area.bounds):
        rest = area.difference(taken) if given else area
        if len(lines.query(rest, predicate="intersects")):
            within = sorted(index.query(area, predicate="intersects"))
            yield max((settlements[number] for number in within), key=lambda zone: zone.people).name, rest


def started_within(fires: Sequence[WeightedFootprint], area: shapely.Geometry) -> Iterator[WeightedFootprint]:
    """Cuts each fire down to the share whose leak lies in an area, which may be none."""
    shapely.prepare(area)
    clipped: dict[bytes, np.ndarray] = {}
    for frequency, footprint in fires:
        places = tuple(filter(None, (_part_within(place, area, clipped) for place in footprint.places)))
        share = sum(place.share for place in places)
        rescaled = tuple(place._replace(share=place.share / share) for place in places)
        yield frequency * share, replace(footprint, places=rescaled)


def _part_within(
    place: PointSource | LineSource, area: shapely.Geometry, clipped: dict[bytes, np.ndarray]
) -> PointSource | LineSource | None:
    if isinstance(place, PointSource):
        return place if shapely.intersects_xy(area, place.origin.x, place.origin.y) else None
    if (key := place.path.tobytes()) not in clipped:
        clipped[key] = path_within(place.path, area)
    path = clipped[key]
    return place._replace(share=place.share * _length_m(path) / _length_m(place.path), path=path) if len(path) else None


def path_within(path: np.ndarray, area: shapely.Geometry) -> np.ndarray:
    """Returns the parts of segments that lie in an area."""
    ends, (west, south, east, north) = path.reshape(-1, 2, 2), area.bounds
    is_near = ((ends.max(axis=1) >= (west, south)) & (ends.min(axis=1) <= (east, north))).all(axis=1)
    pieces = shapely.linestrings(ends[is_near])
    is_inside = shapely.covers(area, pieces)
    cut = shapely.get_parts(shapely.intersection(pieces[~is_inside & shapely.intersects(area, pieces)], area))
    cut = cut[shapely.length(cut) > 0]
    return np.vstack([path[is_near][is_inside], *map(segments, cut)])


def _length_m(path: np.ndarray) -> float:
    return float(np.hypot(*(path[:, 2:] - path[:, :2]).T).sum())
