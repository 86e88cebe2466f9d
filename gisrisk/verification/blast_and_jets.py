"""A published blast wave, measured hydrogen flames, and the unignited jets of Sandia's HyRAM+."""

from collections.abc import Iterator

import shapely

from gisrisk.physics.fire import fireball
from gisrisk.physics.fire import probits as harm
from gisrisk.scenarios.scenario import Scenario
from gisrisk.site.declaration import Label
from gisrisk.site.features import Equipment
from gisrisk.verification import common
from gisrisk.verification.checks import Case, Check, of

_PROPYLENE = Label("6617.8 kg of propylene at 30 m", "6617,8 кг пропилена на расстоянии 30 м")
_GASES = {"methane": Label("methane", "метан"), "hydrogen": Label("hydrogen", "водород")}
_RATE = Label("Outflow, kg/s", "Расход, кг/с")
_JET_MASS = Label("Explosive mass of a jet, kg", "Взрывоопасная масса струи, кг")

# Ekoto and others: the hole in mm, the gauge pressure in kPa, and the flame in metres by П3.71 and as measured.
_FLAMES = (20.9, 5980, "16.2", 17.4), (52.5, 6210, "39.3", 45.9)

# HyRAM+ 6.1, for free horizontal jets at 20 °C with a discharge coefficient of 0.8: the gas, the hole in mm, the gauge
# pressure in kPa, the outflow in kg/s, and the flammable mass in kg.
_JETS = (
    ("methane", 25, 600, "0.476", "0.0538"),
    ("methane", 100, 600, "7.62", "3.42"),
    ("methane", 50, 5400, "15.75", "10.5"),
    ("hydrogen", 12.5, 6000, "0.372", "0.133"),
)
_HYRAM_METHANE_LFL_PCT = 5.0
_ALONG_THE_GROUND = Label(
    "HyRAM+, for a free jet. Ours is along the ground, and may be at most 15 % lower.",
    "HyRAM+, свободная струя. Наша — у земли; допускается занижение не более 15 %.",
)


def _rupture(gas: str, hole_mm: float, gauge_kpa: float) -> dict[str, Scenario]:
    sizes = {"substance": gas, "diameter_mm": hole_mm, "pressure_kpa": gauge_kpa}
    source = Equipment.model_validate({"kind": "compressor", "geometry": shapely.Point(0, 0), **sizes})
    substances = {"methane": {"lfl_pct": _HYRAM_METHANE_LFL_PCT}} if gas == "methane" else {}
    site = common.made_up(source, climate={"temperature_c": 20}, substances=substances)
    return {each.fire: each for each in common.scenarios_of(site) if each.event == "rupture"}


def _named(quantity: Label, gas: str, hole_mm: float, gauge_kpa: float) -> Label:
    english = f"{hole_mm:g} mm; {gauge_kpa / 1000:g} MPa"
    return of(
        quantity, _GASES[gas], Label(english, english.replace(".", ",").replace("mm", "мм").replace("MPa", "МПа"))
    )


def _checks() -> Iterator[Check]:
    overpressure_pa, impulse = map(float, fireball.burst_wave(30, 0.1 * 6617.8 * 45_604e3))
    rounded = Label("It fits an atmosphere of 101 kPa.", "Эталон отвечает атмосферному давлению 101 кПа.")
    overpressure = of(Label("Overpressure, kPa", "Избыточное давление, кПа"), _PROPYLENE)
    yield Check(overpressure, "287", overpressure_pa / 1000, relative=0.005, note=rounded)
    yield Check(of(Label("Impulse, Pa s", "Импульс, Па·с"), _PROPYLENE), "1371", impulse)
    yield Check(of(common.PROBIT, _PROPYLENE), "8.76", float(harm.blast_probit(overpressure_pa, impulse)))

    for hole_mm, gauge_kpa, by_formula, measured_m in _FLAMES:
        length_m = _rupture("hydrogen", hole_mm, gauge_kpa)["horizontal_jet"].quantities["flame_length_m"]
        short = f"{100 * (1 - float(by_formula) / measured_m):.0f} %"
        note = Label(
            f"By П3.71. The measured flame is {measured_m} m, so the order's formula is {short} short.",
            f"По (П3.71). Измерено {str(measured_m).replace('.', ',')} м: формула методики занижает длину на {short}.",
        )
        quantity = _named(common.FLAME_LENGTH, "hydrogen", hole_mm, gauge_kpa)
        yield Check(quantity, by_formula, length_m, relative=0.02, note=note)

    for gas, hole_mm, gauge_kpa, rate, mass in _JETS:
        quantities, hyram = _rupture(gas, hole_mm, gauge_kpa)["explosion"].quantities, Label("HyRAM+.", "HyRAM+.")
        yield Check(_named(_RATE, gas, hole_mm, gauge_kpa), rate, quantities["rate_kg_s"], relative=0.03, note=hyram)
        # Only understating is a fault, so the upper bound just catches a slip of units.
        bounds = 0.85 * float(mass), 10 * float(mass)
        quantity, ours = _named(_JET_MASS, gas, hole_mm, gauge_kpa), quantities["jet_cloud_kg"]
        yield Check(quantity, mass, ours, down_to=bounds[0], up_to=bounds[1], note=_ALONG_THE_GROUND)


CASE = Case(
    "blast_and_jets",
    Label("Blast and jets", "Волна давления и струи"),
    Label(
        "VNIIPO's manual to СП 12.13130.2009, examples 33 and 35; Ekoto and others (2014); Sandia's HyRAM+ 6.1.",
        "Пособие ВНИИПО по применению СП 12.13130.2009, примеры 33 и 35; Ekoto и др. (2014); программа HyRAM+ 6.1.",
    ),
    _checks,
)
