import math

import pytest

from tests.scenarios.made_up import FLASHING, found_in, frequencies_of
from tests.sites import equipment, near, pipe


def test_what_does_not_flash_spreads_and_evaporates():
    # The flow caps the leak at 3 m³, or 2,400 kg. Its pool gives off 1e-6 × √100 × 101.325 kg/(m² s) for an hour.
    line = pipe(
        (0, 0), (1e-9, 1), substance="round", temperature_c=120, pressure_kpa=110, flow_m3h=36, flow_limited=True
    )
    tree = {"event": "leak_100mm", "branches": [{"chance": 0.5, "fire": fire} for fire in ("pool_fire", "explosion")]}
    found, pool_m2 = found_in(line, trees=[tree]), 20 * 3 * (1 - FLASHING)
    assert found["leak_100mm", "pool_fire"].quantities["pool_area_m2"] == near(pool_m2)
    assert found["leak_100mm", "explosion"].quantities["cloud_kg"] == near(2400 * FLASHING + 3.6477 * pool_m2)


@pytest.mark.parametrize(("pressure_kpa", "is_jet"), [(0, False), (0.0005, True)])
@pytest.mark.parametrize("kind", ["tanker", "cryogenic_tank"])
def test_a_jet_needs_some_pressure(kind, pressure_kpa, is_jet):
    substance = "round" if kind == "tanker" else "lng"
    stock = equipment(kind, substance, volume_m3=0.002, level_m=1, pressure_kpa=pressure_kpa, frequencies="leak_25mm=1")
    assert ("vertical_jet" in frequencies_of("leak_25mm", stock, method={"liquid_jet": True})) == is_jet


@pytest.mark.parametrize(("event", "is_jet"), [("leak_100mm", True), ("leak_101mm", False)])
def test_a_little_pressure_makes_a_jet_of_liquefied_gas_from_holes_up_to_100_mm(event, is_jet):
    stock = equipment("cryogenic_tank", "lng", volume_m3=1, pressure_kpa=10, frequencies=f"{event}=1e-4")
    assert ("vertical_jet" in frequencies_of(event, stock)) == is_jet


@pytest.mark.parametrize(("section", "is_jet"), [(0.199, True), (0.201, False)])
def test_a_liquid_makes_no_jet_from_a_hole_over_a_fifth_of_its_pipe(section, is_jet):
    line = pipe((0, 0), (9, 0), diameter_mm=50 / math.sqrt(section))
    assert ("vertical_jet" in frequencies_of("leak_50mm", line, method={"liquid_jet": True})) == is_jet
