"""Tells when a layer can't be where its coordinates and system say, and what the likely cause is."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from pyproj import CRS

from gisrisk.crs import SCALE_TOLERANCE, WGS84, Points, is_metric, scale_error, title, to_degrees, unbound
from gisrisk.diagnostics import Problem, Where
from gisrisk.readers.layers.geometry import Shapes

# No fire harms anyone this far away, so a layer that comes no nearer to the others is misplaced.
FAR_KM = 50.0
_EARTH_RADIUS_KM = 6371.0
_SAMPLE_SIZE = 500
# Reached about 1,500 km from a zone's meridian, where no one would use the zone.
_ABSURD_SCALE_ERROR = 0.03


@dataclass
class MapLayer:
    """A layer's shapes, with the system that they are said to be in."""

    code: str
    where: Where
    shapes: Shapes
    crs: CRS
    is_swapped: bool = False

    @cached_property
    def sample(self) -> Points:
        """Points all over the layer, also along a long straight line."""
        geometries = _thinned(self.shapes.present)
        is_line = shapely.get_dimensions(geometries) == 1
        geometries[is_line] = shapely.segmentize(geometries[is_line], shapely.length(geometries[is_line]) / 50)
        return _thinned(shapely.get_coordinates(geometries))

    @cached_property
    def degrees(self) -> Points:
        return to_degrees(self.sample, self.crs)

    def setting(self, text: str) -> str:
        return f"Under [layers], set {self.code} = {{ {text} }}."

    def swap_cure(self) -> str:
        return self.setting(f"swap_axes = {'false' if self.is_swapped else 'true'}")

    def crs_cure(self, crs: str = "…") -> str:
        return self.setting(f'crs = "{crs}"')


def _thinned(array: np.ndarray) -> np.ndarray:
    return array[np.linspace(0, len(array) - 1, min(len(array), _SAMPLE_SIZE)).astype(int)]


def misfit(layer: MapLayer) -> Problem | None:
    """What the layer's own coordinates show to be wrong."""
    point = np.quantile(layer.sample, 0.5, axis=0, method="nearest", keepdims=True)
    shown = f"The coordinates, such as {point[0, 0]:.10g}, {point[0, 1]:.10g},"
    if layer.crs.is_projected and np.abs(layer.sample).max() <= 180 and 0 < np.ptp(layer.sample, axis=0).max() < 0.2:
        message = f"{shown} look like degrees, but the layer is said to be in {title(layer.crs)}."
        return Problem(layer.where, message, layer.crs_cure(WGS84))
    if _fits(point, layer.crs):
        return None
    if _fits(point[:, ::-1], layer.crs):
        message = f"{shown} fit {title(layer.crs)} only with x and y swapped: x must be east here, and y north."
        return Problem(layer.where, message, layer.swap_cure())
    if _fits(point, layer.crs, _ABSURD_SCALE_ERROR):
        return None
    likely = "They look like metres, so the" if layer.crs.is_geographic else "The"
    message = f"{shown} are impossible in {title(layer.crs)}. {likely} file probably names a wrong system or zone."
    return Problem(layer.where, message, layer.crs_cure())


def _fits(point: Points, crs: CRS, tolerance: float = SCALE_TOLERANCE) -> bool:
    """Whether the point is on Earth and, in a system of zones, near enough to the zone."""
    degrees = to_degrees(point, crs)
    if not np.isfinite(degrees).all():
        return False
    projection = unbound(crs).coordinate_operation
    is_zone = is_metric(crs) and projection is not None and projection.method_name == "Transverse Mercator"
    return not is_zone or scale_error(crs, degrees) <= tolerance


def gap_km(one: Points, other: Points) -> float:
    """The least distance over the Earth between two sets of places in degrees."""
    cosines = _unit_vectors(one) @ _unit_vectors(other).T
    return float(_EARTH_RADIUS_KM * np.arccos(min(1.0, np.nan_to_num(cosines, nan=-1).max(initial=-1))))


def _unit_vectors(degrees: Points) -> np.ndarray:
    lon, lat = np.radians(degrees).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def strays(layers: list[MapLayer]) -> dict[str, Problem]:
    """The layers that lie far from the site, which is the largest group of layers that lie near one another."""
    groups: list[list[MapLayer]] = []
    for layer in layers:
        near = [group for group in groups if any(gap_km(layer.degrees, o.degrees) <= FAR_KM for o in group)]
        groups = [group for group in groups if not any(group is joined for joined in near)]
        groups.append([*(other for group in near for other in group), layer])
    order = [layer.code for layer in layers]
    site = max(groups, key=lambda group: (len(group), -min(order.index(layer.code) for layer in group)), default=[])
    return {layer.code: _why_far(layer, site) for group in groups if group is not site for layer in group}


def _why_far(layer: MapLayer, site: list[MapLayer]) -> Problem:
    places = np.concatenate([other.degrees for other in site])
    other = site[0]
    message = f"The layer lies {gap_km(layer.degrees, places):.0f} km from the layer {other.where.layer}."
    if gap_km(to_degrees(layer.sample[:, ::-1], layer.crs), places) <= FAR_KM:
        # Two layers alone can't show which of them is swapped.
        hint = layer.swap_cure()
        if len(site) == 1 and gap_km(to_degrees(other.sample[:, ::-1], other.crs), layer.degrees) <= FAR_KM:
            lon, lat = np.nanmedian(places, axis=0)
            hint += f" But if the site is not near latitude {lat:.1f}, longitude {lon:.1f}, swap {other.code} instead."
        return Problem(layer.where, f"{message} Most likely its x and y are swapped.", hint)
    for crs in (*(other.crs for other in site), CRS(WGS84), CRS("EPSG:3857")):
        if gap_km(to_degrees(layer.sample, crs), places) <= FAR_KM:
            likely = f"Most likely it is in {title(crs)}, not in {title(layer.crs)} as it says."
            return Problem(layer.where, f"{message} {likely}", layer.crs_cure(_code(crs)))
    if gap_km(to_degrees(other.sample[:, ::-1], other.crs), layer.degrees) <= FAR_KM:
        return Problem(layer.where, f"{message} Most likely that layer's x and y are swapped.", other.swap_cure())
    return Problem(layer.where, f"{message} Most likely one of them names a wrong system or zone.", layer.crs_cure())


def _code(crs: CRS) -> str:
    return ":".join(crs.to_authority(min_confidence=90) or "…")
