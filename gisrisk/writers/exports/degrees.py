"""Reprojects contours to WGS 84, the only CRS that KML and GeoJSON allow."""

from dataclasses import replace

import numpy as np
import shapely
from pyproj import CRS, Transformer

from gisrisk.assessment.contours.isolines import Contours

_DECIMALS = 8  # A millimetre.
# A band may run straight along the map's edge for kilometres, and that line is a curve in degrees.
_MAX_SEGMENT_M = 200.0


def in_degrees(contours: Contours, crs: CRS) -> Contours:
    """Reprojects by the CRS's own datum shift. Exterior rings run anticlockwise, as both formats require."""
    transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)

    def convert(points: np.ndarray) -> np.ndarray:
        return np.column_stack(transformer.transform(*points.T)).round(_DECIMALS)

    def moved(geometry: shapely.Geometry) -> shapely.Geometry:
        parts = shapely.segmentize(shapely.get_parts(geometry), _MAX_SEGMENT_M)
        collect = shapely.multipolygons if geometry.area else shapely.multilinestrings
        return collect(shapely.orient_polygons(shapely.transform(parts, convert)))

    return replace(
        contours,
        isolines=tuple(replace(line, geometry=moved(line.geometry)) for line in contours.isolines),
        bands=tuple(replace(band, geometry=moved(band.geometry)) for band in contours.bands),
    )
