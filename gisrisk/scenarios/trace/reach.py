"""The steps of a trace that show whether a flame or a burning cloud covers a point."""

import numpy as np
import shapely

from gisrisk.footprints.shape import ON_OUTLINE_M, Shape
from gisrisk.i18n import Text
from gisrisk.physics.release.vapour import flash_fire_radius
from gisrisk.scenarios.outcomes.clouds import _Cloud
from gisrisk.scenarios.trace.steps import Quantity, Step


def distance_step(name: Text, symbol: str, origin: Shape, x: float, y: float, *given: Quantity) -> Step:
    """Returns the step that measures the distance from `origin` to the point."""
    return Step("", name, "", given, Quantity(symbol, float(origin.distance(np.array([x]), np.array([y]))[0]), "m"))


def cover_step(zone: Shape, sector_deg: float, x: float, y: float, *compared: Quantity) -> Step:
    """Returns the probability that the flame covers the point. `compared` are the distance and the flame's reach."""
    if zone.distance(np.array([x]), np.array([y]))[0] > ON_OUTLINE_M:
        return Step("", Text("step.beyond_flame"), "", compared, Quantity("Q_пл", 0.0))
    sector = (Quantity("φ", sector_deg, "°"),) if sector_deg < 360 else ()
    return Step(
        "",
        Text("step.within_flame"),
        "φ/360" if sector else "",
        (*compared, *sector),
        Quantity("Q_пл", sector_deg / 360),
    )


def cloud_steps(cloud: _Cloud, zone: Shape, sector_deg: float, x: float, y: float) -> list[Step]:
    """Returns the steps that compare the point's distance with a cloud's reach. `zone` is that of its flash fire."""
    radius_m = cloud.quantities.get("flammable_radius_m")
    if radius_m is None:
        reach = Quantity("L_F", cloud.quantities["flame_length_m"], "m")
    else:
        reach = Quantity("R_F", flash_fire_radius(radius_m), "m")
    origin = zone._replace(margin_m=max(zone.margin_m - reach.value, 0.0))
    if radius_m is None or not cloud.pool.area_m2:
        steps = [distance_step(Text("step.distance_from_leak"), "r_F", origin, x, y)]
    else:
        pool, is_from_outline = cloud.pool.shape, origin.polygon is not None or origin.margin_m > 0
        core_m = shapely.minimum_bounding_radius(pool._replace(margin_m=0.0).outline())
        span = Quantity("l", float(2 * (core_m + pool.margin_m)), "m")
        rule = Text("step.distance_from_pool_as_set" if is_from_outline else "step.distance_from_small_pool")
        if cloud.pool.wider_than(radius_m):
            rule = Text("step.distance_from_wide_pool")
        distance = distance_step(rule, "r_F", origin, x, y, span, Quantity("R_НКПР", radius_m, "m"))
        steps = [Step("", Text("step.pool_width"), "", (), span), distance]
    return [*steps, cover_step(zone, sector_deg, x, y, steps[-1].result, reach)]
