"""A published blast wave, measured hydrogen flames, and the unignited jets of Sandia's HyRAM+."""

from collections.abc import Iterator

import shapely

from gisrisk.i18n import Text
from gisrisk.physics.fire import fireball
from gisrisk.physics.fire import probits as harm
from gisrisk.scenarios.scenario import Scenario
from gisrisk.site.features import Equipment
from gisrisk.verification import common
from gisrisk.verification.checks import Check, of, phrase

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


def _rupture(gas: str, hole_mm: float, gauge_kpa: float) -> dict[str, Scenario]:
    sizes = {"substance": gas, "diameter_mm": hole_mm, "pressure_kpa": gauge_kpa}
    source = Equipment.model_validate({"kind": "compressor", "geometry": shapely.Point(0, 0), **sizes})
    substances = {"methane": {"lfl_pct": _HYRAM_METHANE_LFL_PCT}} if gas == "methane" else {}
    site = common.synthetic_site(source, climate={"temperature_c": 20}, substances=substances)
    return {each.fire: each for each in common.scenarios_of(site) if each.event == "rupture"}


def _named(quantity: str, gas: str, hole_mm: float, gauge_kpa: float) -> Text:
    return of(quantity, gas, phrase("jet", hole_mm=hole_mm, gauge_mpa=gauge_kpa / 1000))


def checks() -> Iterator[Check]:
    overpressure_pa, impulse = map(float, fireball.bleve_wave(30, 0.1 * 6617.8 * 45_604e3))
    yield Check(of("overpressure", "propylene"), "287", overpressure_pa / 1000, relative=0.005, note="atmosphere")
    yield Check(of("impulse", "propylene"), "1371", impulse)
    yield Check(of("probit", "propylene"), "8.76", float(harm.blast_probit(overpressure_pa, impulse)))

    for hole_mm, gauge_kpa, by_formula, measured_m in _FLAMES:
        length_m = _rupture("hydrogen", hole_mm, gauge_kpa)["horizontal_jet"].quantities["flame_length_m"]
        note = phrase("measured_flame", length=measured_m, short=100 * (1 - float(by_formula) / measured_m))
        quantity = _named("flame_length", "hydrogen", hole_mm, gauge_kpa)
        yield Check(quantity, by_formula, length_m, relative=0.02, note=note)

    for gas, hole_mm, gauge_kpa, rate, mass in _JETS:
        quantities = _rupture(gas, hole_mm, gauge_kpa)["explosion"].quantities
        jet = gas, hole_mm, gauge_kpa
        yield Check(_named("outflow", *jet), rate, quantities["rate_kg_s"], relative=0.03, note="hyram")
        # Only an underestimate fails, so the upper bound just catches a mistake in units.
        bounds = 0.85 * float(mass), 10 * float(mass)
        quantity, ours = _named("jet_mass", *jet), quantities["jet_cloud_kg"]
        yield Check(quantity, mass, ours, down_to=bounds[0], up_to=bounds[1], note="along_the_ground")
