"""Results drawn by hand, so that the writers are tested without the engine."""

from itertools import pairwise

import shapely
from pyproj.crs import CRS, BoundCRS, ProjectedCRS
from pyproj.crs.coordinate_operation import ToWGS84Transformation

from gisrisk.assessment.contours.isolines import Band, Contours, Isoline
from gisrisk.assessment.results import Assessment, SocietalRisk, Verdict, ZoneRisk
from gisrisk.field.grid import Grid
from gisrisk.scenarios.scenario import Scenario
from gisrisk.site.features import Tank, Zone
from gisrisk.site.settings import GridSettings, Settings
from gisrisk.site.site import Site
from gisrisk.site.wind import Wind, WindRose
from gisrisk.writers.vector.geopackage import result_layers
from gisrisk.writers.vector.layer_file import write_layers

LEVELS = GridSettings().levels
MSK_29 = CRS(
    "+proj=tmerc +lat_0=0 +lon_0=38.03333333333 +k=1 +x_0=2400000 +y_0=-6511057.628 +ellps=krass "
    "+towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22 +units=m"
)
# The same on a datum that GDAL knows, with a shift 20 m from the one that it would choose.
ON_PULKOVO = BoundCRS(
    ProjectedCRS(MSK_29.source_crs.coordinate_operation, geodetic_crs=CRS("EPSG:4284")),
    "EPSG:4326",
    ToWGS84Transformation(CRS("EPSG:4284"), 43.57, -140.95, -79.8, 0, 0.35, 0.79, -0.22),
)
EAST, NORTH = 2_519_200, 651_400
ROSE = WindRose((Wind(0, 5, 0.5), Wind(90, 5, 0.25), Wind(225, 3, 0.15)), calm=0.1)


def at(east, north):
    return shapely.Point(EAST + east, NORTH + north)


def square(east, north, side=20):
    return at(east, north).buffer(side / 2, cap_style="square")


def tank(east=0, north=0):
    return Tank(name="Tank", geometry=at(east, north), substance="gasoline", volume_m3=1000, diameter_m=10)


def zone(geometry, verdict=Verdict.ACCEPTABLE, name="House", extra=None):
    feature = Zone(name=name, geometry=geometry, kind="residential", people=3, presence=0.5, extra=extra or {})
    return ZoneRisk(feature, 1e-9, 2e-9, 4e-9, 2e-9, 1e-9, verdict, 4e-9)


def scenario(source, **quantities):
    return Scenario(source, "rupture", "pool_fire", 2.5e-7, None, quantities)


def assessment(zones=(), scenarios=(), features=None, wind=ROSE, true_north_deg=0.0, crs=MSK_29, **settings):
    layers = {}
    for feature in [*(features or [tank()]), *(risk.zone for risk in zones)]:
        layers.setdefault(feature.layer, []).append(feature)
    site = Site(Settings(climate={"temperature_c": 30}, **settings), crs, wind, layers, true_north_deg)
    verdict = max((risk.verdict for risk in zones), key=list(Verdict).index, default=Verdict.ACCEPTABLE)
    return Assessment(site, tuple(scenarios), tuple(zones), SocietalRisk(0, (), Verdict.ACCEPTABLE), verdict, ())


def contours(radii_m=(250, 200, 150, 100, 50), levels=LEVELS, around=None, open_levels=()):
    """Isolines at these distances from a shape, the lowest level first."""
    areas = [(around or at(0, 0)).buffer(radius) for radius in radii_m]
    isolines = [Isoline(level, area.boundary) for level, area in zip(levels, areas, strict=False)]
    rings = [outer - inner for outer, inner in pairwise([*areas, shapely.Polygon()])]
    bands = [Band(low, high, ring) for low, high, ring in zip(levels, [*levels[1:], None], rings, strict=False)]
    return Contours(tuple(isolines), tuple(bands), open_levels)


def grid(half_side_m=300):
    return Grid.covering(square(0, 0, 2 * half_side_m).bounds, half_side_m / 100)


def write_results(path, results, lines, lang, hazards=()):
    write_layers(path, results.site.crs, result_layers(results, lines, lang, hazards, None))
