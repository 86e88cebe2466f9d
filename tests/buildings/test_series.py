"""Hand calculations by appendix 5, paragraphs 3 to 6. Each series runs straight from 0 to 1000 s."""

import math
from dataclasses import replace

import numpy as np
import pytest

from gisrisk.site.buildings import DeviceFile, Reading
from tests.buildings.made_up import remarks, room, studied
from tests.sites import make_site, near

TIME_S = np.linspace(0, 1000, 101)
CLEAN = {
    "temperature": (20, 20, "C"),
    "visibility": (30, 30, "m"),
    "o2": (209_000, 209_000, "ppm"),
    **dict.fromkeys(("co2", "co", "hcl"), (0, 0, "ppm")),
}
DRY = {"h2o": (1e4, 1e4, "ppm"), "heat_flux": (0, 0, "kW/m2")}


def site_with(places, *rooms, criteria="limits"):
    file = {
        place: {name: Reading(np.linspace(*each[:2], 101), each[2]) for name, each in (CLEAN | changed).items() if each}
        for place, changed in places.items()
    }
    return replace(make_site(*rooms, method={"room_criteria": criteria}), device_files={"f": DeviceFile(TIME_S, file)})


def modelled(**fields):
    return room(**{"device_file": "f", "evacuation_s": 60} | fields)


def blocked(changed, criteria="limits", **fields):
    found = studied(site=site_with({"door": changed}, modelled(**fields), criteria=criteria))[0].exposures[0]
    return found.factor, found.quantities["blocking_s"]


@pytest.mark.parametrize(
    ("changed", "factor", "time_s"),
    [
        ({}, "end_of_series", 1000),
        ({"temperature": (20, 120, "C")}, "temperature", 400),
        (DRY | {"temperature": (20, 120, "C")}, "temperature", 700),
        (DRY | {"temperature": (20, 120, "C"), "h2o": (0, 1e5, "ppm")}, "temperature", 400),
        ({"heat_flux": (0, 10, "kW/m2")}, "heat_flux", 250),
        ({"visibility": (30, 0, "m")}, "visibility", 1000 / 3),
        ({"visibility": (0, 1, "1/m")}, "visibility", 1000 * math.log(15.75) / 20),
        ({"o2": (200_000, 100_000, "ppm")}, "o2", 250),
        ({"o2": (0.276, 0.176, "kg/m3")}, "o2", 500),
        ({"co2": (0, 1e5, "ppm")}, "co2", 525.7),
        ({"co": (0, 2e-3, "kg/m3")}, "co", 580),
        ({"hcl": (0, 10, "ppm")}, "hcl", 600),
        ({"so2": (0, 100, "ppm")}, "so2", 150),
        ({"phosgene": (0, 1, "ppm")}, "phosgene", 1000 * 2.4 / 4.1122),
    ],
)
def test_limits(changed, factor, time_s):
    assert blocked(changed) == (factor, near(time_s, 1e-4))


@pytest.mark.parametrize(
    ("changed", "factor", "minutes"),
    [
        (DRY | {"temperature": (100, 100, "C")}, "heat_dose", 7.9245),
        (
            DRY | {"temperature": (100, 100, "C"), "heat_flux": (3, 3, "kW/m2")},
            "heat_dose",
            1 / (1 / 7.9245 + 1 / 0.52086),
        ),
        ({"temperature": (100, 100, "C")}, "temperature", 0),
        ({"co": (3500, 3500, "ppm"), "hcn": (0, 0, "ppm")}, "toxic_dose", 10),
        ({"co": (3500, 3500, "ppm"), "co2": (5e4, 5e4, "ppm")}, "toxic_dose", 10 / math.e),
        ({"co": (3500, 3500, "ppm"), "hcn": (129, 129, "ppm")}, "toxic_dose", 1 / (0.1 + 20.0855 / 220)),
        ({"co": (4.0754e-3, 4.0754e-3, "kg/m3")}, "toxic_dose", 10),
        ({"hcl": (0, 1000, "ppm"), "so2": (0, 150, "ppm"), "acrolein": (0, 60, "ppm")}, "irritants", 250 / 60),
    ],
)
def test_doses(changed, factor, minutes):
    assert blocked(changed, "doses") == (factor, near(60 * minutes, 1e-4))


def test_hcn_counts_from_the_start_though_it_comes_late():
    site = site_with({"door": {"co": (3500, 3500, "ppm")}}, modelled(), criteria="doses")
    site.device_files["f"].places["door"]["hcn"] = Reading(np.where(TIME_S > 900, 1.0, 0), "ppm")
    assert studied(site=site)[0].exposures[0].quantities["blocking_s"] == near(60 / (0.1 + 1 / 220))


def test_firefighters_clothing():
    found = blocked(DRY | {"temperature": (200, 200, "C")}, "doses", protective_clothing=True)
    assert found == ("heat_dose", near(60 * 2.0233, 1e-4))


def test_each_room_is_blocked_at_its_own_places():
    places = {"hall": {"visibility": (30, 0, "m")}, "stairs 1": {}, "stairs 2": {"temperature": (20, 70, "C")}}
    other = room("S", (20, 0, 40, 10), building="B", fire_frequency=0, evacuation_s=60, devices="Stairs*")
    risks = studied(site=site_with(places, modelled(building="B"), other))
    assert [risk.exposures[0].quantities["blocking_s"] for risk in risks] == [near(1000 / 3), near(800)]


def test_what_a_file_lacks_is_named():
    assert 'the place "door" has no o2' in remarks(site=site_with({"door": {"o2": None}}, modelled()))
    assert 'Did you mean "door"' in remarks(site=site_with({"door": {}}, modelled(devices="dor")))
    assert "lacks HCl" in remarks(site=site_with({"door": {"hcl": None}, "hall": {}}, modelled()), errors=False)
    assert remarks(site=site_with({"door": {}}, modelled(devices="door")), errors=False) == ""
    assert "Simulate for longer" in remarks(site=site_with({"door": {}}, modelled(evacuation_s=900)), errors=False)
