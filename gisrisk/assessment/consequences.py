"""Rasters of what one scenario does if it happens: its heat flux, overpressure and probability of fatality."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
import shapely

from gisrisk.assessment.extent import sampled_tile, snapped
from gisrisk.assessment.hazards import effect_of, reaches_m
from gisrisk.diagnostics import Where, input_error
from gisrisk.field.fast import TILE_CELLS, Field
from gisrisk.field.grid import Grid, Tile
from gisrisk.footprints import shielding
from gisrisk.footprints.footprint import LineSource, PointSource
from gisrisk.footprints.profile import CALM, FlameProfile, Profile, Silhouette
from gisrisk.footprints.severity import outlined_places
from gisrisk.footprints.shape import FloatArray, Shape
from gisrisk.footprints.surroundings import BarrierGroup, Surroundings
from gisrisk.norms.fires import HAZARD_LEVELS
from gisrisk.scenarios.scenario import Scenario
from gisrisk.site.size_limits import MAX_HAZARD_CELLS_A_SIDE

_CELLS_A_SIDE = 300
_TABLE_STEPS = 4000
# So many points keep the arrays of the shielding within the processor's cache.
_POINTS_AT_ONCE = 2048


def effects_of(scenario: Scenario) -> list[str]:
    """Lists the effects that a scenario has, of `heat_flux`, `overpressure` and `lethality`."""
    profile = scenario.footprint.places[0].profile
    physical = ("heat_flux", "overpressure")
    present = [name for name in physical if profile and effect_of(name, profile, np.ones(1), CALM) is not None]
    return [*present, "lethality"]


def grid_for(scenario: Scenario, field: Field, cell_m: float | None) -> Grid:
    """Returns a grid that takes in each effect's lowest level. `field` is the scenario's alone, at a frequency of 1."""
    boxes, beyond_m = field.reaches(1e-3), 0.0
    profiles = [place.profile for place in outlined_places(scenario.footprint) if place.profile]
    for effect in effects_of(scenario):
        found = reaches_m(effect, profiles, HAZARD_LEVELS[effect][:1], field.surroundings.speeds_ms)
        beyond_m = np.nan_to_num(list(found.values())).max(initial=beyond_m)
    boxes = np.vstack([boxes, field.reaches(1.0) + 1.1 * beyond_m * np.array([-1, -1, 1, 1])]) if beyond_m else boxes
    (west, south), (east, north) = boxes[:, :2].min(axis=0).tolist(), boxes[:, 2:].max(axis=0).tolist()
    cell_m = cell_m or float(f"{max(east - west, north - south, 1) / _CELLS_A_SIDE:.1g}")
    grid = Grid.covering(snapped((west, south, east, north), cell_m), cell_m)
    if max(grid.width, grid.height) > MAX_HAZARD_CELLS_A_SIDE:
        raise input_error(Where(), "hazard-raster-too-wide", cell=cell_m, width=grid.width, height=grid.height)
    return grid


def effect_tiles(effect: str, scenario: Scenario, field: Field, grid: Grid) -> Iterator[Tile]:
    """Yields the raster of one effect: the worst case, but for lethality.

    That is the mean over the weather, a jet's aim and the leak's place, as in the risk.
    """
    if effect == "lethality":
        return (tile._replace(values=tile.values.clip(0, 1)) for tile in field.tiles(grid))

    def worst_at(x: FloatArray, y: FloatArray) -> FloatArray:
        worst = np.zeros(len(x))
        for place in outlined_places(scenario.footprint):
            _raise_to_strength(worst, effect, place, field.surroundings, x, y)
        return worst

    corners = product(range(0, grid.height, TILE_CELLS), range(0, grid.width, TILE_CELLS))
    return (sampled_tile(grid, corner, worst_at) for corner in corners)


def _raise_to_strength(
    worst: FloatArray,
    effect: str,
    place: PointSource | LineSource,
    surroundings: Surroundings,
    x: FloatArray,
    y: FloatArray,
) -> None:
    """Raises `worst` to the effect of one place: its nearest leak and worst wind, behind barriers that never fail."""
    east, north = x, y
    if isinstance(place, LineSource):
        line, origin = shapely.multilinestrings(place.path.reshape(-1, 2, 2)), Shape(0, 0, place.origin_m)
        leaks = shapely.get_coordinates(shapely.shortest_line(line, shapely.points(x, y)))[::2]
        east, north = x - leaks[:, 0], y - leaks[:, 1]
    else:
        origin = place.origin
    distance_m, profile = origin.distance(east, north), place.profile
    if profile is None:
        return
    by_speed = _interpolated(effect, profile, distance_m, surroundings)
    if not isinstance(profile, FlameProfile):
        np.maximum(worst, by_speed[0], out=worst)
        return

    by_speed[1:] *= surroundings.tilt_shares(np.degrees(np.arctan2(east - origin.x, north - origin.y)))[1:] > 0
    flames = profile.silhouette(surroundings.speeds_ms)
    sure = [barrier for barrier in surroundings.barriers if barrier.reliability == 1]
    heading = shielding.heading(origin, east, north) if sure else np.zeros(len(x))
    shaded = _may_be_shaded(sure, flames.radius_m, x + 1j * y, heading, distance_m)
    np.maximum(worst, by_speed.max(axis=0), out=worst, where=~shaded)

    # Shielding is dear, and only lowers a flux: try the strongest wind first, and the next only if it could still win.
    while len(points := np.flatnonzero(shaded & (by_speed.max(axis=0) > worst))):
        strongest = by_speed[:, points].argmax(axis=0)
        for speed in np.unique(strongest):
            flame = Silhouette(flames.radius_m, flames.length_m[[speed]], flames.tilt_rad[[speed]])
            chosen = points[strongest == speed]
            for part in np.array_split(chosen, len(chosen) // _POINTS_AT_ONCE + 1):
                *_, (_, passing) = shielding.passing(sure, flame, x[part], y[part], heading[part], distance_m[part])
                worst[part] = np.maximum(worst[part], by_speed[speed, part] * passing[0])
            by_speed[speed, chosen] = 0


def _may_be_shaded(
    barriers: Sequence[BarrierGroup], radius_m: float, points: np.ndarray, heading: FloatArray, distance_m: FloatArray
) -> np.ndarray:
    """Tells at which complex points a barrier may stand in the strip, as wide as the flame, that leads to its axis."""
    shaded, turn = np.zeros(len(points), bool), np.exp(-1j * heading)
    for segment in (segment for barrier in barriers for segment in barrier.path):
        ends = np.array([(complex(east, north) - points) * turn for east, north in segment.reshape(2, 2)])
        is_ahead = (ends.real.max(axis=0) > 0) & (ends.real.min(axis=0) < distance_m + radius_m)
        shaded |= is_ahead & (ends.imag.max(axis=0) > -radius_m) & (ends.imag.min(axis=0) < radius_m)
    return np.asarray(shaded & (distance_m > 0))


def _interpolated(effect: str, profile: Profile, distance_m: FloatArray, surroundings: Surroundings) -> FloatArray:
    knots_m = np.linspace(0, np.sqrt(distance_m.max()), _TABLE_STEPS) ** 2
    rows = effect_of(effect, profile, knots_m, surroundings.speeds_ms)
    if rows is None:
        return np.zeros((1, len(distance_m)))
    return np.array([np.interp(distance_m, knots_m, row) for row in rows])
