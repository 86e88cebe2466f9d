"""The outdoor example of the VNIIPO manual (2012), as recomputed by hand in the validation of FireRisks (2020)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from gisrisk.assessment.contributions.explanation import ranked
from gisrisk.footprints.profile import fatality_probability
from gisrisk.physics.fire import flame, radiation
from gisrisk.physics.fire import probits as harm
from gisrisk.physics.release import vapour
from gisrisk.scenarios.build import build_surroundings
from gisrisk.scenarios.outcomes.profiles import CloudBlast, PoolFlame
from gisrisk.site.declaration import Label
from gisrisk.site.features import Zone
from gisrisk.site.site import Site
from gisrisk.verification import common
from gisrisk.verification.checks import Case, Check, of

_SOURCES = {"Tank 1": Label("tank", "резервуар"), "Pipes": Label("pipes", "трубопроводы")}
# Of a pool fire, an explosion and a flash fire.
_FREQUENCIES = {
    ("Tank 1", "leak_25mm"): ("2.4785e-5", "9.47866e-7", "6.3191e-7"),
    ("Tank 1", "leak_100mm"): ("3.37978e-6", "1.29254e-7", "8.61696e-8"),
    ("Tank 1", "rupture"): ("1.8448e-6", "6.912e-8", "4.608e-8"),
    ("Pipes", "leak_12.5mm"): ("1.74622e-5", "6.67814e-7", "4.4521e-7"),
    ("Pipes", "leak_25mm"): ("7.32285e-6", "2.80051e-7", "1.86701e-7"),
    ("Pipes", "leak_50mm"): ("2.92914e-6", "1.1202e-7", "7.46803e-8"),
    ("Pipes", "leak_100mm"): ("1.23925e-6", "4.73933e-8", "3.15955e-8"),
    ("Pipes", "rupture"): ("3.09926e-7", "1.16122e-8", "7.74144e-9"),
}
RISK_AT_3_KM, RISK_TOLERANCE = "7.321e-9", 0.0073


def _checks() -> Iterator[Check]:
    site = common.example("farm")
    scenarios = {(each.source.name, each.event, each.outcome): each for each in common.scenarios_of(site)}
    for (source, event), figures in _FREQUENCIES.items():
        for (outcome, fire), figure in zip(common.FIRES.items(), figures, strict=True):
            quantity = of(common.FREQUENCY, _SOURCES[source], common.event_label(event), fire)
            yield Check(quantity, figure, scenarios[source, event, outcome].frequency)
    yield from _clouds(*(scenarios["Tank 1", event, "explosion"].quantities for event in ("leak_25mm", "rupture")))
    yield from _tank_fire(scenarios["Tank 1", "surface_fire", "tank_fire"].quantities["emissive_power_kw_m2"])
    yield from _blast()
    yield from _teaching_note()
    yield from _village(site)


def _clouds(leak: Mapping[str, float], rupture: Mapping[str, float]) -> Iterator[Check]:
    in_bund = Label("pool in the bund", "пролив в обваловании")
    yield Check(Label("Share that tops the bund", "Доля перелива через обвалование"), "0.38", rupture["overtopping"])
    yield Check(of(common.POOL_AREA, common.RUPTURE), "8.30e4", rupture["pool_area_m2"])
    yield Check(of(common.CLOUD_MASS, in_bund), "9664", leak["cloud_kg"])
    yield Check(of(common.CLOUD_MASS, common.RUPTURE), "114700", rupture["cloud_kg"], relative=0.002)
    yield Check(of(common.CLOUD_RADIUS, in_bund), "101.01", leak["flammable_radius_m"], relative=0.001)
    yield Check(of(common.CLOUD_RADIUS, common.RUPTURE), "228.44", rupture["flammable_radius_m"], relative=0.001)
    yield Check(Label("Speed of the flame, m/s", "Скорость фронта пламени, м/с"), "200", leak["flame_speed_ms"], 0)


def _tank_fire(emissive: float) -> Iterator[Check]:
    density = vapour.vapour_density(95.3, 90)
    fire = PoolFlame(34.2, 0.06, 1.15, density, 0.21, -12.8, emissive)
    _, (length_m,), (tilt_rad,) = fire.silhouette((20.0,))
    vertical, horizontal = radiation.view_factors(length_m / 17.1, 37.1 / 17.1, tilt_rad)
    for quantity, figure, ours in (
        (Label("vapour, kg/m³", "плотность паров, кг/м³"), "3.196", density),
        (Label("u*", "u*"), "10.83", flame.wind_number(20, 0.06, 34.2, density)),
        (Label("flame, m", "длина пламени, м"), "61.13", length_m),
        (Label("tilt, rad", "наклон, рад"), "1.262", tilt_rad),
        (Label("E_f, kW/m²", "E_f, кВт/м²"), "32.06", emissive),
        (Label("F_V", "F_V"), "0.228", vertical),
        (Label("F_H", "F_H"), "0.822", horizontal),
        (Label("F_q", "F_q"), "0.853", np.hypot(vertical, horizontal)),
        (
            Label("flux 20 m downwind, kW/m²", "поток в 20 м по ветру, кВт/м²"),
            "26.96",
            fire.heat_flux_kw_m2(np.array([20.0]), (20.0,)).item(),
        ),
    ):
        yield Check(of(Label("Tank fire in 20 m/s", "Пожар резервуара при 20 м/с"), quantity), figure, float(ours))


def _blast() -> Iterator[Check]:
    pressure_pa, impulse_pa_s = CloudBlast(2 * 9677 * 44e6, 200, None).wave(np.array([231.0]))
    blast = Label("Blast of 9677 kg at 231 m", "Взрыв 9677 кг на 231 м")
    yield Check(of(blast, Label("overpressure, kPa", "давление, кПа")), "18.7", pressure_pa.item() / 1000)
    yield Check(of(blast, Label("impulse, Pa s", "импульс, Па·с")), "1435", impulse_pa_s.item())


def _teaching_note() -> Iterator[Check]:
    least, middle, greatest = np.asarray(harm.thermal_probit(27.287, np.array([17.215, 17.22, 17.225]), -14.9))
    note = Label("teaching note", "учебный пример")
    rounded = Label("The time of 17.22 s is rounded.", "Время 17,22 с округлено.")
    yield Check(of(common.PROBIT, note), "3.6716", middle, absolute=0.00074, note=rounded)
    for time, probit in ((Label("17.215 s", "17,215 с"), least), (Label("17.225 s", "17,225 с"), greatest)):
        yield Check(of(common.LETHALITY, note, time), "0.092", float(fatality_probability(probit)))


def _village(site: Site) -> Iterator[Check]:
    village, *others = site.features(Zone)
    centre, far = village.geometry.centroid, Label("Potential risk at 3 km", "Потенциальный риск в 3 км")
    found = ranked(common.scenarios_of(site), build_surroundings(site), centre.x, centre.y)
    yield Check(
        of(far, Label("by the formulas", "по формулам")),
        RISK_AT_3_KM,
        sum(part["risk"] for part, _ in found),
        RISK_TOLERANCE,
    )

    def with_people(people: int) -> Site:
        zones = village.model_copy(update={"people": people}), *others
        return replace(site, layers={**site.layers, Zone.layer: zones})

    published, larger = common.assessed(with_people(180)), common.assessed(with_people(200))
    mean = Label("the village's mean", "среднее по посёлку")
    yield Check(of(far, mean), RISK_AT_3_KM, published.zones[0].risk_mean, RISK_TOLERANCE)
    societal = Label("Societal risk", "Социальный риск")
    yield Check(of(societal, Label("180 people", "180 человек")), "0", published.societal.frequency, 0)
    note = Label(
        "Not published: the frequency of both tanks' explosions after a rupture.",
        "Не опубликовано: частота взрывов при разрушении обоих резервуаров.",
    )
    yield Check(of(societal, Label("200 people", "200 человек")), "1.382e-7", larger.societal.frequency, note=note)


CASE = Case(
    "farm",
    Label("Gasoline tank farm", "Склад бензина"),
    Label(
        "VNIIPO's manual (2012), as recomputed in «Валидация и верификация FireRisks» (2020). Edition 404.",
        "Пособие ВНИИПО (2012) по расчёту в «Валидация и верификация FireRisks» (2020). Приказ № 404.",
    ),
    _checks,
)
