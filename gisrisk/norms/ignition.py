"""Probabilities of ignition, and that protection works (appendix 2)."""

from typing import Literal, NamedTuple

Medium = Literal["gas", "two_phase", "liquid"]
Size = Literal["small", "medium", "large", "rupture"]

# Liquids with a lower flash point take the two-phase columns (paragraph 3).
TWO_PHASE_BELOW_C = 28.0

# Table П2.2: the probability that a system of cooling or extinguishing works outdoors.
PROTECTION = {"monitored": 0.95, "water": 0.6, "other": 0.5, "noncompliant": 0.0}


class Ignition(NamedTuple):
    """The conditional probabilities in one cell of table П2.1."""

    immediate: float
    delayed: float
    """The probability of delayed ignition, if there was no immediate one."""
    overpressure: float
    """The probability of an explosion, if a cloud ignites."""


_VOLATILE: dict[Size, Ignition] = {
    "small": Ignition(0.005, 0.005, 0.080),
    "medium": Ignition(0.035, 0.036, 0.240),
    "large": Ignition(0.150, 0.176, 0.600),
    "rupture": Ignition(0.200, 0.240, 0.600),
}
IGNITION: dict[Medium, dict[Size, Ignition]] = {
    "gas": _VOLATILE,
    "two_phase": _VOLATILE,
    "liquid": {
        "small": Ignition(0.005, 0.005, 0.050),
        "medium": Ignition(0.015, 0.015, 0.050),
        "large": Ignition(0.040, 0.042, 0.050),
        "rupture": Ignition(0.050, 0.061, 0.100),
    },
}


def leak_size(rate_kg_s: float) -> Size:
    """Returns the row of table П2.1 for a leak's initial rate.

    >>> [leak_size(rate) for rate in (0.9, 1, 50, 50.1)]
    ['small', 'medium', 'medium', 'large']
    """
    return "small" if rate_kg_s < 1 else "medium" if rate_kg_s <= 50 else "large"
