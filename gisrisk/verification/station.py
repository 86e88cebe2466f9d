"""A published calculation for an oil pumping station, under edition 404. Its chances of death are not targets."""

from collections.abc import Iterator

from gisrisk.site.declaration import Label
from gisrisk.verification import common
from gisrisk.verification.checks import Case, Check, of

_BUND_M2 = 3201
_IN_BUND = Label("pool in the bund", "пролив в обваловании")


def _checks() -> Iterator[Check]:
    # The two tanks and the pipe in one bund.
    group = [each for each in common.scenarios_of(common.example("station")) if "A" in each.source.name]

    def total(*fires: str, beyond_bund: bool, source: str = "") -> float:
        chosen = (each for each in group if each.fire in fires and source in each.source.name)
        return sum(each.frequency for each in chosen if (each.quantities["pool_area_m2"] > _BUND_M2) == beyond_bund)

    for event, where, mass, radius in (
        ("leak_100mm", _IN_BUND, "8219", "70"),
        ("rupture", common.RUPTURE, "144866", "181"),
    ):
        quantities = next(each.quantities for each in group if (each.event, each.fire) == (event, "flash_fire"))
        yield Check(of(common.CLOUD_MASS, where), mass, quantities["cloud_kg"])
        yield Check(of(common.CLOUD_RADIUS, where), radius, quantities["flammable_radius_m"])
    yield Check(of(common.POOL_AREA, common.RUPTURE), "56400", quantities["pool_area_m2"], relative=1e-6)

    alone = Label("one tank's surface fire that does not spread", "пожар по поверхности одного резервуара")
    yield Check(of(common.FREQUENCY, alone), "8.978e-5", total("surface_fire", beyond_bund=False, source="Tank A1"))
    for fire, inside, beyond in (("flash_fire", "6.975e-7", "7.68e-8"), ("explosion", "4.023e-7", "1.152e-7")):
        yield Check(of(common.FREQUENCY, _IN_BUND, common.FIRES[fire]), inside, total(fire, beyond_bund=False))
        yield Check(of(common.FREQUENCY, common.RUPTURE, common.FIRES[fire]), beyond, total(fire, beyond_bund=True))
    yield Check(
        of(common.FREQUENCY, Label("fire over the whole group", "пожар всей группы")),
        "3.04e-5",
        total("pool_fire", "bund_fire", beyond_bund=False),
        misprint="2.569e-5",
        note=Label(
            "It counts the spread from one tank of two.", "Учтён переход огня лишь от одного резервуара из двух."
        ),
    )
    yield Check(
        of(common.FREQUENCY, common.RUPTURE, common.FIRES["pool_fire"]),
        "3.728e-6",
        total("pool_fire", beyond_bund=True),
        misprint="1.491e-5",
        note=Label("That is four times what its tree gives.", "Это вчетверо больше, чем даёт его дерево событий."),
    )


CASE = Case(
    "station",
    Label("Oil pumping station", "Нефтеперекачивающая станция"),
    Label(
        "«Расчет индивидуального и социального пожарного риска на территории нефтеперекачивающей станции». "
        "Edition 404.",
        "«Расчет индивидуального и социального пожарного риска на территории нефтеперекачивающей станции». "
        "Приказ № 404.",
    ),
    _checks,
)
