"""The integral model, against hand calculations and against the balances that it solves."""

import pytest
import shapely
from scipy.integrate import solve_ivp
from shapely import affinity

from tests.buildings.made_up import from_next_door, load, remarks, room, worst
from tests.sites import near


def burning(fire_load=None, **fields):
    hall = room(**{"height_m": 4, "fire_load": "L", "evacuation_s": 60} | fields)
    return hall, fire_load or load()


def test_each_factor_by_hand():
    # V = 640, z = 0.425 e^0.595 = 0.77054, B = 0.353 × 640 / 8.82 = 25.6145, A = 1.575e-6, n = 3.
    # t = (B/A × x)^(1/3), where x is:
    logarithms = {
        "temperature_s": 0.163116,  # ln(1 + 40 / (293 z))
        "visibility_s": 0.057493,  # −ln(1 − 640 ln 15.75 / (20 B × 80 z))
        "o2_s": 0.192547,  # −ln(1 − 0.044 / ((1.4 B / 640 + 0.27) z))
        "co_s": 2.81964,  # −ln(1 − 640 × 1.16e-3 / (0.04 B z))
        "hcl_s": 0.132733,  # −ln(1 − 640 × 23e-6 / (0.006 B z))
    }
    found = worst(*burning())
    expected = {name: near((25.6145 / 1.575e-6 * x) ** (1 / 3), 1e-4) for name, x in logarithms.items()}
    assert {name: found.quantities[name] for name in logarithms} == expected
    assert "co2_s" not in found.quantities  # 640 × 0.09 / (1.3 B z) is over 1: it is never reached.
    assert (found.factor, found.quantities["blocking_s"]) == ("visibility", expected["visibility_s"])


@pytest.mark.parametrize(
    ("fields", "area_m2"),
    [({}, lambda t: 3.15 * (0.01 * t) ** 2), ({"strip_m": 2}, lambda t: 0.04 * t), ({"pool_area_m2": 4}, lambda t: 4)],
    ids=["circle", "strip", "pool"],
)
def test_each_limit_is_met_when_the_balances_of_heat_and_mass_say(fields, area_m2):
    def change(t, state):
        # The heat drives gas out at constant pressure, and with it a share of all that the room holds.
        burnt = 0.015 * area_m2(t) / 640
        expelled = burnt * 0.7 * 0.9 * 14e6 / (1000 * 353)
        return [
            burnt * made - expelled * held
            for made, held in zip((0, -1.4, 80, 4, 0.04, 0.006, 0.001), state, strict=True)
        ]

    start = [353 / 293, 0.27, 0, 0, 0, 0, 0]
    state_at = solve_ivp(change, (0, 3000), start, rtol=1e-9, atol=1e-14, dense_output=True).sol
    quantities = worst(*burning(load(co2_kg_kg=4, hcn_kg_kg=0.001), **fields)).quantities
    assert (353 / state_at(quantities["temperature_s"])[0] - 293) * 0.77054 == near(60 - 20, 1e-4)
    changes = {"o2": -0.044, "visibility": 2.75684 / 20, "co2": 0.09, "co": 1.16e-3, "hcl": 23e-6, "hcn": 5.26e-6}
    for index, (name, limit) in enumerate(changes.items(), 1):
        assert (state_at(quantities[f"{name}_s"])[index] - start[index]) * 0.77054 == near(limit, 1e-4)


def test_a_platform_lifts_heads_into_the_smoke():
    # h = 4 m, which is the ceiling: z = e^1.4.
    assert worst(*burning(platform_m=2.3)).quantities["z"] == near(4.0552)
    assert "above the ceiling" in remarks(*burning(platform_m=2.4))


def test_a_turned_room_far_from_the_origin_keeps_its_sizes():
    outline = affinity.translate(affinity.rotate(shapely.box(0, 0, 20, 3), 33), 7_460_000, 6_130_000)
    found = worst(*burning(geometry=outline, jet_length_m=1.6))
    assert (found.factor, found.quantities["least_size_m"]) == ("jet", near(3))


@pytest.mark.parametrize(
    ("fields", "words"), [({"height_m": 6.1}, "over 6 m high"), ({"height_m": 3.9}, "differ 5.1 times")]
)
def test_a_room_beyond_the_model_gets_a_warning(fields, words):
    assert words in remarks(*burning(**fields), errors=False)
    assert [remarks(*burning(height_m=height_m), errors=False) for height_m in (4, 6)] == ["", ""]


@pytest.mark.parametrize(
    ("fields", "visibility_m"),
    [
        ({"bounds": (0, 0, 9.99, 10)}, 5),
        ({"bounds": (6.4, 0, 16.4, 10)}, 20),  # In binary, its area is a little under 100 m².
        ({"notice_type": 2}, 20),
        ({"warning": True}, 20),
        ({"warning": True, "notice_type": 2}, 10),
        ({"warning": True, "notice_type": 5, "open_view": True}, 20),
    ],
)
def test_the_least_visibility_is_that_of_a_warning_that_fails(fields, visibility_m):
    assert worst(*burning(alarm=True, **fields)).quantities["least_visibility_m"] == visibility_m


def test_a_small_room_is_blocked_when_the_large_one_that_burns_is():
    found = from_next_door({"blocking_s": None, "height_m": 4, "fire_load": "L"}, {}, load())
    assert (found.blocking_method, found.quantities["least_visibility_m"]) == ("burning_room", 20)
    assert found.quantities["blocking_s"] == near((25.6145 / 1.575e-6 * 0.057493) ** (1 / 3), 1e-4)
