import math

import numpy as np
import pytest
import shapely
from scipy.integrate import quad
from scipy.stats import norm

from gisrisk.field import direct
from gisrisk.footprints.footprint import Footprint, PointSource
from gisrisk.footprints.severity import lethal_area_m2
from gisrisk.footprints.shape import Shape
from gisrisk.footprints.surroundings import Surroundings
from gisrisk.report.sections.fields import plotted
from gisrisk.scenarios.build import build_scenarios
from gisrisk.scenarios.outcomes.profiles import Fireball, JetHalo
from gisrisk.site.features import Equipment
from tests.sites import equipment, make_site, tank

VESSEL = Equipment(
    name="V", geometry=shapely.Point(0, 0), kind="vessel", substance="lpg", volume_m3=8.5, pressure_kpa=1600
)


@pytest.mark.parametrize("source", [VESSEL, tank(), equipment("pump", "diesel", diameter_mm=150, pressure_kpa=1000)])
def test_the_lethal_area_is_the_sum_of_the_probability_of_fatality_over_rings(source):
    radii_m = np.geomspace(0.01, 3000, 3000)
    for scenario in build_scenarios(make_site(source))[0]:
        probabilities = direct.lethality(scenario.footprint, Surroundings(), radii_m, 0 * radii_m)
        expected = np.trapezoid(2 * math.pi * radii_m * probabilities, radii_m)
        assert lethal_area_m2(scenario.footprint) == pytest.approx(expected, rel=0.05), (scenario.event, scenario.fire)


def test_the_lethal_area_of_a_vertical_jet_counts_the_ground_under_its_flame():
    site = make_site(equipment("vessel", "butane", volume_m3=50, pressure_kpa=300))
    jets = [each for each in build_scenarios(site)[0] if (each.event, each.fire) == ("leak_100mm", "vertical_jet")]
    liquid = max(jets, key=lambda jet: jet.quantities["flame_length_m"])
    assert liquid.quantities["flame_length_m"] == pytest.approx(15 * 60.6**0.4, rel=0.01)
    # 398 m² is from a second implementation. Rings measured from the flame's axis, not its edge, give 105 m².
    assert lethal_area_m2(liquid.footprint) == pytest.approx(398, rel=0.01)


def test_a_round_cloud_is_plotted_before_a_longer_jet():
    flashes = [each for each in build_scenarios(make_site(VESSEL))[0] if each.fire == "flash_fire"]
    worst, *_, least = plotted(flashes)
    assert max(each.quantities.get("flame_length_m", 0) for each in flashes) > worst.quantities["flammable_radius_m"]
    assert (worst.event, least.event) == ("rupture", "leak_5mm")


def test_the_lethal_area_of_a_harmless_halo_is_its_jets_sector():
    halo = PointSource(1.0, Shape(0, 0, 6), Shape(0, 0), JetHalo(9, 1e-3, -12.8))
    assert lethal_area_m2(Footprint((halo,), sector_deg=30)) == pytest.approx(3 * math.pi)


def test_the_lethal_area_of_a_fireball():
    diameter_m, duration_s = 6.48 * 1e4**0.325, 0.92 * 1e4**0.303

    def ring_m(distance_m):
        slant_m = math.hypot(diameter_m, distance_m)
        flux = 350 * (diameter_m / 2 / slant_m) ** 2 * math.exp(-7e-4 * (slant_m - diameter_m / 2))
        return 2 * math.pi * distance_m * norm.cdf(-17.8 + 2.56 * math.log(duration_s * flux ** (4 / 3)))

    ball = PointSource(1.0, None, Shape(0, 0), Fireball(1e4, 350, -12.8))
    assert lethal_area_m2(Footprint((ball,))) == pytest.approx(quad(ring_m, 0, 2000)[0], rel=0.01)
