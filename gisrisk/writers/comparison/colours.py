"""The colours and classes of change that a comparison's picture and layers share."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from gisrisk.assessment.comparison.results import Trend
from gisrisk.i18n import Lang, Locale
from gisrisk.writers.styles.labels import band_label
from gisrisk.writers.styles.palette import Colour

# Red against blue survives colour blindness. Each darkens with the size of the change.
_RAMPS = {1: (Colour(253, 205, 180), Colour(140, 0, 25)), -1: (Colour(190, 220, 245), Colour(8, 48, 120))}

TREND_COLOURS = {
    Trend.WORSE: Colour(190, 15, 35),
    Trend.BETTER: Colour(20, 90, 190),
    Trend.ADDED: Colour(255, 190, 0),
    Trend.REMOVED: Colour(140, 146, 156),
    Trend.HIGHER: Colour(250, 175, 150),
    Trend.LOWER: Colour(160, 205, 240),
}


class Step(NamedTuple):
    """A rise (`sign` 1) or fall (-1) of at least `low`, and less than `high`."""

    sign: int
    low: float
    high: float | None
    label: str
    colour: Colour


def steps(levels: Sequence[float], lang: Lang) -> list[Step]:
    """Returns the classes of change, from the greatest rise to the greatest fall."""
    found = []
    for sign, (light, dark) in _RAMPS.items():
        for place, (low, high) in enumerate(zip_longest(levels, levels[1:])):
            key = "comparison_map.rise" if sign > 0 else "comparison_map.fall"
            label = Locale(lang)(key, band=band_label(low, high, lang))
            found.append(Step(sign, low, high, label, light.towards(dark, place / max(len(levels) - 1, 1))))
    return sorted(found, key=lambda step: -step.sign * step.low)
