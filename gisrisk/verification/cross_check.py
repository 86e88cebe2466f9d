"""A tank, a vessel and a gas pipe, as computed by the independent implementation in tests/validation/reference."""

import csv
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely

from gisrisk.field import direct
from gisrisk.field.fast import Field
from gisrisk.scenarios.build import build_surroundings
from gisrisk.scenarios.scenario import fires_of
from gisrisk.site.features import Bund, Equipment, Feature, Pipe, Tank
from gisrisk.site.wind import Wind, WindRose
from gisrisk.verification import common
from gisrisk.verification.checks import Check, of, phrase

# Per cent of the windy time and its speed, clockwise from north.
_WINDS = (19, 4.6), (16, 4), (15, 4), (11, 3.8), (8, 3.5), (9, 4.3), (7, 4.7), (15, 4.8)
_CALM = 0.03


def reference_risks() -> dict[tuple[str, str], dict[tuple[int, int], str]]:
    """Returns the reference's potential risk by site and edition, then by east and north. A test holds these to it."""
    risks: dict[tuple[str, str], dict[tuple[int, int], str]] = defaultdict(dict)
    for row in csv.DictReader(Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines()):
        risks[row["site"], row["edition"]][int(row["east_m"]), int(row["north_m"])] = row["risk"]
    return risks


def _features(site: str) -> tuple[Feature, ...]:
    centre, line = shapely.Point(0, 0), shapely.LineString([(-50, 0), (50, 0)])
    if site == "tank":
        tank = Tank(substance="gasoline", geometry=centre, volume_m3=3000, diameter_m=20, level_m=10.5)
        return tank, Bund(geometry=shapely.box(-30, -20, 30, 20), height_m=1.5)
    if site == "vessel":
        fields = {"kind": "vessel", "substance": "butane", "volume_m3": 100, "relief_kpa": 1600}
        return (Equipment.model_validate({"geometry": centre, **fields}),)
    return (Pipe(substance="methane", geometry=line, diameter_mm=100, pressure_kpa=600),)


def checks() -> Iterator[Check]:
    winds = (Wind(45 * index, speed, percent / 100 * (1 - _CALM)) for index, (percent, speed) in enumerate(_WINDS))
    rose = WindRose(tuple(winds), calm=_CALM)
    for (name, edition), figures in reference_risks().items():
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
