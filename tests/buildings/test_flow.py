"""Hand calculations by table П5.1. A person covers 0.125 m²."""

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from tests.buildings.made_up import SYSTEMS, door, remarks, room, route, studied, worst
from tests.sites import near

HALL = room(blocking_s=300)


def evacuation_s(*features):
    return worst(*features).quantities["evacuation_s"]


def test_one_aisle():
    # D = 24 × 0.125 / (20 × 1) = 0.15, so v = 70 m/min; q = 10 passes the door.
    assert evacuation_s(HALL, route("a", 1, (0, 5), (20, 5), people=24), door("d", 1, 20, 5)) == near(60 * 20 / 70)


def test_a_merge():
    # D = 0.1 (v = 80, q = 8) and 0.2 (v = 60, q = 12). Together q = (8 × 1 + 12 × 2) / 2 = 16, so v = 40.
    aisles = route("a", 1, (0, 5), (10, 5), people=8), route("b", 2, (10, 0), (10, 5), people=16)
    (risk,) = studied(HALL, *aisles, route("c", 2, (10, 5), (20, 5)), door("d", 2, 20, 5))
    assert [(each.route.name, each.time_s) for each in risk.passages] == [("a", near(7.5)), ("c", near(15)), ("d", 0)]
    assert [(each.quantities["people"], each.quantities.get("density")) for each in risk.passages[:2]] == [
        (8, 0.1),
        (24, None),
    ]
    assert risk.exposures[0].quantities["evacuation_s"] == near(22.5)


def test_a_queue_at_a_door():
    # D = 0.2: v = 60, q = 12. The door would need 12 × 2 / 1.2 = 20 > 19.6, and jams to 2.5 + 3.75 × 1.2 = 7.
    (risk,) = studied(HALL, route("a", 2, (0, 5), (20, 5), people=64), door("d", 1.2, 20, 5))
    quantities = risk.passages[0].quantities
    assert quantities["queue_delay_s"] == near(60 * 8 * (1 / 8.4 - 1 / 24))
    assert quantities["time_s"] == near(20 + 37.142857) == quantities["queue_lasts_s"]


def test_a_queue_where_flows_merge_holds_both_and_slows_the_way_beyond():
    # q = (8 + 24) / 1 > 16.5, so the corridor runs at q = 13.5, v = 15.
    aisles = route("a", 1, (0, 5), (10, 5), people=8), route("b", 2, (10, 0), (10, 5), people=16)
    found = evacuation_s(HALL, *aisles, route("c", 1, (10, 5), (20, 5)), door("d", 1, 20, 5))
    assert found == near(7.5 + 60 * 3 * (1 / 13.5 - 1 / 32) + 40)


@pytest.mark.parametrize(
    ("inner_m", "time_s"),
    [
        # It jams, and lets 8.4 m²/min through: q = 4.2 and v = 100 in the corridor, and q = 10.5 at the exit.
        (1.2, 20 + 60 * 8 * (1 / 8.4 - 1 / 24) + 6),
        # It lets all 24 m²/min through: v = 60 in the corridor, and the exit jams to 5.5 × 0.8 = 4.4 m²/min.
        (1.3, 20 + 10 + 60 * 8 * (1 / 4.4 - 1 / 24)),
    ],
)
def test_a_narrow_inner_door_may_spare_the_exit_a_worse_queue(inner_m, time_s):
    aisle, corridor = route("a", 2, (0, 5), (20, 5), people=64), route("c", 2, (20.2, 5), (30.2, 5))
    assert evacuation_s(HALL, aisle, door("i", inner_m, 20, 5), corridor, door("e", 0.8, 30.2, 5)) == near(time_s)


def test_the_greatest_intensity_itself_makes_no_queue():
    # D = 0.5: v = 33 and q = 16.5, which a corridor as wide just takes.
    ways = route("a", 1, (0, 5), (10, 5), people=40), route("b", 1, (10, 5), (20, 5))
    assert evacuation_s(HALL, *ways, door("d", 1, 20, 5)) == near(60 * 20 / 33)


def test_a_sections_working_is_that_of_its_slower_flow():
    # The second has D = 0.01 of its own, at 100 m/min; with the first's q = 8, it has q = 9 and v = 75.
    ways = route("a", 1, (0, 5), (7.5, 5), people=6), route("b", 1, (7.5, 5), (20, 5), people=1)
    (risk,) = studied(HALL, *ways, door("d", 1, 20, 5))
    assert [each.quantities.get("speed_m_min") for each in risk.passages] == [80, near(75), None]


def test_people_who_start_on_a_later_section_join_its_flow():
    # Each has D = 0.1 and q = 8, so the second runs at q = 16, v = 40.
    ways = route("a", 1, (0, 5), (10, 5), people=8), route("b", 1, (10, 5), (20, 5), people=8)
    assert evacuation_s(HALL, *ways, door("d", 1, 20, 5)) == near(7.5 + 15)


@pytest.mark.parametrize(("floor", "kind", "speed"), [(2, "stairs_down", 96.666667), (0, "stairs_up", 40)])
def test_stairs_join_floors_that_lie_over_each_other(floor, kind, speed):
    # q = 8 on the stairs. The ground floor has an aisle in the very same place, which is no part of this route.
    rooms = room("Other", floor=floor, building="B", blocking_s=300), room(building="B", blocking_s=300)
    ways = (
        route("a", 1, (0, 5), (10, 5), people=8, floor=floor),
        route("s", 1, (10, 5), (20, 5), kind=kind, floor=floor, length_m=12),
        route("ground", 1, (0, 5), (10, 5), people=8),
        route("on", 1, (10, 5), (20, 5)),
        door("d", 1, 20, 5),
    )
    found = [risk.exposures[0].quantities["evacuation_s"] for risk in studied(*rooms, *ways)]
    assert found == [near(7.5 + 60 * 12 / speed), near(15)]


AISLE = route("a", 1, (0, 5), (10, 5), people=8)
ACROSS = route("a", 1, (0, 5), (20, 5), people=8)


@pytest.mark.parametrize(
    ("ways", "words"),
    [
        ([], "No escape route runs through"),
        ([AISLE], "feature a: At 10.0, 5.0 on floor 1, the route stops short"),
        (
            [AISLE, route("b", 1, (10.3, 5), (21, 5), people=1)],
            "At 10.0, 5.0 on floor 1, the route has a gap of 0.30 m",
        ),
        ([AISLE, route("b", 1, (10, 1), (10, 11), people=1)], 'meets "b" away from its start'),
        ([AISLE, route("b", 1, (21, 5), (10, 5))], "both are drawn towards the exit"),
        ([AISLE, route("b", 1, (10, 5), (9, 9), (0, 5))], 'loop through "a", "b"'),
        ([AISLE, route("b", 1, (10, 5), (21, 5)), route("c", 1, (10, 5), (10, 11))], 'forks into "b" and "c"'),
        ([route("a", 1, (0, 5), (21, 5))], "Nobody starts on this section"),
        ([route("a", 1, (0, 5), (21, 5), people=1, floor=2)], "on floor 2, the route stops short"),
        ([route("a", 0.6, (0, 5), (21, 5), people=1)], "narrower than 0.7 m"),
        ([door("d", 1, 20, 5, people=3)], "Nobody starts in a doorway"),
        ([AISLE, route("b", 1, (10.055, 5), (21, 5), people=1)], 'a gap of 0.05 m before "b"'),
        ([AISLE, route("b", 1, (11.1, 5), (21, 5), people=1)], "stops short"),
        (
            [AISLE, *(route(name, 1, (x, 5), (x, 11), people=1) for name, x in (("b", 10.9), ("c", 10.3)))],
            '0.30 m before "c"',
        ),
        ([ACROSS, door("d", 1, 20, 5), route("b", 1, (20.5, 5), (30, 5), people=1)], 'a gap of 0.30 m before "b"'),
        ([route("a", 1, (0, 5), (19.9, 5), people=1)], "stops short"),
        ([AISLE.model_copy(update={"exit": True}), route("b", 1, (10, 5), (21, 5))], "marked as an exit, but goes on"),
        (
            [AISLE.model_copy(update={"geometry": shapely.MultiLineString([[(0, 5), (9, 5)], [(21, 5), (9, 5)]])})],
            "pieces that don't join",
        ),
        (
            [route("a", 1, (0, 5), (21, 5), people=1), route("b", 1, (21, 0), (21, 9), people=1)],
            'meets "b" away from its start',
        ),
    ],
)
def test_a_route_that_cannot_be_walked_is_refused_with_its_place(ways, words):
    assert words in remarks(HALL, *ways)


def test_a_route_may_end_in_a_safe_zone():
    assert evacuation_s(HALL, AISLE.model_copy(update={"exit": True})) == near(7.5)


@pytest.mark.parametrize(
    ("ways", "words"),
    [
        ([route("a", 1, (0, 5), (21, 5), people=1)], "ends with no door"),
        ([ACROSS, route("d", 1, (20, 5), (22.1, 5), kind="door")], "drawn 2.1 m long"),
        ([ACROSS, door("d", 1, 20, 5, length_m=0.8)], "over 0.7 m is a level way"),
        ([route("a", 1, (0, 5), (20, 5), people=8, length_m=17.9), door("d", 1, 20, 5)], "taken as 17.9 m long"),
        ([route("a", 2, (0, 5), (20, 5), people=328), door("d", 1, 20, 5)], "cover 41 m², and it has only 40 m²"),
        ([route("a", 1, (5, 5), (20, 5), people=8), door("d", 1, 20, 5)], "15 m long, but a corner is 21 m"),
        ([route("a", 1, (0, 5), (20, 5), people=8, kind="stairs_up"), door("d", 1, 20, 5)], "along the flight"),
    ],
)
def test_a_route_that_may_understate_the_time_gets_a_warning(ways, words):
    (found,) = remarks(HALL, *ways, errors=False).splitlines()
    assert words in found


@pytest.mark.parametrize(
    "ways",
    [
        [route("a", 0.7, (0, 5), (20, 5), people=112), door("d", 0.7, 20, 5, length_m=0.7)],
        [route("a", 1, (0, 5), (20, 5), people=8, length_m=18), route("d", 1, (20, 5), (22, 5), kind="door")],
        [ACROSS, door("d", 1, 20, 5), route("on", 1, (20.2, 5), (30, 5))],
        [ACROSS, route("d", 1, (20, 5), (19.97, 5.1), kind="door")],
        [ACROSS, door("d", 1, 20, 5), route("b", 1, (15, 5.8), (20, 5.8), people=1), door("e", 1, 20, 5.8)],
        [
            AISLE,
            route("b", 1, (10, 5), (20, 5), exit=True),
            route("c", 1, (10, 5.04), (10, 9), people=1, exit=True),
        ],
    ],
    ids=["full", "shortened", "on outdoors", "ends at the wall", "exits side by side", "the nearest start goes on"],
)
def test_a_sound_route_gets_no_remark(ways):
    assert remarks(HALL, *ways) + remarks(HALL, *ways, errors=False) == ""


@pytest.mark.parametrize(("gap_m", "is_wall"), [(0.55, True), (0.65, False)])
def test_a_wall_between_rooms_is_not_outdoors(gap_m, is_wall):
    other = room("S", (20 + gap_m, 0, 30, 10), evacuation_s=9, blocking_s=300)
    assert ("stops short" in remarks(HALL, other, ACROSS, door("d", 1, 20, 5))) == is_wall


def test_routes_without_rooms_get_one_warning():
    (found,) = remarks(ACROSS, door("d", 1, 20, 5), errors=False).splitlines()
    assert "There are no rooms" in found


@given(
    people=st.integers(1, 300),
    widths=st.lists(st.floats(0.7, 4), min_size=2, max_size=2).map(sorted),
    # Blocked before people set off, formula 8 favours a slow escape for its greater scatter, by up to 0.04 %.
    blockings=st.lists(st.integers(9, 600), min_size=2, max_size=2).map(sorted),
    response_s=st.integers(0, 200),
    statistical=st.booleans(),
)
def test_wider_exits_and_longer_blocking_times_never_raise_the_risk(people, widths, blockings, response_s, statistical):
    def risk(width_m, blocking_s):
        hall = room(blocking_s=blocking_s, response_s=response_s, category="d", statistical=statistical, **SYSTEMS)
        aisles = route("a", 2, (0, 5), (20, 5), people=people), route("b", 1, (20, 0), (20, 5), people=5)
        return studied(hall, *aisles, door("d", width_m, 20, 5))[0].risk

    assert max(risk(widths[1], blockings[0]), risk(widths[0], blockings[1])) <= risk(widths[0], blockings[0]) * 1.000001


def test_a_queue_earns_no_credit_for_the_sprinklers():
    # With the wide door people are out in 27 s, before the sprinklers act; with the narrow one, in 64 s.
    hall, aisle = room(blocking_s=300, sprinklers=True, response_s=40), route("a", 2, (0, 5), (20, 5), people=64)
    assert [worst(hall, aisle, door("d", width, 20, 5)).lethality for width in (2, 1.2)] == [near(0.001 * 0.999)] * 2


@pytest.mark.parametrize(("response_s", "judged_s"), [(18.9, None), (19, 12), (64, 57), (64.2, None)])
def test_sprinklers_do_not_count_while_only_a_crowd_keeps_people_in(response_s, judged_s):
    # They set off after 7 s. Alone they would be out in 12 s, and in the crowd they take 57.14 s.
    aisles = route("a", 2, (0, 5), (20, 5), people=64), door("d", 1.2, 20, 5)
    found = worst(room(blocking_s=300, sprinklers=True, response_s=response_s), *aisles)
    assert found.quantities.get("judged_evacuation_s") == (judged_s and near(judged_s))
    assert found.lethality == near(0.001 * 0.999 * (0.1 if response_s < 19 else 1))


def test_nor_does_the_noise_of_binary_fractions_let_them_count():
    # 20.2 − 4.1 + 4.1 is a little over 20.2.
    hall = room(blocking_s=300, sprinklers=True, response_s=20.2, delay_s=4.1)
    assert worst(hall, route("a", 2, (0, 5), (20, 5), people=64), door("d", 1.2, 20, 5)).quantities["p_sprinklers"] == 0


def test_it_is_the_longest_walk_that_the_sprinklers_must_beat():
    ways = AISLE, route("b", 1, (10, 5), (20, 5)), door("d", 1, 20, 5)
    # 7 s to set off, and 12 s along both sections or 6 s along the second.
    assert worst(room(blocking_s=300, sprinklers=True, response_s=16), *ways).quantities["p_sprinklers"] == 0.9
