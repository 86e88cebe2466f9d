"""The wave that runs from a ruptured tank and over its bund (appendix 3, section III)."""

from functools import lru_cache

import numpy as np

from gisrisk.physics.constants import FloatArray

# The order leaves the time open. Frictionless liquid sloshes for ever, so we stop when the first wave has been to the
# wall, back to the tank's centre and to the wall again: this many times the run ÷ √(g h₀).
WAVE_CROSSINGS = 3.0


@lru_cache(maxsize=4096)
def shallow_water_share(radius_m: float, to_wall_m: float, level_m: float, wall_m: float) -> float:
    """Returns the share of a tank's liquid that overtops a wall `to_wall_m` from its centre (П3.17 to П3.22)."""
    filled = min(radius_m / to_wall_m, 1.0)
    coarse, fine = (collapse(filled, wall_m / level_m, WAVE_CROSSINGS, cells)[1] for cells in (80, 160))
    # The dry front makes the error fall only in step with the cells' size, so two sizes extrapolate to the limit.
    return min(max(2 * fine - coarse, 0.0) / filled, 1.0)


def collapse(filled: float, wall: float, duration: float, cells: int) -> tuple[FloatArray, float]:
    """Simulates the collapse of a column of liquid that covers the share `filled` of a basin.

    Returns the depths after `duration`, and the volume that has overtopped the wall. The column's height, the basin's
    length and gravity are 1. It is solved by Rusanov's scheme with limited slopes.
    """
    depths = np.clip(filled * cells - np.arange(cells), 0, 1)
    # Dry ground takes the front's speed. At rest, it would hold the front back as if it were liquid.
    state = np.array([depths, 2.0 * (depths == 0)])
    spilt = time = 0.0
    while time < duration:
        step = min(0.45 / cells / (np.abs(state[1]) + np.sqrt(state[0])).max(), duration - time)
        fluxes = _fluxes(state - step / 2 * cells * np.diff(_fluxes(state, wall)), wall)
        state -= step * cells * np.diff(fluxes)
        state[0] = np.maximum(state[0], 0)
        spilt, time = spilt + step * fluxes[0, -1], time + step
    return state[0], float(spilt)


def _fluxes(state: FloatArray, wall: float) -> FloatArray:
    """Returns the fluxes of depth and speed (П3.17) through each face between cells."""
    last = max(state[0, -1], 0)
    over_wall = (last - wall) ** 1.5 / last if last > wall else 0.0
    # Mirrored cells give no flow at the tank's centre (П3.18, П3.19), and the speed of П3.20 and П3.21 at the wall.
    padded = np.column_stack([state[:, 0] * [1, -1], state, [last, 2 * over_wall - state[1, -1]]])
    steps = np.diff(padded)
    slopes = np.zeros_like(padded)
    slopes[:, 1:-1] = np.clip(steps[:, :-1], np.minimum(steps[:, 1:], 0), np.maximum(steps[:, 1:], 0))
    left, right = (padded + slopes / 2)[:, :-1], (padded - slopes / 2)[:, 1:]

    signal = np.maximum(*(np.abs(side[1]) + np.sqrt(np.maximum(side[0], 0)) for side in (left, right)))
    fluxes = sum(np.array([h * u, u * u / 2 + h]) for h, u in (left, right)) / 2 - signal / 2 * (right - left)
    fluxes[0, 0], fluxes[0, -1] = 0.0, over_wall * (last - wall)
    return np.asarray(fluxes)
