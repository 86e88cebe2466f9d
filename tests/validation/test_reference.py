"""Hold gisrisk to the independent implementation in `reference`, from a site's description to its risk."""

import ast
from functools import cache
from math import asin, atan, cos, pi, sin, sqrt
from pathlib import Path

import numpy as np
import pytest

from gisrisk.verification import cross_check
from tests.sites import bund, direct_risk, equipment, field_of, make_site, near, pipe, tank
from tests.validation.reference.fires import view_factor
from tests.validation.reference.inputs import BUTANE, DIESEL, GAS_DENSITY, GASOLINE, HYDROGEN, METHANE, PROPANE, Climate
from tests.validation.reference.risk import pipe_risk, tank_risk, vessel_risk

TANK_POINTS = [(0, 0), (0, 15), (0, -15), (0, -35), (60, 0), (0, 110), (0, -110), (300, 0), (0, 450)]
SMALL_TANK_POINTS = [(0, 0), (6, 3), (13, 0), (0, -12), (20, 12), (-25, -20), (10, 50), (30, -50), (-80, 0)]
VESSEL_POINTS = [*((0, y) for y in (10, 30, 60, 100, 150, 200, 300, 400, 600)), (0, -60)]
PIPE_POINTS = [*((0, y) for y in (2, 5, 10, 15, 20, 25, 35)), (60, 0), (70, 10)]


def gasoline_tank(edition):
    site = make_site(tank(), bund(), method={"edition": edition})
    risk = tank_risk(TANK_POINTS, GASOLINE, volume=3000, diameter=20, level=10.5, bund=(60, 40, 1.5), edition=edition)
    return site, TANK_POINTS, risk


def diesel_tank(edition):
    """The tank is small and just above its flash point, and the bund cuts the pool of its lesser leak."""
    source = tank(substance="diesel", volume_m3=400, diameter_m=8.5, level_m=7)
    site = make_site(source, bund(30, 16), temperature_c=40, method={"edition": edition})
    sizes = {"volume": 400, "diameter": 8.5, "level": 7, "bund": (30, 16, 1.5)}
    return site, SMALL_TANK_POINTS, tank_risk(SMALL_TANK_POINTS, DIESEL, **sizes, climate=Climate(40), edition=edition)


def vessel(name, fuel, volume, relief_kpa):
    site = make_site(equipment("vessel", name, volume_m3=volume, relief_kpa=relief_kpa))
    return site, VESSEL_POINTS, vessel_risk(VESSEL_POINTS, fuel, volume=volume, relief_kpa=relief_kpa)


def vessel_without_external_fire(name, fuel, volume):
    """The external fire is some 99 % of a vessel's risk, and would hide an error in its leaks and rupture."""
    own = {"frequencies": "external_fire=0", "frequency_source": "Left out"}
    site = make_site(equipment("vessel", name, volume_m3=volume, relief_kpa=1600, **own))
    return site, VESSEL_POINTS, vessel_risk(VESSEL_POINTS, fuel, volume=volume, relief_kpa=1600, external_fire=0)


def gas_pipe(name, gas, bore_mm, gauge_kpa, shutoff_s):
    source = pipe((-50, 0), (50, 0), substance=name, diameter_mm=bore_mm, pressure_kpa=gauge_kpa, shutoff_s=shutoff_s)
    sizes = {"length": 100, "bore_mm": bore_mm, "gauge_kpa": gauge_kpa, "shutoff_s": shutoff_s}
    return make_site(source), PIPE_POINTS, pipe_risk(PIPE_POINTS, gas, **sizes, density=GAS_DENSITY[gas, gauge_kpa])


CASES = {
    "gasoline tank": lambda: gasoline_tank("533"),
    "gasoline tank, 404": lambda: gasoline_tank("404"),
    "diesel tank": lambda: diesel_tank("533"),
    "diesel tank, 404": lambda: diesel_tank("404"),
    "butane vessel": lambda: vessel("butane", BUTANE, 100, 1600),
    "propane vessel": lambda: vessel("propane", PROPANE, 25, 1800),
    "butane vessel, no external fire": lambda: vessel_without_external_fire("butane", BUTANE, 100),
    "propane vessel, no external fire": lambda: vessel_without_external_fire("propane", PROPANE, 25),
    "methane pipe": lambda: gas_pipe("methane", METHANE, 100, 600, 300),
    "methane pipe, 5.4 MPa": lambda: gas_pipe("methane", METHANE, 200, 5400, 120),
    "hydrogen pipe": lambda: gas_pipe("hydrogen", HYDROGEN, 80, 2000, 120),
}


@cache
def case(name):
    return CASES[name]()


@pytest.mark.parametrize("name", CASES)
def test_the_direct_sum_agrees_with_the_reference(name):
    site, points, expected = case(name)
    assert direct_risk(site, points) == near(expected, rel=0.005)


@pytest.mark.parametrize("name", CASES)
def test_the_field_agrees_with_the_reference(name):
    site, points, expected = case(name)
    assert field_of(site).at(*np.array(points, dtype=float).T) == pytest.approx(expected, rel=0.01, abs=1e-12)


@pytest.mark.parametrize(
    ("key", "name"),
    [
        (("tank", "533"), "gasoline tank"),
        (("tank", "404"), "gasoline tank, 404"),
        (("vessel", "533"), "butane vessel"),
        (("pipe", "533"), "methane pipe"),
    ],
)
def test_the_figures_of_gisrisk_verify_are_the_references(key, name):
    _, points, expected = case(name)
    printed = {point: float(f"{risk:.3e}") for point, risk in zip(points, expected, strict=True) if risk > 1e-12}
    assert {point: float(figure) for point, figure in cross_check.reference_risks()[key].items()} == printed


@pytest.mark.parametrize("a", [1.5, 4, 13])
@pytest.mark.parametrize("b", [1.01, 1.5, 3, 30])
@pytest.mark.parametrize("sine", [0, 0.45, 0.9])
def test_the_reference_integrates_to_the_printed_view_factor(a, b, sine):
    tilt = asin(sine)
    far, close = (sqrt(a**2 + x**2 - 2 * a * x * sin(tilt)) for x in (b + 1, b - 1))  # П3.57.2, П3.57.3
    c = sqrt(1 + (b**2 - 1) * cos(tilt) ** 2)
    d, e, f = sqrt((b - 1) / (b + 1)), a * cos(tilt) / (b - a * sine), sqrt(b**2 - 1)
    sides = (atan((a * b - f**2 * sine) / (f * c)) + atan(f * sine / c)) / c
    top = atan(far * d / close) / (far * close)
    vertical = -e * atan(d) + e * (a**2 + (b + 1) ** 2 - 2 * b * (1 + a * sine)) * top + cos(tilt) * sides  # П3.55
    horizontal = atan(1 / d) + sine * sides - (a**2 + (b + 1) ** 2 - 2 * (b + 1 + a * b * sine)) * top  # П3.56
    assert view_factor(a, b, tilt) == near(sqrt(vertical**2 + horizontal**2) / pi, rel=1e-5)


def test_the_reference_imports_nothing_from_gisrisk():
    imported = set()
    for path in (Path(__file__).parent / "reference").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and node.level != 1:
                imported.add("." * node.level + (node.module or ""))
    assert {name.partition(".")[0] for name in imported} == {"dataclasses", "math", "numpy", "scipy"}
