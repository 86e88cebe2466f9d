"""Several archives as one record, in which each observation counts once."""

from calendar import monthrange
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, time

from gisrisk.diagnostics import Problem, Where, warning
from gisrisk.readers.weather.archive import Archive, Observation

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class Record:
    observations: list[Observation]
    stations: list[str]
    period: tuple[datetime, datetime] | None
    repeated: int
    warnings: list[Problem]


def merge(archives: Sequence[Archive]) -> Record:
    """Where two archives differ on one moment, the first holds."""
    stations = sorted({seen.station for archive in archives for seen in archive.observations} - {""})
    kept: dict[Hashable, Observation] = {}
    problems = []
    for archive in archives:
        differing = 0
        for identity, seen in _identified(archive.observations, by_station=len(stations) > 1):
            first = kept.setdefault(identity, seen)
            differing += (first.from_deg, first.speed_ms) != (seen.from_deg, seen.speed_ms)
        if differing:
            message = f"Observations that differ from an earlier file's at the same time are left out: {differing:,}."
            problems.append(warning(archive.where, message, "Check that the files share a station and a time zone."))
        if len(archives) > 1 and (undated := sum(seen.time is None for seen in archive.observations)):
            message = f"Observations without a date can't be checked for overlap with the other files: {undated:,}."
            problems.append(warning(archive.where, message, "Add a column of date and time if the files may overlap."))
    if len(stations) > 1:
        message = f"The observations of {len(stations)} stations are pooled: {', '.join(stations)[:200]}."
        problems.append(warning(Where(), message, "Keep the one that is most like the site, from one archive."))

    times = [seen.time for seen in kept.values() if isinstance(seen.time, datetime)]
    repeated = sum(len(archive.observations) for archive in archives) - len(kept)
    period = (min(times), max(times)) if times else None
    return Record(list(kept.values()), stations, period, repeated, problems + _season_warnings(times, len(kept)))


def _identified(observations: list[Observation], by_station: bool) -> Iterator[tuple[Hashable, Observation]]:
    """With what makes two observations the same one.

    Rows of one date without a clock differ by their order. Rows without a date repeat only in a copy of the file.
    """
    has_clock = any(isinstance(seen.time, datetime) and seen.time.time() != time() for seen in observations)
    content = hash(tuple(observations))
    places: Counter[Hashable] = Counter()
    met = set()
    for seen in observations:
        if has_clock and seen.time and seen in met:
            continue
        met.add(seen)
        moment = (seen.station if by_station else "", seen.time or content)
        places[moment] += 1
        yield (moment, places[moment]), seen


def _season_warnings(times: list[datetime], observations: int) -> list[Problem]:
    hint = "A risk per year needs whole years: the calm and the winds change with the season."
    if 2 * len(times) < observations:
        return [warning(Where(), "The dates are missing or unclear, so the seasons can't be checked.", hint)]
    counts = Counter(moment.month for moment in times)
    daily = [counts[month] / monthrange(2001, month)[1] for month in range(1, 13)]
    thin = [name for name, rate in zip(_MONTHS, daily, strict=True) if rate < 0.6 * max(daily)]
    return [warning(Where(), f"These months have few or no observations: {', '.join(thin)}.", hint)] if thin else []
