"""The blast wave of a vapour cloud explosion (appendix 3, section VIII).

The curves give the dimensionless pressure Px and impulse Ix at the dimensionless distance Rx.
"""

import numpy as np

from gisrisk.physics.constants import ATMOSPHERE_PA, SOUND_SPEED_MS, FloatArray, Floats
from gisrisk.physics.recording import record

Wave = tuple[FloatArray, FloatArray]

GAS_EXPANSION = 7.0
DUST_EXPANSION = 4.0

# The distances Rx at which some curve jumps or bends.
CURVE_JOINTS = (0.2, 0.34, 0.8, 24.0)

_TOP_SPEED_MS = {2: 500.0, 3: 300.0, 4: 200.0}


def cloud_energy(mass_kg: float, participation: float, beta: float) -> float:
    """Returns the effective energy in J, doubled as the cloud is on the ground (П3.36, paragraphs 16, 17 and 21).

    >>> f"{cloud_energy(9677, 1, 1):.3e}"
    '8.516e+11'
    """
    return 2 * participation * mass_kg * beta * 44e6


def flame_speed(regime: int, mass_kg: float, slow_cap_ms: float) -> float:
    """Returns the speed of a deflagration's front in m/s (П3.37, П3.38, paragraph 24).

    `regime` is from 2 to 6. `slow_cap_ms` bounds the speed in regimes 5 and 6.

    >>> flame_speed(4, 9677, 150), round(flame_speed(5, 9677, float("inf")), 1), flame_speed(5, 9677, 150.0)
    (200.0, 198.5, 150.0)
    """
    speed = float((26 if regime == 6 else 43) * mass_kg ** (1 / 6))
    if top_ms := _TOP_SPEED_MS.get(regime):
        return record("fast_flame_speed", max(speed, top_ms), mass_kg, regime, top_ms)
    record("slow_flame_speed", speed, mass_kg, regime)
    return record("flame_speed_cap", slow_cap_ms) if slow_cap_ms < speed else speed


def blast_length(energy_j: float) -> float:
    """Returns the distance in metres at which Rx is 1 (П3.39).

    >>> round(231 / blast_length(8.516e11), 3)
    1.136
    """
    return float(np.cbrt(energy_j / ATMOSPHERE_PA))


def detonation_533(rx: Floats) -> Wave:
    """Returns Px and Ix of a detonation by П3.40 and П3.41 as printed, with the doubtful cubic term in the first."""
    log = np.log(np.maximum(rx, 0.2))
    pressure = np.exp(-0.9278 + log * (-1.5415 + log * (0.1953 - 0.4818 * log)))
    near = -3.3228 + log * (-1.3689 + log * (-0.9057 - 0.4818 * log))
    far = -3.2656 + log * (-0.9641 - 0.0108 * log)
    impulse = np.exp(np.where(np.less(rx, 0.8), near, far))
    core = np.less_equal(rx, 0.2)
    pressure, impulse = np.where(core, 18.6, pressure), np.where(core, 0.53, impulse)
    return record("detonation_pressure", pressure, rx), record("detonation_impulse", impulse, rx)


def detonation_404(rx: Floats) -> Wave:
    """Returns Px and Ix of a detonation by Order 404.

    Its curve of pressure has a minimum at Rx = 24, past which we let the pressure fall as 1/Rx.
    """
    core = np.less(rx, 0.2)
    log = np.log(np.where(core, 0.14, rx))
    falling = np.minimum(log, np.log(24))
    pressure = np.where(core, 18.0, np.exp(-1.124 + falling * (-1.66 + 0.26 * falling) - (log - falling)))
    impulse = np.exp(-3.4217 + log * (-0.898 - 0.0096 * log))
    return record("detonation_pressure_404", pressure, rx), record("detonation_impulse_404", impulse, rx)


def deflagration(rx: Floats, speed_ms: float, expansion: float = GAS_EXPANSION) -> Wave:
    """Returns Px and Ix of a deflagration (П3.44 to П3.46)."""
    rx = np.maximum(rx, 0.34)
    near, mach = 1 / rx, speed_ms / SOUND_SPEED_MS
    # Past w = 1.25 the printed impulse would shrink as the flame speeds up, and turn negative at 2.5.
    w = min(mach * (expansion - 1) / expansion, 1.25)
    pressure = mach**2 * (expansion - 1) / expansion * near * (0.83 - 0.14 * near)
    impulse = w * (1 - 0.4 * w) * near * (0.06 + near * (0.01 - 0.0025 * near))
    record("deflagration_pressure", pressure, speed_ms, expansion, rx)
    record("deflagration_parameter", w, speed_ms, expansion)
    record("deflagration_impulse", impulse, w, rx)
    return np.asarray(pressure), np.asarray(impulse)


def in_units(wave: Wave, energy_j: float) -> Wave:
    """Converts Px and Ix to overpressure in Pa and impulse in Pa s (П3.42, П3.43).

    >>> pressure, impulse = in_units(deflagration(231 / blast_length(8.516e11), 200), 8.516e11)
    >>> round(float(pressure) / 1000, 1), int(impulse)
    (18.7, 1435)
    """
    pressure, impulse = wave
    overpressure_pa = pressure * ATMOSPHERE_PA
    impulse_pa_s = impulse * (ATMOSPHERE_PA * blast_length(energy_j) / SOUND_SPEED_MS)
    return record("overpressure", overpressure_pa, pressure), record("impulse", impulse_pa_s, impulse, energy_j)
