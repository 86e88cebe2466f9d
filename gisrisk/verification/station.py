"""A published calculation for an oil pumping station, under edition 404, without its probabilities of fatality."""

from collections.abc import Iterator

from gisrisk.verification import common
from gisrisk.verification.checks import Check, of

_BUND_M2 = 3201


def checks() -> Iterator[Check]:
    # The two tanks and the pipe in one bund.
    group = [each for each in common.scenarios_of(common.example("station")) if "A" in each.source.name]

    def total(*fires: str, beyond_bund: bool, source: str = "") -> float:
        chosen = (each for each in group if each.fire in fires and source in each.source.name)
        return sum(each.frequency for each in chosen if (each.quantities["pool_area_m2"] > _BUND_M2) == beyond_bund)

    for event, where, mass, radius in (
        ("leak_100mm", "in_bund", "8219", "70"),
        ("rupture", "rupture", "144866", "181"),
    ):
        quantities = next(each.quantities for each in group if (each.event, each.fire) == (event, "flash_fire"))
        yield Check(of("cloud_mass", where), mass, quantities["cloud_kg"])
        yield Check(of("cloud_radius", where), radius, quantities["flammable_radius_m"])
    yield Check(of("pool_area", "rupture"), "56400", quantities["pool_area_m2"], relative=1e-6)

    alone = total("surface_fire", beyond_bund=False, source="Tank A1")
    yield Check(of("frequency", "one_surface_fire"), "8.978e-5", alone)
    for fire, inside, beyond in (("flash_fire", "6.975e-7", "7.68e-8"), ("explosion", "4.023e-7", "1.152e-7")):
        yield Check(of("frequency", "in_bund", fire), inside, total(fire, beyond_bund=False))
        yield Check(of("frequency", "rupture", fire), beyond, total(fire, beyond_bund=True))
    in_bund, outside = total("pool_fire", "bund_fire", beyond_bund=False), total("pool_fire", beyond_bund=True)
    yield Check(of("frequency", "group_fire"), "3.04e-5", in_bund, misprint="2.569e-5", note="one_of_two")
    yield Check(of("frequency", "rupture", "pool_fire"), "3.728e-6", outside, misprint="1.491e-5", note="four_times")
