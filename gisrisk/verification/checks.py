"""A reference figure that gisrisk must reproduce, and its tolerance."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from gisrisk.i18n import Text


@dataclass(frozen=True)
class Check:
    """`expected` is the figure as printed. Ours must round to it, unless a tolerance is given.

    >>> [Check("", "8.30e4", ours).passed for ours in (82_951, 82_949)]
    [True, False]
    """

    quantity: str
    expected: str
    ours: float
    relative: float | None = None
    absolute: float | None = None
    up_to: float | None = None
    """If given, our value must lie between the figure (or `down_to`) and this."""
    down_to: float | None = None
    misprint: str = ""
    """What the source prints, if that is a mistake. `expected` is then what its own inputs give."""
    note: str = ""
    """A remark for the table: a `Text`, or a key as for `phrase`."""

    @property
    def bounds(self) -> tuple[float, float]:
        figure = float(self.expected)
        if self.up_to is not None:
            return self.down_to or figure, self.up_to
        if self.relative is not None:
            margin = self.relative * abs(figure)
        elif self.absolute is not None:
            margin = self.absolute
        else:
            margin = 0.5001 * 10.0 ** int(Decimal(self.expected).as_tuple().exponent)
        return figure - margin, figure + margin

    @property
    def passed(self) -> bool:
        low, high = self.bounds
        return bool(low <= self.ours <= high)

    @property
    def deviation(self) -> float:
        """The relative difference from the figure; or our own value, if the figure is zero."""
        figure = float(self.expected)
        return float(self.ours / figure - 1 if figure else self.ours)


def phrase(key: str, /, **values: Any) -> Text:
    """Returns a text of the catalogue's group `verification`. A `Text` is returned as it is."""
    return key if isinstance(key, Text) else Text(f"verification.{key}", **values)


def of(quantity: str, *subjects: str) -> Text:
    """Names a quantity and what it belongs to. Each is a `Text`, or a key as for `phrase`.

    >>> of("flame_length", "tank", "calm")
    'Flame, m: tank, calm'
    """
    return Text.joined([phrase(quantity), Text.joined(map(phrase, subjects), ", ")], ": ")
