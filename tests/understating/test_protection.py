"""No protection ever raises the risk."""

from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.field.random_sites import random_site, random_walled_farm, random_walled_gas_plant
from tests.sites import barrier, bund, by_branch, direct_risk, equipment, make_site, near, tank

POINTS = np.random.default_rng(0).normal(0, 45, (400, 2))
CHANCES = st.integers(0, 100).map(lambda percent: percent / 100)


@settings(max_examples=6)
@given(st.integers(0, 10**6), st.sampled_from([random_walled_farm, random_walled_gas_plant]))
def test_another_barrier_never_raises_the_risk(seed, draw):
    site = random_site(seed, draw)
    risks = [
        direct_risk(replace(site, layers=site.layers | {"barriers": site.layers["barriers"][:n]}), POINTS[:15])
        for n in range(4)
    ]
    assert (np.diff(risks, axis=0) <= 1e-9 * risks[0]).all()


def test_a_barrier_stops_neither_flame_nor_blast():
    fence = barrier((-40, -500), (-40, 500), height_m=30)
    points = [(-60, 0), (-400, 0)]
    assert direct_risk(make_site(tank(), fence), points)[1] == near(direct_risk(make_site(tank()), points)[1])
    assert (
        direct_risk(make_site(tank(), fence), points)[0]
        > by_branch(make_site(tank()))["rupture", "pool_fire"].frequency
    )


def test_a_barrier_helps_in_proportion_to_its_reliability_however_it_is_cut():
    def risk(*barriers):
        return direct_risk(
            make_site(tank(substance="fuel_oil", frequencies="rupture=0"), bund(), *barriers), [(0, 28)]
        )[0]

    ends = (-90, 25), (90, 25)
    bare, walled = risk(), risk(barrier(*ends))
    assert walled < bare / 10
    assert risk(barrier(*ends, reliability=0.7)) == near(0.3 * bare + 0.7 * walled)
    assert risk(barrier(ends[0], (1, 25)), barrier(ends[1], (-3, 25))) == near(walled, 0.01)


@settings(max_examples=8)
@given(CHANCES, CHANCES, st.sampled_from(["gasoline", "fuel_oil"]), st.sampled_from(["fixed", "floating"]))
def test_better_cooling_never_raises_the_risk(first, second, substance, roof):
    def risk(cooling):
        tanks = (tank(east, 0, cooling=cooling, substance=substance, roof=roof) for east in (-18, 18))
        vessel = equipment("vessel", "propane", 90, 0, volume_m3=5, cooling=cooling)
        return direct_risk(make_site(*tanks, vessel, bund(60, 24), method={"escalation": True}), POINTS)

    assert (risk(max(first, second)) <= risk(min(first, second)) * (1 + 1e-9)).all()
