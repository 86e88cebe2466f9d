"""How it is shown whether a flame or a burning cloud covers a point."""

import numpy as np
import shapely

from gisrisk.footprints.shape import ON_OUTLINE_M, Shape
from gisrisk.physics.release.vapour import flash_fire_radius
from gisrisk.scenarios.outcomes.clouds import _Cloud
from gisrisk.scenarios.trace.recorder import Quantity, Step
from gisrisk.site.declaration import Label

_SPAN = Label("Greatest width of the pool", "Габаритный размер пролива")
_FROM_LEAK = Label("Distance from the leak", "Расстояние от места выброса")
_FROM_CENTRE = Label(
    "Distance from the pool's centre, as the pool is no wider than the flammable radius (appendix 3, paragraph 15)",
    "Расстояние от центра пролива, так как его габарит не больше радиуса зоны НКПР (п. 15 приложения 3)",
)
_FROM_OUTLINE = Label(
    "Distance from the pool's outline, as the pool is wider than the flammable radius (appendix 3, paragraph 15)",
    "Расстояние от границы пролива, так как его габарит больше радиуса зоны НКПР (п. 15 приложения 3)",
)
_AS_SET = Label(
    "Distance from the pool's outline, as the settings say", "Расстояние от границы пролива, как задано в параметрах"
)
_WITHIN = Label(
    "Chance that the flame covers the point, which is within its reach",
    "Вероятность попадания в пламя: точка в пределах его зоны",
)
_BEYOND = Label(
    "Chance that the flame covers the point, which is beyond its reach",
    "Вероятность попадания в пламя: точка за пределами его зоны",
)


def distance_step(name: Label, symbol: str, origin: Shape, x: float, y: float, *given: Quantity) -> Step:
    return Step("", name, "", given, Quantity(symbol, float(origin.distance(np.array([x]), np.array([y]))[0]), "m"))


def cover_step(zone: Shape, sector_deg: float, x: float, y: float, *compared: Quantity) -> Step:
    """`compared` are the distance and the reach. Of a jet's `zone`, only a sector burns."""
    if zone.distance(np.array([x]), np.array([y]))[0] > ON_OUTLINE_M:
        return Step("", _BEYOND, "", compared, Quantity("Q_пл", 0.0))
    sector = (Quantity("φ", sector_deg, "°"),) if sector_deg < 360 else ()
    return Step("", _WITHIN, "φ/360" if sector else "", (*compared, *sector), Quantity("Q_пл", sector_deg / 360))


def cloud_steps(cloud: _Cloud, zone: Shape, sector_deg: float, x: float, y: float) -> list[Step]:
    """`zone` is the cloud's, at the place of the leak that is worked."""
    radius_m = cloud.quantities.get("flammable_radius_m")
    if radius_m is None:
        reach = Quantity("L_F", cloud.quantities["flame_length_m"], "m")
    else:
        reach = Quantity("R_F", flash_fire_radius(radius_m), "m")
    origin = zone._replace(margin_m=max(zone.margin_m - reach.value, 0.0))
    if radius_m is None or not cloud.pool.area_m2:
        steps = [distance_step(_FROM_LEAK, "r_F", origin, x, y)]
    else:
        pool, is_from_outline = cloud.pool.shape, origin.polygon is not None or origin.margin_m > 0
        core_m = shapely.minimum_bounding_radius(pool._replace(margin_m=0.0).outline())
        span = Quantity("l", float(2 * (core_m + pool.margin_m)), "m")
        rule = _FROM_OUTLINE if cloud.pool.wider_than(radius_m) else _AS_SET if is_from_outline else _FROM_CENTRE
        distance = distance_step(rule, "r_F", origin, x, y, span, Quantity("R_НКПР", radius_m, "m"))
        steps = [Step("", _SPAN, "", (), span), distance]
    return [*steps, cover_step(zone, sector_deg, x, y, steps[-1].result, reach)]
