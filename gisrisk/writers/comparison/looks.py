"""The words and colours that a comparison's picture, layers and tables share."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from gisrisk.assessment.comparison.results import Comparison, Trend
from gisrisk.site.declaration import Label
from gisrisk.writers.styles.palette import Colour
from gisrisk.writers.styles.qml import band_label
from gisrisk.writers.wording import Lang, say

BEFORE, AFTER = Label("Before", "Было"), Label("After", "Стало")
CHANGE = Label("Change of risk, per year", "Изменение риска, 1/год")
PLACES = Label("Zones and rooms", "Зоны и помещения")
TITLE = Label("Comparison of fire risk", "Сравнение пожарного риска")

_RISE, _FALL = Label("rise {}", "рост {}"), Label("fall {}", "снижение {}")
_SIDE = Label("{}, Order {}", "{}, приказ № {}")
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
    """From the greatest rise to the greatest fall."""
    found = [
        Step(
            sign,
            low,
            high,
            say(words, lang).format(band_label(low, high)),
            _RAMPS[sign][0].towards(_RAMPS[sign][1], place / max(len(levels) - 1, 1)),
        )
        for sign, words in ((1, _RISE), (-1, _FALL))
        for place, (low, high) in enumerate(zip_longest(levels, levels[1:]))
    ]
    return sorted(found, key=lambda step: -step.sign * step.low)


def side_names(comparison: Comparison, lang: Lang) -> list[str]:
    settings = comparison.before.site.settings, comparison.after.site.settings
    return [say(_SIDE, lang).format(each.name, each.method.edition).lstrip(", ") for each in settings]
