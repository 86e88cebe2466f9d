"""A tank, a vessel and a gas pipe, as computed by the independent implementation in tests/validation/reference."""

from collections.abc import Iterator

import numpy as np
import shapely

from gisrisk.field import direct
from gisrisk.field.fast import Field
from gisrisk.scenarios.build import build_surroundings
from gisrisk.scenarios.scenario import fires_of
from gisrisk.site.features import Bund, Equipment, Feature, Pipe, Tank
from gisrisk.site.wind import Wind, WindRose
from gisrisk.verification import common
from gisrisk.verification.checks import Case, Check, of, phrase

# The reference's potential risk, by site and edition, and then by east and north. A test holds these to it.
RISKS = {
    ("tank", "533"): {
        (0, 0): "1.917e-4",
        (0, 15): "2.160e-5",
        (0, -15): "3.327e-5",
        (0, -35): "2.233e-6",
        (60, 0): "2.016e-6",
        (0, 110): "8.228e-7",
        (0, -110): "1.038e-6",
        (300, 0): "5.008e-9",
        (0, 450): "8.019e-11",
    },
    ("tank", "404"): {
        (0, 0): "1.917e-4",
        (0, 15): "2.368e-5",
        (0, -15): "3.754e-5",
        (0, -35): "2.823e-6",
        (60, 0): "2.027e-6",
        (0, 110): "8.301e-7",
        (0, -110): "1.062e-6",
        (300, 0): "9.832e-9",
        (0, 450): "4.421e-9",
    },
    ("vessel", "533"): {
        (0, 10): "2.535e-5",
        (0, 30): "2.527e-5",
        (0, 60): "2.522e-5",
        (0, 100): "2.520e-5",
        (0, 150): "2.516e-5",
        (0, 200): "2.507e-5",
        (0, 300): "2.393e-5",
        (0, 400): "1.398e-5",
        (0, 600): "1.347e-7",
        (0, -60): "2.522e-5",
    },
    ("pipe", "533"): {
        (0, 2): "1.026e-6",
        (0, 5): "8.751e-7",
        (0, 10): "4.925e-7",
        (0, 15): "3.437e-7",
        (0, 20): "2.549e-7",
        (0, 25): "1.609e-7",
        (0, 35): "1.538e-11",
        (60, 0): "1.469e-7",
        (70, 10): "3.931e-8",
    },
}
# Per cent of the windy time and its speed, clockwise from north.
_WINDS = (19, 4.6), (16, 4), (15, 4), (11, 3.8), (8, 3.5), (9, 4.3), (7, 4.7), (15, 4.8)
_CALM = 0.03


def _features(site: str) -> tuple[Feature, ...]:
    centre, line = shapely.Point(0, 0), shapely.LineString([(-50, 0), (50, 0)])
    if site == "tank":
        tank = Tank(substance="gasoline", geometry=centre, volume_m3=3000, diameter_m=20, level_m=10.5)
        return tank, Bund(geometry=shapely.box(-30, -20, 30, 20), height_m=1.5)
    if site == "vessel":
        fields = {"kind": "vessel", "substance": "butane", "volume_m3": 100, "relief_kpa": 1600}
        return (Equipment.model_validate({"geometry": centre, **fields}),)
    return (Pipe(substance="methane", geometry=line, diameter_mm=100, pressure_kpa=600),)


def _checks() -> Iterator[Check]:
    winds = (Wind(45 * index, speed, percent / 100 * (1 - _CALM)) for index, (percent, speed) in enumerate(_WINDS))
    rose = WindRose(tuple(winds), calm=_CALM)
    for (name, edition), figures in RISKS.items():
        site = common.synthetic_site(
            *_features(name), wind=rose, climate={"temperature_c": 34}, method={"edition": edition}
        )
        fires, surroundings = fires_of(common.scenarios_of(site)), build_surroundings(site)
        x, y = np.array(list(figures), float).T
        for evaluator, tolerance, risks in (
            ("formulas", 0.005, direct.potential_risk(fires, surroundings, x, y)),
            ("map", 0.01, Field(fires, surroundings).at(x, y)),
        ):
            for ((east, north), figure), risk in zip(figures.items(), risks.tolist(), strict=True):
                subjects = name, phrase("edition", number=edition), evaluator, phrase("point", x=east, y=north)
                yield Check(of("risk", *subjects), figure, risk, relative=tolerance)


CASE = Case("cross_check", _checks)
