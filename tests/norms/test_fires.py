"""The tables and figures of appendices 3 and 4, typed again from the order."""

import itertools

import pytest

from gisrisk.norms import fires


def test_regimes_of_table_p3_3():
    printed = ["1123", "1234", "2345", "3456"]
    for sensitivity, congestion in itertools.product(range(1, 5), repeat=2):
        assert fires.REGIME[sensitivity][congestion] == int(printed[sensitivity - 1][congestion - 1])


@pytest.mark.parametrize(
    ("fuel", "printed"),
    [
        ("lng", "220 180 150 130 120 0.08"),
        ("hydrogen", "80 63 50 43 40 0.17"),
        ("lpg", "80 63 50 43 40 0.1"),
        ("gasoline", "60 47 35 28 25 0.06"),
        ("diesel", "40 32 25 21 18 0.04"),
    ],
)
def test_flames_of_table_p3_4(fuel, printed):
    assert fires.FLAME_DIAMETERS_M == (10, 20, 30, 40, 50)
    assert [*fires.EMISSIVE_POWER[fuel], fires.BURNING_RATE[fuel]] == [float(cell) for cell in printed.split()]


def test_jets_of_paragraphs_42_and_43():
    assert fires.JET_COEFFICIENT == {"gas": 12.5, "vapour": 13.5, "liquid": 15}
    assert (fires.HORIZONTAL_JET_PROBABILITY, fires.JET_SECTOR_DEG) == (0.67, 30)
    assert (fires.JET_HALO_LENGTHS, fires.JET_HALO_KW_M2) == (1.5, 10)
    assert fires.JET_EMISSIVE_POWER == 200
    assert fires.HYDROGEN_JET_EMISSIVE_POWER == {"gas": 33, "vapour": 33, "liquid": 80}
    assert (fires.JET_HOLE_MM, fires.LIQUID_JET_SECTION) == (100, 0.2)


def test_fireballs_of_paragraphs_28_and_34():
    assert fires.FIREBALL_EMISSIVE_POWER == 350
    assert fires.CRYOGENIC_FIREBALL_EMISSIVE_POWER == {"lng": 450, "hydrogen": 330}
    assert fires.BLEVE_HEAT_CAPACITY_J_KGK == 2000


def test_probits_of_heat():
    assert fires.THERMAL_PROBIT == {"order": -12.8, "rostekhnadzor": -14.9}
    assert fires.THERMAL_PROBIT["order"] + fires.CLOTHING_PROBIT_SHIFT == pytest.approx(-13.65)


def test_levels_of_tables_p4_1_and_p4_4():
    assert fires.HAZARD_LEVELS["overpressure"][::-1] == (100, 53, 28, 12, 5, 3)
    assert fires.HAZARD_LEVELS["heat_flux"] == (1.4, 5.0, 7.0, 10.5)


def test_our_own_choices_are_those_of_the_manual():
    curve = dict(zip(fires.OVERTOPPING_WALL_RATIOS, fires.OVERTOPPING_SHARES, strict=True))
    assert curve == {0: 0.61, 0.1429: 0.5071, 0.321: 0.38, 1: 0}
    assert fires.VENT_FIRE_M2 == 5
    assert fires.HAZARD_LEVELS["lethality"] == (0.01, 0.5, 0.9)
