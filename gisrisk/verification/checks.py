"""A figure that we must reproduce, and how closely."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from gisrisk.site.declaration import Label


@dataclass(frozen=True)
class Check:
    """`expected` is the figure as printed. Ours must round to it, unless a tolerance is given.

    >>> [Check(Label("", ""), "8.30e4", ours).passed for ours in (82_951, 82_949)]
    [True, False]
    """

    quantity: Label
    expected: str
    ours: float
    relative: float | None = None
    absolute: float | None = None
    up_to: float | None = None
    """Ours must lie from the figure, or from `down_to`, up to this."""
    down_to: float | None = None
    misprint: str = ""
    """What the source prints, if that is a mistake. `expected` is then what its own inputs give."""
    note: Label | None = None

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
        """As a share of the figure; or ours itself, if the figure is zero."""
        figure = float(self.expected)
        return float(self.ours / figure - 1 if figure else self.ours)


class Case(NamedTuple):
    """`checks` computes anew at each call."""

    key: str
    title: Label
    source: Label
    checks: Callable[[], Iterator[Check]]


def of(quantity: Label, *subjects: Label | str) -> Label:
    """
    >>> of(Label("Flame", "Пламя"), "5", Label("calm", "штиль")).en
    'Flame: 5, calm'
    """
    en, ru = zip(*((each, each) if isinstance(each, str) else (each.en, each.ru) for each in subjects), strict=True)
    return Label(f"{quantity.en}: {', '.join(en)}", f"{quantity.ru}: {', '.join(ru)}")
