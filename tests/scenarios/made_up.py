"""A substance whose figures are easy to work with by hand."""

import math

from gisrisk.scenarios.build import build_scenarios
from gisrisk.scenarios.contents import Contents
from tests.sites import by_branch, make_site, tank

# Its vapour presses with 0.1 atm at 50 °C, 1 atm at 100 °C and 10 atm at 175 °C. At 120 °C, 1 − e^−0.1 of it flashes.
ROUND = {
    "molar_mass": 100,
    "density_kg_m3": 800,
    "flash_point_c": 20,
    "boiling_point_c": 100,
    "antoine": (5 + math.log10(101.325), 1500, 200),
    "lfl_pct": 1,
    "flame": "diesel",
    "beta": 1,
    "heat_capacity_j_kgk": 2000,
    "latent_heat_j_kg": 4e5,
    "critical_temperature_k": 573.15,
    "critical_pressure_kpa": 3000,
    "adiabatic_index": 1.1,
}
FLASHING = 1 - math.exp(-0.1)


def site_of(*features, but=None, **settings):
    return make_site(*features, substances={"round": ROUND | (but or {})}, **settings)


def found_in(*features, **settings):
    return by_branch(site_of(*features, **settings))


def frequencies_of(event, *features, **settings):
    return {fire: each.frequency for (name, fire), each in found_in(*features, **settings).items() if name == event}


def problems_text(*features, **settings):
    return " ".join(str(problem) for problem in build_scenarios(site_of(*features, **settings))[1])


def contents_at(temperature_c, air_c=34, **but):
    source = tank(substance="round", temperature_c=temperature_c)
    return Contents(site_of(source, but=but, temperature_c=air_c), source)
