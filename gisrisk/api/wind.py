"""Makes a project's wind table from weather archives."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any

from gisrisk.diagnostics import InputError, Problem, Where, error, input_error, warning
from gisrisk.i18n import Lang, Locale, default_lang, output_lang
from gisrisk.readers.files.offline import keep_proj_offline
from gisrisk.readers.weather.archive import Archive, count_rose, merge
from gisrisk.readers.weather.files import read_weather
from gisrisk.readers.wind import MAX_SPEED_MS, WindRow, make_rose
from gisrisk.site.settings import Climate
from gisrisk.site.wind import CALM_MS, CLASS_TOPS_MS, WindRose
from gisrisk.writers.figures.wind_rose import Origin, draw_rose, write_rose_table
from gisrisk.writers.output.folder import replacing_file

_MAX_ERRORS_SHOWN = 10
_ENGLISH = default_lang("en")


@keep_proj_offline()
def import_wind(
    files: Iterable[str | PathLike[str]],
    out: str | PathLike[str],
    *,
    calm_ms: float = CALM_MS,
    classes_ms: Sequence[float] = CLASS_TOPS_MS,
    sectors: int | None = None,
    lang: Lang = _ENGLISH,
) -> dict[str, Any]:
    """Writes the rose of the files' observations to the CSV file `out`, draws it beside that, and returns the counts.

    Calm is a speed of `calm_ms` or less. `classes_ms` are the speeds that part the classes. `lang` is the
    language of the picture. The `warnings` are English `Text`s, which `Locale.show` gives in either language.
    """
    paths, out = [Path(file) for file in ([files] if isinstance(files, str | PathLike) else files)], Path(out)
    _check_options(paths, out, calm_ms, classes_ms, sectors)
    archives, ready, problems = _read(paths)
    if ready:
        rose, calm_ms = _ready_rose(ready, Where(str(paths[0]))), 0.0
    record = merge(archives)
    tops_ms = [top for top in classes_ms if top > calm_ms]
    observations = record.observations
    windy = [seen for seen in observations if seen.speed_ms > calm_ms]
    without_direction = sum(seen.from_deg is None for seen in windy)
    if not ready:
        rose = count_rose(observations, calm_ms, tops_ms, sectors)
        problems += [*record.warnings, *_plausibility_warnings(rose, without_direction, len(windy))]

    picture = out.with_suffix(".png")
    origin = Origin(record.stations, record.period, len(observations), calm_ms)
    with replacing_file(out, keep=paths) as draft:
        write_rose_table(draft, rose)
        draw_rose(rose, tops_ms, origin, output_lang(lang)).canvas.print_png(draft.with_name(picture.name))
    return {
        "table": str(out),
        "picture": str(picture),
        "stations": record.stations,
        "period": record.period and [moment.isoformat(timespec="minutes") for moment in record.period],
        "observations": len(observations),
        "unusable": sum(archive.flaws.total() for archive in archives),
        "repeated": record.repeated,
        "calm": len(observations) - len(windy),
        "without_direction": without_direction,
        "calm_pct": 100 * rose.calm,
        "mean_speed_ms": rose.mean_speed_ms,
        "sectors": round(360 / rose.sector_deg),
        "warnings": [problem.text for problem in problems],
        "problems": [problem.as_json(Locale(output_lang(lang))) for problem in problems],
    }


def _check_options(
    paths: list[Path], out: Path, calm_ms: float, classes_ms: Sequence[float], sectors: int | None
) -> None:
    rules = {
        "no-weather-file": bool(paths),
        "wind-table-not-csv": out.suffix.lower() == ".csv",
        "calm-speed-out-of-range": 0 <= calm_ms <= 5,
        "speed-classes-out-of-order": all(low < high for low, high in pairwise([0, *classes_ms, MAX_SPEED_MS])),
        "sectors-out-of-range": sectors is None or 4 <= sectors <= 72,
    }
    values: dict[str, Any] = {"out": str(out), "calm": calm_ms, "limit": MAX_SPEED_MS, "sectors": sectors}
    if problems := [error(Where(), code, **values) for code, holds in rules.items() if not holds]:
        raise InputError(problems)


def _read(paths: list[Path]) -> tuple[list[Archive], list[WindRow], list[Problem]]:
    """Returns the archives or the one ready rose, and the warnings. Raises InputError with the errors of all files."""
    archives: list[Archive] = []
    ready: list[WindRow] = []
    problems: list[Problem] = []
    for path in paths:
        where = Where(str(path))
        try:
            content = read_weather(path, where)
            if isinstance(content, Archive):
                problems += content.warnings()
                archives.append(content)
            elif not content:
                raise input_error(where, "wind-rose-empty")
            elif len(paths) > 1:
                raise input_error(where, "wind-rose-among-archives")
            else:
                ready = content
        except InputError as failure:
            problems += failure.problems[:_MAX_ERRORS_SHOWN]
            if (more := len(failure.problems) - _MAX_ERRORS_SHOWN) > 0:
                problems.append(error(where, "more-wind-errors", count=more))
    if any(problem.is_error for problem in problems):
        raise InputError(problems)
    return archives, ready, problems


def _ready_rose(rows: list[WindRow], where: Where) -> WindRose:
    if all(row.from_deg is not None for row in rows):
        raise input_error(where, "wind-rose-without-calm")
    return make_rose(rows, Climate.model_construct(), where)


def _plausibility_warnings(rose: WindRose, without_direction: int, windy: int) -> Iterator[Problem]:
    if without_direction > windy / 5:
        yield warning(Where(), "many-winds-without-direction", count=without_direction, winds=windy)
    if not rose.calm:
        yield warning(Where(), "no-calm-observed")
