"""Rooms and routes for tests."""

import shapely

from gisrisk.buildings.risk import indoor_risks
from gisrisk.diagnostics import Where
from gisrisk.site.buildings import FireLoad, Room, Route
from tests.sites import make_site

TIMES = {"blocking_s": 100, "evacuation_s": 60, "delay_s": 40}
"""They give an even chance of escape."""
SYSTEMS = {"sprinklers": True, "alarm": True, "warning": True, "smoke_control": True}


def room(name="R", bounds=(0, 0, 20, 10), **fields):
    where = Where("site.gpkg", "rooms", name)
    return Room(**{"name": name, "geometry": shapely.box(*bounds), "where": where, "fire_frequency": 1e-3} | fields)


def route(name, width_m, *points, **fields):
    where = Where("site.gpkg", "escape_routes", name)
    return Route(name=name, geometry=shapely.LineString(points), width_m=width_m, where=where, **fields)


def door(name, width_m, x, y, **fields):
    """It leads east."""
    return route(name, width_m, (x, y), (x + 0.2, y), kind="door", **fields)


def load(**fields):
    values = {
        "combustion_mj_kg": 14,
        "burning_rate_kg_m2s": 0.015,
        "spread_ms": 0.01,
        "smoke_np_m2_kg": 80,
        "oxygen_kg_kg": 1.4,
        "co2_kg_kg": 1.3,
        "co_kg_kg": 0.04,
        "hcl_kg_kg": 0.006,
        "heat_loss": 0.3,
        "completeness": 0.9,
    }
    return FireLoad(name="L", geometry=shapely.Point(), **values | fields)


def studied(*features, site=None):
    risks, problems = indoor_risks(site or make_site(*features))
    assert [str(problem) for problem in problems if problem.is_error] == []
    return risks


def worst(*features):
    """The first room's greatest exposure."""
    return studied(*features)[0].exposures[0]


def from_next_door(origin, fields, *features):
    """What a fire in a room of 200 m² does in one of 50 m² beside it, given the fields of each."""
    burning = room(**{"building": "B", **TIMES} | origin)
    other = {"bounds": (20, 0, 25, 10), "building": "B", "fire_frequency": 0, "evacuation_s": 60} | fields
    (exposure,) = studied(burning, room("S", **other), *features)[1].exposures
    return exposure


def remarks(*features, site=None, errors=True):
    problems = indoor_risks(site or make_site(*features))[1]
    return "\n".join(str(problem) for problem in problems if problem.is_error == errors)
