"""Probit functions of fatality by heat and by blast (appendix 4).

`footprints.profile.fatality_probability` turns a probit into a probability of fatality (П4.2).
"""

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from gisrisk.physics.constants import FloatArray, Floats
from gisrisk.physics.recording import record

SAFE_FLUX_KW_M2 = 4.0

# How much the thermal probit grows with the logarithm of the flux.
PROBIT_PER_LOG_FLUX = 2.56 * 4 / 3

_TINY = 1e-300


def escape_time(to_safety_m: Floats) -> FloatArray:
    """Returns the exposure to a flame in seconds: 5 to react, then a run at 5 m/s to where the flux is safe (П4.9).

    >>> float(escape_time(60)), float(escape_time(-10))
    (17.0, 5.0)
    """
    return record("escape_time", np.asarray(5 + np.maximum(to_safety_m, 0) / 5), to_safety_m)


def thermal_probit(flux_kw_m2: Floats, exposure_s: Floats, constant: float = -12.8) -> FloatArray:
    """Returns the probit of fatality by heat: П4.7, or П4.10 with another `constant`.

    >>> round(float(thermal_probit(27.287, 17.22, -14.9)), 3)
    3.672
    """
    probit = constant + 2.56 * np.log(exposure_s) + PROBIT_PER_LOG_FLUX * np.log(np.maximum(flux_kw_m2, _TINY))
    return record("thermal_probit", np.asarray(probit), constant, exposure_s, flux_kw_m2)


def blast_probit(overpressure_pa: Floats, impulse_pa_s: Floats) -> FloatArray:
    """Returns the probit of fatality by a blast wave (П4.3, П4.4). Logarithms keep a faint wave from overflowing.

    >>> round(float(blast_probit(17500, 290)), 3)
    4.82
    """
    by_pressure = 8.4 * (np.log(17500) - np.log(np.maximum(overpressure_pa, _TINY)))
    by_impulse = 9.3 * (np.log(290) - np.log(np.maximum(impulse_pa_s, _TINY)))
    probit = np.asarray(5 - 0.26 * np.logaddexp(by_pressure, by_impulse))
    return record("blast_probit", probit, overpressure_pa, impulse_pa_s)


def joint_probit(first: Floats, second: Floats) -> FloatArray:
    """Returns the probit of fatality by either of two independent causes (formula 3).

    A probability of 0.5 for each gives 0.75:

    >>> round(float(joint_probit(5, 5)), 3)
    5.674
    """
    # Logarithms of whichever is small, the probability of fatality or of survival, keep both tails exact.
    survives = log_ndtr(5 - first) + log_ndtr(5 - second)
    dies = np.logaddexp(log_ndtr(first - 5), log_ndtr(5 - first) + log_ndtr(second - 5))
    probit = np.where(survives < -1, 5 - ndtri_exp(survives), 5 + ndtri_exp(np.minimum(dies, 0)))
    return record("joint_probit", probit, first, second)
