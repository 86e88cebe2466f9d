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
from gisrisk.site.features import Zone
from gisrisk.site.site import Site
from gisrisk.verification import common
from gisrisk.verification.checks import Check, of, phrase

_SOURCES = {"Tank 1": "tank", "Pipes": "pipes"}
# The frequencies of a pool fire, an explosion and a flash fire.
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


def checks() -> Iterator[Check]:
    site = common.example("farm")
    scenarios = {(each.source.name, each.event, each.outcome): each for each in common.scenarios_of(site)}
    for (source, event), figures in _FREQUENCIES.items():
        for outcome, figure in zip(("pool_fire", "explosion", "flash_fire"), figures, strict=True):
            quantity = of("frequency", _SOURCES[source], common.event_name(event), outcome)
            yield Check(quantity, figure, scenarios[source, event, outcome].frequency)
    yield from _clouds(*(scenarios["Tank 1", event, "explosion"].quantities for event in ("leak_25mm", "rupture")))
    yield from _tank_fire(scenarios["Tank 1", "surface_fire", "tank_fire"].quantities["emissive_power_kw_m2"])
    yield from _blast()
    yield from _teaching_note()
    yield from _village(site)


def _clouds(leak: Mapping[str, float], rupture: Mapping[str, float]) -> Iterator[Check]:
    yield Check(phrase("overtopping"), "0.38", rupture["overtopping"])
    yield Check(of("pool_area", "rupture"), "8.30e4", rupture["pool_area_m2"])
    yield Check(of("cloud_mass", "in_bund"), "9664", leak["cloud_kg"])
    yield Check(of("cloud_mass", "rupture"), "114700", rupture["cloud_kg"], relative=0.002)
    yield Check(of("cloud_radius", "in_bund"), "101.01", leak["flammable_radius_m"], relative=0.001)
    yield Check(of("cloud_radius", "rupture"), "228.44", rupture["flammable_radius_m"], relative=0.001)
    yield Check(phrase("flame_speed"), "200", leak["flame_speed_ms"], 0)


def _tank_fire(emissive: float) -> Iterator[Check]:
    density = vapour.vapour_density(95.3, 90)
    fire = PoolFlame(34.2, 0.06, 1.15, density, 0.21, -12.8, emissive)
    _, (length_m,), (tilt_rad,) = fire.silhouette((20.0,))
    vertical, horizontal = radiation.view_factors(length_m / 17.1, 37.1 / 17.1, tilt_rad)
    for quantity, figure, ours in (
        ("vapour_density", "3.196", density),
        ("wind_number", "10.83", flame.wind_number(20, 0.06, 34.2, density)),
        ("tilted_length", "61.13", length_m),
        ("tilt", "1.262", tilt_rad),
        ("emissive_power", "32.06", emissive),
        ("f_v", "0.228", vertical),
        ("f_h", "0.822", horizontal),
        ("f_q", "0.853", np.hypot(vertical, horizontal)),
        ("downwind_flux", "26.96", fire.heat_flux_kw_m2(np.array([20.0]), (20.0,)).item()),
    ):
        yield Check(of("tank_fire", quantity), figure, float(ours))


def _blast() -> Iterator[Check]:
    pressure_pa, impulse_pa_s = CloudBlast(2 * 9677 * 44e6, 200, None).wave(np.array([231.0]))
    yield Check(of("blast", "blast_pressure"), "18.7", pressure_pa.item() / 1000)
    yield Check(of("blast", "blast_impulse"), "1435", impulse_pa_s.item())


def _teaching_note() -> Iterator[Check]:
    least, middle, greatest = np.asarray(harm.thermal_probit(27.287, np.array([17.215, 17.22, 17.225]), -14.9))
    yield Check(of("probit", "teaching_note"), "3.6716", middle, absolute=0.00074, note="rounded_time")
    for time, probit in ((17.215, least), (17.225, greatest)):
        quantity = of("lethality", "teaching_note", phrase("seconds", value=time))
        yield Check(quantity, "0.092", float(fatality_probability(probit)))


def _village(site: Site) -> Iterator[Check]:
    village, *others = site.features(Zone)
    centre, far = village.geometry.centroid, "risk_at_3_km"
    found = ranked(common.scenarios_of(site), build_surroundings(site), centre.x, centre.y)
    yield Check(of(far, "by_formulas"), RISK_AT_3_KM, sum(part["risk"] for part, _ in found), RISK_TOLERANCE)

    def with_people(people: int) -> Site:
        zones = village.model_copy(update={"people": people}), *others
        return replace(site, layers={**site.layers, Zone.layer: zones})

    published, larger = common.assessed(with_people(180)), common.assessed(with_people(200))
    yield Check(of(far, "village_mean"), RISK_AT_3_KM, published.zones[0].risk_mean, RISK_TOLERANCE)
    yield Check(of("societal_risk", phrase("people", count=180)), "0", published.societal.frequency, 0)
    quantity = of("societal_risk", phrase("people", count=200))
    yield Check(quantity, "1.382e-7", larger.societal.frequency, note="both_tanks")
