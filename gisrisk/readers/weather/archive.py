"""The observations in one file, and the rows that hold none."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from gisrisk.diagnostics import Problem, Where, warning
from gisrisk.readers.files.text import refusal
from gisrisk.readers.wind.table import FASTEST_MS

Time = datetime | str | None
"""Text is a date such as 01/02/2024, which tells rows apart but not its month."""


class Observation(NamedTuple):
    """`from_deg` is None in calm, and where the direction is variable or not given."""

    station: str
    time: Time
    from_deg: float | None
    speed_ms: float


class Flaw(StrEnum):
    NO_SPEED = "no speed"
    BAD_SPEED = f"a speed that is not a number from 0 to {FASTEST_MS} m/s"
    BAD_DIRECTION = "a direction that can't be read"
    FLAGGED = "a mark of suspect or erroneous wind"
    TOTAL = "being a total or a mean"
    DAMAGED = "a damaged record"


class UnusableError(ValueError):
    def __init__(self, flaw: Flaw, detail: str = "") -> None:
        super().__init__(flaw)
        self.flaw, self.detail = flaw, detail


def checked_speed(speed_ms: float) -> float:
    if not 0 <= speed_ms <= FASTEST_MS:
        raise UnusableError(Flaw.BAD_SPEED, f"It is {speed_ms:g} m/s.")
    return speed_ms


@dataclass
class Archive:
    where: Where
    observations: list[Observation] = field(default_factory=list)
    flaws: Counter[Flaw] = field(default_factory=Counter)
    _examples: dict[Flaw, str] = field(default_factory=dict)

    def leave_out(self, row: int, error: UnusableError) -> None:
        self.flaws[error.flaw] += 1
        self._examples.setdefault(error.flaw, f"The first is row {row}. {error.detail}".strip())

    def warnings(self) -> list[Problem]:
        """One for each kind of flaw. Raises InputError if the file seems to be misread as a whole."""
        rows = len(self.observations) + self.flaws.total()
        faults = [
            f"Left out for {flaw}: {count:,} of {rows:,} rows. {self._examples[flaw]}"
            for flaw, count in self.flaws.items()
        ]
        unreadable = rows - len(self.observations) - self.flaws[Flaw.NO_SPEED] - self.flaws[Flaw.FLAGGED]
        if not self.observations or unreadable > len(self.observations):
            message = "Most of the file can't be read." if self.observations else "The file has no usable observation."
            hint = "Give directions as degrees or points of the compass, and speeds as numbers."
            raise refusal(self.where, " ".join([message, *faults]), hint)
        return [warning(self.where, message) for message in faults]
