"""The mass of a cloud, its flash fire and its blast, and the wave of a bursting vessel."""

import math

import numpy as np
from scipy.integrate import quad
from scipy.special import ndtr

from .inputs import AIR_CONDUCTIVITY, AIR_VISCOSITY, ATMOSPHERE, GROUND_INERTIA

PARTICIPATION = 0.1  # Z, in paragraph 17 of appendix 3
SOUND_SPEED = 340
EXPANSION = (7 - 1) / 7  # (σ − 1) / σ


def flashed_share(fuel, celsius):
    """Return the share that turns to vapour at once (П3.68), which from 0.35 is everything."""
    share = 1 - math.exp(-fuel.heat_capacity * (celsius - fuel.boiling_c) / fuel.latent_heat)
    return 1.0 if share >= 0.35 else share


def pool_vapour(fuel, pool, mass, climate):
    """Return the mass that a pool at the air's temperature gives off, which is at most its own."""
    seconds = 3600 if mass > 20 else 900
    pressure_kpa = min(fuel.vapour_kpa(climate.air_c), ATMOSPHERE / 1000)
    per_m2 = 1e-6 * math.sqrt(fuel.molar_mass) * pressure_kpa * seconds  # П3.67
    if climate.air_c > fuel.boiling_c:
        from_air = 0.035 * climate.mean_wind**0.8 * AIR_CONDUCTIVITY / (AIR_VISCOSITY**0.8 * pool.diameter**0.2)

        def boiling(t):  # П3.69
            from_ground = math.sqrt(GROUND_INERTIA / (math.pi * max(t, 10)))
            return (from_ground + from_air) * (climate.air_c - fuel.boiling_c) / fuel.latent_heat

        per_m2 = max(per_m2, quad(boiling, 0, seconds, points=[10])[0])
    return min(per_m2 * pool.area, mass)


def jet_mass(gas, rate, thrust, climate):
    """Return the mass that a steady jet along the ground holds above the lower limit, as a sum of its slices."""
    fuel_part = gas.lfl_pct * gas.molar_mass
    limit = fuel_part / (fuel_part + (100 - gas.lfl_pct) * 28.96)
    source = 2 * rate / math.sqrt(math.pi * climate.air_density * thrust)

    def slice_mass(x):
        on_axis = 5.4 * source / x
        edge = x * math.sqrt(math.log(on_axis / limit) / 57)
        return quad(lambda r: climate.air_density * on_axis * math.exp(-57 * (r / x) ** 2) * math.tau * r, 0, edge)[0]

    return math.sqrt(2) * quad(slice_mass, 0, 5.4 * source / limit)[0]


def flash_fire(fuel, mass, pool, points, climate):
    """Return 1 at the points that the burning cloud covers, and how far it reaches past the nearest of the pool."""
    radius = 7.8 * (mass / (fuel.vapour_density(climate.air_c) * fuel.lfl_pct)) ** 0.33  # П3.32, П3.34
    reach = 1.2 * radius  # П3.66
    if pool is not None and radius < pool.span:  # Paragraph 15 of appendix 3
        return 1.0 * (pool.gap(points) <= reach), reach
    return 1.0 * (np.hypot(*points.T) <= reach), reach - (0 if pool is None else pool.span / 2)


def blast_death(pressure, impulse):
    log_v = np.logaddexp(8.4 * np.log(17_500 / pressure), 9.3 * np.log(290 / impulse))  # П4.4
    return ndtr(-0.26 * log_v)  # П4.3, П4.2


def flame_speed(fuel, mass, edition):
    """Return the speed at congestion III, where table П3.3 gives regimes 2 to 5 to the four classes of substance."""
    regime = fuel.sensitivity_class + 1
    speed = 43 * mass ** (1 / 6)  # П3.37
    if regime == 5:
        return min(speed, 150) if edition == "533" else speed
    return max(speed, {2: 500, 3: 300, 4: 200}[regime])


def detonation(rx):
    """Return the dimensionless pressure and impulse (П3.40, П3.41)."""
    ln = np.log(np.maximum(rx, 0.2))
    pressure = np.exp(-0.9278 - 1.5415 * ln + 0.1953 * ln**2 - 0.4818 * ln**3)
    close = -3.3228 - 1.3689 * ln - 0.9057 * ln**2 - 0.4818 * ln**3
    # Assumed: the curves go on beyond Rx = 50, where the order ends them.
    far = -3.2656 - 0.9641 * ln - 0.0108 * ln**2
    return np.where(rx <= 0.2, 18.6, pressure), np.where(rx <= 0.2, 0.53, np.exp(np.where(rx < 0.8, close, far)))


def explosion(fuel, cloud_mass, explosive_mass, distance, edition="533"):
    """Return the chance that the wave of a deflagration kills."""
    energy = 2 * explosive_mass * fuel.beta * 44e6  # П3.36, doubled on the ground
    rx = distance / (energy / ATMOSPHERE) ** (1 / 3)  # П3.39
    mach = flame_speed(fuel, cloud_mass, edition) / SOUND_SPEED
    r = np.maximum(rx, 0.34)
    w = min(mach * EXPANSION, 1.25)  # П3.46
    px = mach**2 * EXPANSION * (0.83 / r - 0.14 / r**2)  # П3.44
    ix = w * (1 - 0.4 * w) * (0.06 / r + 0.01 / r**2 - 0.0025 / r**3)  # П3.45
    if edition == "533":
        px, ix = np.minimum((px, ix), detonation(rx))
    return blast_death(px * ATMOSPHERE, ix * ATMOSPHERE ** (2 / 3) * energy ** (1 / 3) / SOUND_SPEED)  # П3.42, П3.43


def burst(fuel, mass, celsius, distance):
    """Return the chance that the wave of a vessel that bursts in a fire kills."""
    m = 0.5 * fuel.heat_capacity * mass * (celsius - fuel.boiling_c) / 4.52e6  # П3.49, П3.50
    r = np.maximum(distance, 1e-3)
    pressure = ATMOSPHERE * (0.8 * m**0.33 / r + 3 * m**0.66 / r**2 + 5 * m / r**3)  # П3.47
    return blast_death(pressure, 123 * m**0.66 / r)  # П3.48
