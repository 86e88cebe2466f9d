"""Merges several archives into one record, in which each observation counts once."""

from calendar import monthrange
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, time

from gisrisk.diagnostics import Problem, Where, warning
from gisrisk.i18n import Text
from gisrisk.readers.weather.archive import Archive, Observation


@dataclass(frozen=True)
class Record:
    observations: list[Observation]
    stations: list[str]
    period: tuple[datetime, datetime] | None
    repeated: int
    warnings: list[Problem]


def merge(archives: Sequence[Archive]) -> Record:
    """Merges the archives. Where two differ on one moment, the first holds."""
    stations = sorted({seen.station for archive in archives for seen in archive.observations} - {""})
    kept: dict[Hashable, Observation] = {}
    problems = []
    for archive in archives:
        differing = 0
        for identity, seen in _with_identities(archive.observations, by_station=len(stations) > 1):
            first = kept.setdefault(identity, seen)
            differing += (first.from_deg, first.speed_ms) != (seen.from_deg, seen.speed_ms)
        if differing:
            problems.append(warning(archive.where, "observations-differ", count=differing))
        if len(archives) > 1 and (undated := sum(seen.time is None for seen in archive.observations)):
            problems.append(warning(archive.where, "observations-without-date", count=undated))
    if len(stations) > 1:
        problems.append(
            warning(Where(), "weather-stations-pooled", count=len(stations), names=", ".join(stations)[:200])
        )

    times = [seen.time for seen in kept.values() if isinstance(seen.time, datetime)]
    repeated = sum(len(archive.observations) for archive in archives) - len(kept)
    period = (min(times), max(times)) if times else None
    return Record(list(kept.values()), stations, period, repeated, problems + _season_warnings(times, len(kept)))


def _with_identities(observations: list[Observation], by_station: bool) -> Iterator[tuple[Hashable, Observation]]:
    """Yields each observation with a key that is equal for repeats of it.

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
    """Warns if the observations don't cover all months evenly."""
    if 2 * len(times) < observations:
        return [warning(Where(), "seasons-not-checked")]
    counts = Counter(moment.month for moment in times)
    daily = [counts[month] / monthrange(2001, month)[1] for month in range(1, 13)]
    sparse = [Text(f"reading.month_{month}") for month, rate in enumerate(daily, 1) if rate < 0.6 * max(daily)]
    return [warning(Where(), "months-without-observations", months=sparse)] if sparse else []
