"""A fire-risk report filed under edition 404 for a depot near Arkhangelsk. Its fluxes in wind are mistakes."""

from collections.abc import Iterator

import numpy as np

from gisrisk.footprints.profile import fatality_probability
from gisrisk.physics.fire import flame, radiation
from gisrisk.physics.fire import probits as harm
from gisrisk.physics.release import vapour
from gisrisk.scenarios.contents import Contents
from gisrisk.scenarios.events import events_of
from gisrisk.scenarios.outcomes.profiles import PoolFlame
from gisrisk.site.features import Tank
from gisrisk.site.settings import Method
from gisrisk.site.site import Site
from gisrisk.verification import common
from gisrisk.verification.checks import Check, of, phrase

_IGNITIONS = "ignited_at_once", "ignited_later"
_FREQUENCIES = {
    "leak_25mm": ("1.32e-6", "1.3e-6"),
    "leak_100mm": ("4.8e-7", "4.838e-7"),
    "rupture": ("2.5e-7", "2.898e-7"),
}
# The pool in m²; its flame in calm, a distance and the flux there; u* and the flame in a wind of 4.8 m/s.
_FLAMES = (
    (5, "5.4", 2.7, "18.27", "8.689", "8.2"),
    (86.6, "14.4", 4.7, "16.16", "5.4", "19.3"),
    (314.2, "22.6", 5.3, "11.92", "4.36", "28.3"),
    (355.1, "23.6", 5.3, "11.6", "4.27", "29.3"),
    (2971.7, "49.4", 8.4, "9.51", "3.0", "55.2"),
    (13_114.6, "82.7", 14.5, "9.85", "2.34", "85.8"),
    (33_400.3, "114.4", 20.8, "10.01", "2.0", "113.3"),
)
# The flux and exposure; the probit and the probability of fatality.
_PROBITS = ((21.07, 19.9, "5.261", "0.603"), (10.01, 22.3, "3.013", "0.0234"))
# a, b and the sine of the tilt; F_V and F_H by integration over the flame; and the report's F_H.
_VIEW_FACTORS = (
    (2.76, 2.7, 0.875, "0.30309", "0.49165", "0.661"),
    (1.79, 1.72, 0.816, "0.36166", "0.62205", "0.715"),
    (6.54, 13.45, 0.941, "0.02179", "0.00398", "0.163"),
)
_ONE_RUPTURE, _ALL_RUPTURES = "5.398e-7", "2.159e-6"


def checks() -> Iterator[Check]:
    site = common.example("depot", Method(edition="404"))
    yield from _frequencies(site)
    yield from _spills(site)
    yield from _flames()
    yield from _probits()
    yield from _view_factors()
    yield from _store(site)


def _frequencies(site: Site) -> Iterator[Check]:
    events = list(events_of(Contents(site, site.features(Tank)[0])))
    for name, figures in _FREQUENCIES.items():
        event = next(each for each in events if each.name == name)
        fires = [branch for branch in event.event_tree.branches if branch.fire]
        for ignition, figure, branch in zip(_IGNITIONS, figures, fires, strict=True):
            quantity = of("frequency", common.event_name(name), str(branch.fire), ignition)
            yield Check(quantity, figure, event.frequency * branch.probability * (branch.fire == "pool_fire"))


def _spills(site: Site) -> Iterator[Check]:
    quantities = {(each.source.name, each.event): each.quantities for each in common.scenarios_of(site)}
    small, large = quantities["Tank 1", "leak_25mm"], quantities["Tank 1", "leak_100mm"]
    holes = common.event_name("leak_25mm"), common.event_name("leak_100mm")
    yield Check(of("outflow", holes[0]), "4.537", small["rate_kg_s"])
    yield Check(of("outflow", holes[1]), "72.597", large["rate_kg_s"])
    yield Check(of("pool_area", holes[0]), "355.1", small["pool_area_m2"], relative=0.01, note="steady_rate")
    yield Check(of("pool_area", holes[1]), "2971.7", large["pool_area_m2"])
    for number, figure in ((1, "33400.3"), (2, "13114.6")):
        quantity = of("pool_area", phrase("tank_rupture", number=number))
        yield Check(quantity, figure, quantities[f"Tank {number}", "rupture"]["pool_area_m2"], 1e-4, note="four_digits")


def _flames() -> Iterator[Check]:
    # The report's air density is not given. Its lengths all follow from П3.29 for a molar mass of 29.
    air, density = vapour.vapour_density(29, 34), vapour.vapour_density(312.9, 330)
    for area_m2, in_calm, distance_m, flux, wind_number, in_wind in _FLAMES:
        diameter_m, pool = flame.effective_diameter(area_m2), _measure(area_m2, "m²")
        fire = PoolFlame(diameter_m, 0.043, air, density, 0.21, -12.8, flame.oil_emissive_power(diameter_m))
        lengths_m = fire.silhouette((0.0, 4.8)).length_m
        yield Check(of("flame_length", pool, "calm"), in_calm, lengths_m[0])
        yield Check(of("flame_length", pool, "wind"), in_wind, lengths_m[1])
        misprint, note = ("8.68", "hidden_rounding") if area_m2 == 5 else ("", "")
        ours = float(flame.wind_number(4.8, 0.043, diameter_m, density))
        yield Check(of("wind_number", pool), wind_number, ours, misprint=misprint, note=note)
        # The report rounds its distances.
        ours = fire.heat_flux_kw_m2(np.array([distance_m])).item()
        yield Check(of("heat_flux", pool, "calm", _measure(distance_m, "m")), flux, ours, relative=0.02)


def _probits() -> Iterator[Check]:
    for flux, exposure_s, probit, lethality in _PROBITS:
        dose = _measure(flux, "kW/m²"), _measure(exposure_s, "s")
        yield Check(of("probit", *dose), probit, float(harm.thermal_probit(flux, exposure_s)), absolute=0.01)
        probabilities = fatality_probability(float(probit) + np.array([-0.0005, 0, 0.0005]))
        nearest = probabilities[np.abs(probabilities - float(lethality)).argmin()]
        yield Check(of("lethality", *dose), lethality, nearest, note="rounded_probit")


def _view_factors() -> Iterator[Check]:
    for a, b, sine, vertical, horizontal, misprint in _VIEW_FACTORS:
        ours = radiation.view_factors(a, b, np.arcsin(sine))
        tilted = phrase("tilted", a=a, b=b, sine=sine)
        yield Check(of("f_v", tilted), vertical, float(ours[0]), note="integrated")
        yield Check(of("f_h", tilted), horizontal, float(ours[1]), misprint=misprint, note="integrated")


def _store(site: Site) -> Iterator[Check]:
    store = next(each for each in common.assessed(site).zones if each.zone.name == "Vegetable store")
    for extreme, figure, ours in (
        ("store_least", _ONE_RUPTURE, store.risk_min),
        ("store_greatest", _ALL_RUPTURES, store.risk_max),
    ):
        yield Check(of("risk", extreme), figure, ours, up_to=float(figure) + float(_ONE_RUPTURE), note="distant_heat")


def _measure(value: float, unit: str) -> str:
    return phrase("measure", value=value, unit=unit)
