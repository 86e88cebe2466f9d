"""How often equipment fails (appendix 1): per year, by the name of the event."""

import re
from collections.abc import Mapping

Frequencies = Mapping[str, float]

# Table П1.1.
LARGE_TANK: Frequencies = {"leak_25mm": 8.8e-5, "leak_100mm": 1.2e-5, "rupture": 5.0e-6}
SMALL_TANK: Frequencies = {"leak_25mm": 5.0e-4, "leak_100mm": 5.0e-5, "rupture": 8.0e-6}
ROOF_FIRES: Mapping[str, Frequencies] = {
    "fixed": {"vent_fire": 9.0e-5, "surface_fire": 9.0e-5},
    "floating": {"rim_fire": 4.6e-3, "surface_fire": 9.3e-4},
}
VESSEL: Frequencies = {
    "leak_5mm": 4.0e-5,
    "leak_12.5mm": 1.0e-5,
    "leak_25mm": 6.2e-6,
    "leak_50mm": 3.8e-6,
    "leak_100mm": 1.7e-6,
    "rupture": 3.0e-7,
}
EQUIPMENT: Mapping[str, Frequencies] = {
    "vessel": VESSEL,
    "reactor": {"leak_5mm": 4.0e-5, "leak_12.5mm": 1.0e-5, "leak_25mm": 6.2e-6, "leak_50mm": 3.8e-6, "rupture": 1.5e-5},
    "pump": {"leak_5mm": 4.3e-3, "leak_12.5mm": 6.1e-4, "leak_25mm": 5.1e-4, "leak_50mm": 2.0e-4, "rupture": 1.0e-4},
    "compressor": {
        "leak_5mm": 1.1e-2,
        "leak_12.5mm": 1.3e-3,
        "leak_25mm": 3.9e-4,
        "leak_50mm": 1.3e-4,
        "rupture": 1.0e-4,
    },
    "cryogenic_tank": {"vapour_leak": 2.0e-4, "leak_150mm": 1.0e-4, "leak_500mm": 8.0e-5, "rupture": 4.0e-5},
}

# A fire outside a vessel that ends in a fireball (paragraph 5).
EXTERNAL_FIRE = 2.5e-5

# Table П1.2, per metre of pipe, by its bore in mm.
_PIPE_EVENTS = ("leak_12.5mm", "leak_25mm", "leak_50mm", "leak_100mm", "rupture")
_PIPES = {
    50: (5.7e-6, 2.4e-6, None, None, 1.4e-6),
    100: (2.8e-6, 1.2e-6, 4.7e-7, None, 2.4e-7),
    150: (1.9e-6, 7.9e-7, 3.1e-7, 1.3e-7, 2.5e-8),
    250: (1.1e-6, 4.7e-7, 1.9e-7, 7.8e-8, 1.5e-8),
    600: (4.7e-7, 2.0e-7, 7.9e-8, 3.4e-8, 6.4e-9),
    900: (3.1e-7, 1.3e-7, 5.2e-8, 2.2e-8, 4.2e-9),
    1200: (2.4e-7, 9.8e-8, 3.9e-8, 1.7e-8, 3.2e-9),
}


def pipe_frequencies(diameter_mm: float) -> Frequencies:
    """Returns the frequencies per metre and year (table П1.2).

    It takes the row of the nearest bore that is not above the pipe's own, since thinner pipes fail more often.

    >>> pipe_frequencies(80)["rupture"]
    1.4e-06
    """
    row = _PIPES[max((bore for bore in _PIPES if bore <= diameter_mm), default=50)]
    return {event: frequency for event, frequency in zip(_PIPE_EVENTS, row, strict=True) if frequency is not None}


def hole_mm(event: str) -> float | None:
    """Returns the hole's diameter from the name of a leak, or None for another event.

    >>> hole_mm("leak_12.5mm"), hole_mm("rupture")
    (12.5, None)
    """
    found = re.fullmatch(r"leak_(\d+(?:\.\d+)?)mm", event)
    return float(found[1]) or None if found else None
