"""The size of a jet flame (appendix 3, section XIV)."""

from gisrisk.physics.recording import record


def jet_length(rate_kg_s: float, coefficient: float) -> float:
    """Returns the length of a jet flame in metres (П3.70).

    >>> round(jet_length(32, 12.5), 6)
    50.0
    """
    return record("jet_length", float(coefficient * rate_kg_s**0.4), coefficient, rate_kg_s)


def hydrogen_jet_length(rate_kg_s: float, hole_m: float) -> float:
    """Returns the length of a hydrogen jet flame in metres (П3.71).

    >>> round(hydrogen_jet_length(1, 0.01), 1)
    12.8
    """
    return record("hydrogen_jet_length", float(54 * (rate_kg_s * hole_m) ** 0.312), rate_kg_s, hole_m)


def jet_width(length_m: float, is_hydrogen: bool) -> float:
    """Returns the width of a jet flame in metres (П3.72)."""
    ratio = 0.17 if is_hydrogen else 0.15
    return record("jet_width", ratio * length_m, ratio, length_m)
