"""The potential risk per year of a tank, a vessel and a gas pipe: formula (1), summed over their event trees."""

import math

import numpy as np
from scipy.integrate import solve_ivp

from . import clouds, fires
from .clouds import PARTICIPATION
from .inputs import ATMOSPHERE, GRAVITY, KELVIN, SPREAD, Climate

CLIMATE = Climate()
RUPTURE = None
RELEASE_SECONDS = 3600

# Tables П1.1 and П1.2: frequencies by the hole's diameter in mm. A pipe's are per metre, and by its bore.
LARGE_TANK = {25: 8.8e-5, 100: 1.2e-5, RUPTURE: 5e-6}
SMALL_TANK = {25: 5e-4, 100: 5e-5, RUPTURE: 8e-6}
VESSEL = {5: 4e-5, 12.5: 1e-5, 25: 6.2e-6, 50: 3.8e-6, 100: 1.7e-6, RUPTURE: 3e-7}
PIPE = {
    50: {12.5: 5.7e-6, 25: 2.4e-6, RUPTURE: 1.4e-6},
    100: {12.5: 2.8e-6, 25: 1.2e-6, 50: 4.7e-7, RUPTURE: 2.4e-7},
    150: {12.5: 1.9e-6, 25: 7.9e-7, 50: 3.1e-7, 100: 1.3e-7, RUPTURE: 2.5e-8},
    250: {12.5: 1.1e-6, 25: 4.7e-7, 50: 1.9e-7, 100: 7.8e-8, RUPTURE: 1.5e-8},
    600: {12.5: 4.7e-7, 25: 2e-7, 50: 7.9e-8, 100: 3.4e-8, RUPTURE: 6.4e-9},
    900: {12.5: 3.1e-7, 25: 1.3e-7, 50: 5.2e-8, 100: 2.2e-8, RUPTURE: 4.2e-9},
    1200: {12.5: 2.4e-7, 25: 9.8e-8, 50: 3.9e-8, 100: 1.7e-8, RUPTURE: 3.2e-9},
}

# Table П2.1, row by row: the chances of immediate ignition, of later ignition, and of a blast after that.
GAS_OR_TWO_PHASE = ((0.005, 0.005, 0.08), (0.035, 0.036, 0.24), (0.15, 0.176, 0.6), (0.2, 0.24, 0.6))
LIQUID = ((0.005, 0.005, 0.05), (0.015, 0.015, 0.05), (0.04, 0.042, 0.05), (0.05, 0.061, 0.1))


def ignition(table, rate):
    """Return the chances that a release is lit at once, that it is lit later, and that its cloud then explodes."""
    at_once, later, blast = table[3 if rate is RUPTURE else 0 if rate < 1 else 1 if rate <= 50 else 2]
    return at_once, (1 - at_once) * later, blast


def circle_area(diameter):
    return math.pi * diameter**2 / 4


def either(first, second):
    return first + second - first * second  # Formula (3)


def lit_cloud(covered, wave, blast):
    """Return the chance of death from a cloud that explodes with chance `blast`, and else is a flash fire."""
    return blast * either(covered, wave) + (1 - blast) * covered


def spill_cloud(fuel, mass, pool, blast, points, climate, edition, calm):
    """Return the same for the cloud over a spill, with the pool fire that it lights. `calm` is the share of calms."""
    covered, past_pool = clouds.flash_fire(fuel, mass, pool, points, climate)
    wave = clouds.explosion(fuel, mass, PARTICIPATION * mass, np.hypot(*points.T), edition)
    death = lit_cloud(covered, wave, blast)
    if pool is not None:
        # Assumed: the pool's heat at the edge of the flash fire is judged by its upright flame.
        at_edge = fires.pool_flame(fuel, pool.diameter, 0, climate, edition).death([past_pool])[0]
        if at_edge > 1e-6:
            in_calm, in_wind = fires.pool_fire(fuel, pool, points, climate, edition)
            death += (1 - covered) * (calm * in_calm + (1 - calm) * in_wind)
    return death


def drain(fuel, section, level, hole):
    """Return a tank's first rate of leak and the volume that it loses, by following its level down (П3.1, П3.2)."""

    def flow(height):
        return 0.7 * circle_area(hole) * math.sqrt(2 * GRAVITY * max(height, 0))

    levels = solve_ivp(lambda _, h: [-flow(h[0]) / section], (0, RELEASE_SECONDS), [level], rtol=1e-9).y[0]
    return fuel.liquid_density * flow(level), section * (level - levels[-1])


def tank_risk(points, fuel, *, volume, diameter, level, bund, climate=CLIMATE, edition="533"):
    """Return the risk of a fixed-roof tank at the origin, which holds a liquid between its flash and boiling points.

    `bund` is the width, depth and height of a rectangle centred on the tank, at most three times as long as wide.
    """
    points = np.array(points, dtype=float)
    width, depth, wall = bund
    table = GAS_OR_TWO_PHASE if fuel.flash_point_c < 28 else LIQUID
    calm, windy = climate.calm, 1 - climate.calm
    risk = np.zeros(len(points))

    for area in (5, circle_area(diameter)):  # The fires of the vent and of the whole surface
        in_calm, in_wind = fires.pool_fire(fuel, fires.open_pool(area), points, climate, edition)
        risk += 9e-5 * (calm * in_calm + windy * in_wind)

    for hole_mm, frequency in (SMALL_TANK if volume < 450 and edition == "533" else LARGE_TANK).items():
        if hole_mm is RUPTURE:
            rate, spilt = RUPTURE, volume
            overtopping = np.interp(wall / level, (0, 0.1429, 0.321, 1), (0.61, 0.5071, 0.38, 0))  # Figure П3.3
            pool = fires.overtopped_pool(SPREAD * overtopping * volume, width, depth)
        else:
            rate, spilt = drain(fuel, circle_area(diameter), level, hole_mm / 1000)
            spilt = min(spilt, volume)
            pool = fires.bunded_pool(SPREAD * spilt, width, depth)  # П3.27
        at_once, later, blast = ignition(table, rate)
        in_calm, in_wind = fires.pool_fire(fuel, pool, points, climate, edition)
        vapour = clouds.pool_vapour(fuel, pool, spilt * fuel.liquid_density, climate)
        cloud = spill_cloud(fuel, vapour, pool, blast, points, climate, edition, calm=1)
        risk += frequency * at_once * (calm * in_calm + windy * in_wind)
        risk += frequency * later * (calm * cloud + windy * in_wind)
    return risk


def liquefied_rate(fuel, hole, level, celsius):
    """Return the rate at which a liquefied gas leaks from under its own vapour."""
    pressure, critical = 1000 * fuel.vapour_kpa(celsius), 1000 * fuel.critical_kpa
    kelvin, molar_mass, reduced = celsius + KELVIN, fuel.molar_mass / 1000, pressure / critical
    root = critical**2 * molar_mass / (8.31 * fuel.critical_k) * (0.167 * reduced**5 + 0.534 * reduced**1.95)
    vapour_rate = 0.8 * circle_area(hole) * math.sqrt(root)  # П3.15
    densities = fuel.liquid_density / (pressure * molar_mass / (8.31 * kelvin))
    flashing = vapour_rate * math.sqrt(densities * reduced) / (1.22 * (kelvin / fuel.critical_k) ** 1.5)  # П3.16
    return max(flashing, 0.7 * fuel.liquid_density * circle_area(hole) * math.sqrt(2 * GRAVITY * level))  # П3.10


def liquefied_spill(fuel, mass, climate):
    """Return the mass of the cloud from a liquefied gas, and its pool if any of it falls."""
    fallen = mass * (1 - clouds.flashed_share(fuel, climate.air_c))
    if fallen == 0:
        return mass, None
    # Assumed: only what does not flash spreads as a pool.
    pool = fires.open_pool(SPREAD * fallen / fuel.liquid_density)  # П3.27
    return mass - fallen + clouds.pool_vapour(fuel, pool, fallen, climate), pool


def vessel_risk(points, fuel, *, volume, relief_kpa, external_fire=2.5e-5, climate=CLIMATE):
    """Return the risk of a vessel at the origin, in the open, of a liquefied gas whose vapour is over 1 atm gauge."""
    points = np.array(points, dtype=float)
    distance = np.hypot(*points.T)
    stock = volume * fuel.liquid_density  # П3.23
    level = (4 * volume / math.pi) ** (1 / 3)
    risk = np.zeros(len(points))

    for hole_mm, frequency in VESSEL.items():
        if hole_mm is RUPTURE:
            at_once, later, blast = ignition(GAS_OR_TWO_PHASE, RUPTURE)
            mass, pool = liquefied_spill(fuel, stock, climate)
            fire = fires.fireball(stock * clouds.flashed_share(fuel, climate.air_c), distance)
            if pool is not None:
                in_calm, in_wind = fires.pool_fire(fuel, pool, points, climate)
                fire += climate.calm * in_calm + (1 - climate.calm) * in_wind
            cloud = spill_cloud(fuel, mass, pool, blast, points, climate, "533", climate.calm)
        else:
            rate = liquefied_rate(fuel, hole_mm / 1000, level, climate.air_c)
            at_once, later, blast = ignition(GAS_OR_TWO_PHASE, rate)
            mass, _ = liquefied_spill(fuel, min(rate * RELEASE_SECONDS, stock), climate)
            flame = fires.liquid_flame(fuel, rate)
            fire = fires.jet_fire(flame, distance)
            # Assumed: the flash fire of a jet is always horizontal, without the chance 0.67.
            wave = clouds.explosion(fuel, mass, PARTICIPATION * mass, distance)
            cloud = lit_cloud(fires.in_sector(flame, distance), wave, blast)
        risk += frequency * (at_once * fire + later * cloud)

    # The vessel in a fire, by paragraph 5 of appendix 1.
    celsius = fuel.saturation_c(relief_kpa + ATMOSPHERE / 1000)
    heat = fires.fireball(stock * clouds.flashed_share(fuel, celsius), distance)
    return risk + external_fire * either(heat, clouds.burst(fuel, stock, celsius, distance))


def gas_outflow(gas, pressure, density, hole):
    """Return a jet's rate and thrust, by expanding the gas to the pressure in the hole. This is П3.11 to П3.14."""
    gamma, area = gas.adiabatic_index, 0.8 * circle_area(hole)
    ratio = max(ATMOSPHERE / pressure, (2 / (gamma + 1)) ** (gamma / (gamma - 1)))
    speed = math.sqrt(2 * gamma / (gamma - 1) * pressure / density * (1 - ratio ** (1 - 1 / gamma)))
    rate = area * density * ratio ** (1 / gamma) * speed
    return rate, rate * speed + (ratio * pressure - ATMOSPHERE) * area


def pipe_risk(points, gas, *, length, bore_mm, gauge_kpa, density, shutoff_s=300, climate=CLIMATE):
    """Return the risk of a pipe of compressed gas that runs along the x axis, with its middle at the origin."""
    x, y = np.array(points, dtype=float).T
    places = 20_000
    leaks = length * ((np.arange(places) + 0.5) / places - 0.5)
    distance = np.hypot(x - leaks[:, None], y)
    risk = np.zeros(len(x))

    for hole_mm, per_metre in PIPE[max(bore for bore in PIPE if bore <= max(bore_mm, 50))].items():
        ruptured = hole_mm is RUPTURE
        hole = (bore_mm if ruptured else hole_mm) / 1000
        rate, thrust = gas_outflow(gas, 1000 * gauge_kpa + ATMOSPHERE, density, hole)
        mass = rate * shutoff_s + (density * circle_area(hole) * length if ruptured else 0)  # П3.24
        at_once, later, blast = ignition(GAS_OR_TWO_PHASE, RUPTURE if ruptured else rate)
        flame = fires.gas_flame(gas, rate, hole)
        explosive = min(clouds.jet_mass(gas, rate, thrust, climate), PARTICIPATION * mass)
        cloud = lit_cloud(fires.in_sector(flame, distance), clouds.explosion(gas, mass, explosive, distance), blast)
        risk += per_metre * length * (at_once * fires.jet_fire(flame, distance) + later * cloud).mean(0)
    return risk
