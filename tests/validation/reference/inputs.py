"""The constants, the climate and the substances."""

import math
from dataclasses import dataclass

GRAVITY = 9.81
ATMOSPHERE = 101_325.0
KELVIN = 273.15
SPREAD = 20  # П3.27, graded ground, in 1/m


@dataclass(frozen=True)
class Climate:
    """The air, and a rose of eight winds from N, NE and so on, as per cent of the windy time and speed."""

    air_c: float = 34
    calm: float = 0.03
    rose: tuple = ((19, 4.6), (16, 4), (15, 4), (11, 3.8), (8, 3.5), (9, 4.3), (7, 4.7), (15, 4.8))

    @property
    def air_density(self):
        return 353 / (self.air_c + KELVIN)

    @property
    def mean_wind(self):
        # Assumed: the mean is over the whole year, with calms as zero.
        return (1 - self.calm) * sum(percent / 100 * speed for percent, speed in self.rose)


@dataclass(frozen=True)
class Substance:
    molar_mass: float
    lfl_pct: float
    sensitivity_class: int  # Table П3.1
    beta: float = 1.0  # Table П3.2
    liquid_density: float | None = None
    flash_point_c: float | None = None
    boiling_c: float | None = None
    antoine: tuple | None = None  # For kPa and °C
    burning_rate: float | None = None  # Table П3.4
    emissive_kw_m2: tuple | None = None  # Table П3.4, at 10, 20, 30, 40 and 50 m
    heat_capacity: float | None = None
    latent_heat: float | None = None
    critical_k: float | None = None
    critical_kpa: float | None = None
    adiabatic_index: float | None = None

    def vapour_kpa(self, celsius):
        a, b, c = self.antoine
        return 10 ** (a - b / (c + celsius))

    def saturation_c(self, absolute_kpa):
        """Return the temperature at which the liquid boils under this pressure (П3.51), at most the critical."""
        a, b, c = self.antoine
        return min(b / (a - math.log10(absolute_kpa)) - c, self.critical_k - KELVIN)

    def vapour_density(self, celsius):
        return self.molar_mass / (22.413 * (1 + 0.00367 * celsius))  # П3.29


# The properties are those of the built-in substances, whose sources `gisrisk substances` prints.
GASOLINE = Substance(
    molar_mass=95.3, lfl_pct=1.1, sensitivity_class=3, liquid_density=750, flash_point_c=-37, boiling_c=84.4,
    antoine=(4.26511, 695.019, 223.22), burning_rate=0.06, emissive_kw_m2=(60, 47, 35, 28, 25),
)  # fmt: skip
DIESEL = Substance(
    molar_mass=172.3, lfl_pct=0.61, sensitivity_class=4, liquid_density=860, flash_point_c=35, boiling_c=209,
    antoine=(5.07818, 1255.73, 199.523), burning_rate=0.04, emissive_kw_m2=(40, 32, 25, 21, 18),
)  # fmt: skip
BUTANE = Substance(
    molar_mass=58.12, lfl_pct=1.4, sensitivity_class=2, liquid_density=579, boiling_c=-0.5,
    antoine=(6.04198, 989.066, 245.54), burning_rate=0.1, emissive_kw_m2=(80, 63, 50, 43, 40),
    heat_capacity=2410, latent_heat=386e3, critical_k=425.1, critical_kpa=3796,
)  # fmt: skip
PROPANE = Substance(
    molar_mass=44.1, lfl_pct=1.7, sensitivity_class=2, liquid_density=500, boiling_c=-42.1,
    antoine=(6.12966, 895.867, 259.39), burning_rate=0.1, emissive_kw_m2=(80, 63, 50, 43, 40),
    heat_capacity=2670, latent_heat=426e3, critical_k=369.9, critical_kpa=4251,
)  # fmt: skip
METHANE = Substance(molar_mass=16.04, lfl_pct=4.4, sensitivity_class=4, beta=1.14, adiabatic_index=1.306)
HYDROGEN = Substance(molar_mass=2.016, lfl_pct=4.0, sensitivity_class=1, beta=2.73, adiabatic_index=1.406)

# Real densities at 34 °C, by gas and gauge pressure in kPa, from CoolProp 8.1.0.
GAS_DENSITY = {(METHANE, 600): 4.4538, (METHANE, 5400): 37.553, (HYDROGEN, 2000): 1.6388}

# Assumed: П3.69 takes air at 34 °C and 1 atm, from CoolProp 8.1.0.
AIR_CONDUCTIVITY = 0.02691
AIR_VISCOSITY = 1.642e-5

# Concrete's conductivity × heat capacity × density, which are the defaults of `[ground]`.
GROUND_INERTIA = 1.35 * 1000 * 2000
