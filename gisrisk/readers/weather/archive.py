"""Holds the observations of one weather file, and counts its unusable rows."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from gisrisk.diagnostics import Problem, Where, input_error, warning
from gisrisk.i18n import Text
from gisrisk.readers.layers.numbers import CellError
from gisrisk.readers.wind.table import MAX_SPEED_MS

Time = datetime | str | None
"""A string is an ambiguous date such as 01/02/2024: it tells rows apart, but its month is unknown."""


class Observation(NamedTuple):
    """`from_deg` is None in calm, and where the direction is variable or not given."""

    station: str
    time: Time
    from_deg: float | None
    speed_ms: float


class Flaw(StrEnum):
    """Why a row is left out. Each value is the code of a warning."""

    NO_SPEED = "observations-without-speed"
    BAD_SPEED = "observations-with-bad-speed"
    BAD_DIRECTION = "observations-with-bad-direction"
    FLAGGED = "observations-flagged-suspect"
    TOTAL = "observations-are-totals"
    DAMAGED = "observations-damaged"


class UnusableError(ValueError):
    def __init__(self, flaw: Flaw, detail: str | CellError = "") -> None:
        super().__init__(flaw)
        self.flaw, self.detail = flaw, detail


def checked_speed(speed_ms: float) -> float:
    if not 0 <= speed_ms <= MAX_SPEED_MS:
        raise UnusableError(Flaw.BAD_SPEED, Text("reading.speed_is", speed=speed_ms))
    return speed_ms


@dataclass
class Archive:
    where: Where
    observations: list[Observation] = field(default_factory=list)
    flaws: Counter[Flaw] = field(default_factory=Counter)
    _first: dict[Flaw, tuple[int, str]] = field(default_factory=dict)

    @contextmanager
    def reading(self, row: int) -> Iterator[None]:
        """Counts the row as left out if the block raises UnusableError."""
        try:
            yield
        except UnusableError as failure:
            self.flaws[failure.flaw] += 1
            if failure.flaw not in self._first:
                detail = failure.detail
                self._first[failure.flaw] = row, detail.text if isinstance(detail, CellError) else detail

    def warnings(self) -> list[Problem]:
        """Returns a warning for each kind of flaw. Raises InputError if the file seems to be misread as a whole."""
        rows = len(self.observations) + self.flaws.total()
        found = [
            warning(self.where, flaw.value, detail, count=self.flaws[flaw], rows=rows, first=row, limit=MAX_SPEED_MS)
            for flaw, (row, detail) in self._first.items()
        ]
        unreadable = rows - len(self.observations) - self.flaws[Flaw.NO_SPEED] - self.flaws[Flaw.FLAGGED]
        if not self.observations or unreadable > len(self.observations):
            code = "weather-file-mostly-unreadable" if self.observations else "no-usable-observation"
            reasons = (part for problem in found for part in (problem.message, problem.hint))
            raise input_error(self.where, code, Text.joined([*reasons, Text("reading.weather_formats")]))
        return found
