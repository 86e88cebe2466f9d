"""The same site, drawn another way, has the same risk or gets a warning."""

import math

import numpy as np
import pytest
import shapely
from shapely import affinity
from shapely.ops import substring

from gisrisk.site.layers import LAYERS
from tests.understating.random_sources import KINDS, NEIGHBOURS, calculate, falls, random_case, seeds


def seeds_of(count, *kinds):
    return [seed for seed in seeds(count) if KINDS[seed % len(KINDS)] in kinds]


def differ(first, second):
    return (falls(first.total, second.total) | falls(second.total, first.total)).any()


def in_pieces(case, seed, **fields):
    """The site with its line cut in three, and the middle piece drawn backwards."""
    line, cuts = case.parts["source"]["geometry"], np.sort(np.random.default_rng(seed).uniform(0.05, 0.95, 2))
    first, *others = (substring(line, *ends, normalized=True) for ends in ((0, cuts[0]), cuts[::-1], (cuts[1], 1)))
    source = case.parts["source"] | fields
    more = [LAYERS[case.layer](**source | {"name": f"piece {n}", "geometry": each}) for n, each in enumerate(others)]
    return case.but("source", geometry=first, **fields).site(*more)


@pytest.mark.parametrize("seed", seeds(40))
def test_turned_and_moved(seed):
    # A jet from a high hole lands at the nearest wall, and a centred tank has two.
    case, random = random_case(seed).but("source", leak_height_m=None), np.random.default_rng(seed)
    turn, shift = np.exp(2j * np.pi * random.random()), complex(*random.uniform(-7e6, 7e6, 2))
    matrix, moved = (turn.real, -turn.imag, turn.imag, turn.real, shift.real, shift.imag), case
    for part in case.parts.keys() - {"site"}:
        moved = moved.but(part, geometry=affinity.affine_transform(case.parts[part]["geometry"], matrix))
    assert not differ(calculate(case.site()), calculate(moved.site(), NEIGHBOURS * turn + shift)), case


@pytest.mark.parametrize("seed", seeds_of(100, "tank"))
def test_a_tank_as_a_point_or_an_outline(seed):
    case = random_case(seed)
    outline = shapely.Point(0, 0).buffer(case.parts["source"]["diameter_m"] / 2, quad_segs=256)
    assert not differ(calculate(case.site()), calculate(case.but("source", geometry=outline, diameter_m=None).site()))


@pytest.mark.parametrize("seed", seeds_of(40, "vessel", "reactor", "tanker", "cryogenic_tank", "pump", "compressor"))
def test_equipment_as_a_point_or_a_lying_cylinder(seed):
    case = random_case(seed)
    radius_m = math.cbrt(case.parts["source"].get("volume_m3", 1) / (8 * math.pi))
    outline = shapely.box(-4 * radius_m, -radius_m, 4 * radius_m, radius_m)
    assert not differ(calculate(case.site()), calculate(case.but("source", geometry=outline).site()))


@pytest.mark.parametrize("seed", seeds_of(100, "pipe"))
def test_a_pipe_in_pieces(seed):
    case = random_case(seed)
    # With no warning, the pieces' isolines must lie within 1 % of the distance of the whole pipe's.
    whole, pieces = calculate(case.site()), calculate(in_pieces(case, seed), 0.99 * NEIGHBOURS)
    assert "valve_section" in pieces.warned or not falls(whole.total, pieces.total).any(), case

    named = calculate(in_pieces(case, seed, valve_section="A"))
    method = case.parts["site"]["method"] | {"pipe_joints": "open"}
    opened = calculate(in_pieces(case.but("site", method=method), seed))
    assert not differ(whole, named)
    assert not differ(whole, opened)
    assert "valve_section" not in named.warned | opened.warned


@pytest.mark.parametrize("seed", seeds_of(50, "trunk_line"))
def test_a_trunk_line_in_pieces(seed):
    case = random_case(seed)
    assert not differ(calculate(case.site()), calculate(in_pieces(case, seed)))


@pytest.mark.parametrize("seed", seeds_of(50, "tank", "vessel", "pump"))
def test_walls_with_more_corners(seed):
    case = random_case(seed)
    wall = {"geometry": shapely.LineString([(20, -30), (25, 30)]), "height_m": 5}
    bund = {"geometry": shapely.box(-18, -16, 19, 25), "height_m": 1.5}
    case = redrawn = case._replace(parts={"barrier": wall, "bund": bund} | case.parts)
    for part in ("bund", "barrier"):
        redrawn = redrawn.but(part, geometry=case.parts[part]["geometry"].segmentize(7).reverse())
    assert not differ(calculate(case.site()), calculate(redrawn.site())), case
