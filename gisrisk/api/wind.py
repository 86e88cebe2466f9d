"""From weather archives to the wind table of a project."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from gisrisk.diagnostics import InputError, Problem, Where, warning
from gisrisk.readers.files.offline import keep_proj_offline
from gisrisk.readers.files.text import refusal
from gisrisk.readers.weather.archive import Archive
from gisrisk.readers.weather.files import read_weather
from gisrisk.readers.weather.record import Record, merge
from gisrisk.readers.weather.rose import count_rose
from gisrisk.readers.wind.rose import make_rose
from gisrisk.readers.wind.table import FASTEST_MS, WindRow
from gisrisk.site.settings import Climate
from gisrisk.site.wind import CALM_MS, CLASS_TOPS_MS, WindRose
from gisrisk.writers.figures.wind_rose import Origin, draw_rose, write_rose_table
from gisrisk.writers.output.folder import replacing_file

_FAULTS_SHOWN = 10


@keep_proj_offline()
def import_wind(
    files: Iterable[str | PathLike[str]],
    out: str | PathLike[str],
    *,
    calm_ms: float = CALM_MS,
    classes_ms: Sequence[float] = CLASS_TOPS_MS,
    sectors: int | None = None,
    lang: Literal["en", "ru"] = "en",
) -> dict[str, Any]:
    """Writes the rose of the files' observations to the CSV file `out`, draws it beside that, and returns the counts.

    Calm is a speed of `calm_ms` or less. `classes_ms` are the speeds that part the classes.
    """
    paths, out = [Path(file) for file in ([files] if isinstance(files, str | PathLike) else files)], Path(out)
    _check_options(paths, out, calm_ms, classes_ms, sectors)
    archives, ready, problems = _read(paths)
    if ready:
        record = Record([], [], None, 0, [])
        rose, calm_ms = _ready_rose(ready, Where(str(paths[0]))), 0.0
    else:
        record = merge(archives)
    tops_ms = [top for top in classes_ms if top > calm_ms]
    observations = record.observations
    windy = [seen for seen in observations if seen.speed_ms > calm_ms]
    aimless = sum(seen.from_deg is None for seen in windy)
    if not ready:
        rose = count_rose(observations, calm_ms, tops_ms, sectors)
        problems += record.warnings + _doubts(rose, aimless, len(windy))

    picture = out.with_suffix(".png")
    origin = Origin(record.stations, record.period, len(observations), calm_ms)
    with replacing_file(out, keep=paths) as draft:
        write_rose_table(draft, rose)
        draw_rose(rose, tops_ms, origin, lang).canvas.print_png(draft.with_name(picture.name))
    return {
        "table": str(out),
        "picture": str(picture),
        "stations": record.stations,
        "period": record.period and [moment.isoformat(timespec="minutes") for moment in record.period],
        "observations": len(observations),
        "unusable": sum(archive.flaws.total() for archive in archives),
        "repeated": record.repeated,
        "calm": len(observations) - len(windy),
        "without_direction": aimless,
        "calm_pct": 100 * rose.calm,
        "mean_speed_ms": rose.mean_speed_ms,
        "sectors": round(360 / rose.sector_deg),
        "warnings": [str(problem) for problem in problems],
    }


def _check_options(
    paths: list[Path], out: Path, calm_ms: float, classes_ms: Sequence[float], sectors: int | None
) -> None:
    rising = all(low < high for low, high in pairwise([0, *classes_ms, FASTEST_MS]))
    rules = (
        (bool(paths), "No file is given.", "Name at least one."),
        (out.suffix.lower() == ".csv", f"The rose can't be written to {out}.", "Give a name that ends in .csv."),
        (0 <= calm_ms <= 5, f"Calm can't reach {calm_ms:g} m/s.", "Give a speed from 0 to 5."),
        (rising, "The speed classes are out of order.", f"Give rising speeds between 0 and {FASTEST_MS} m/s."),
        (sectors is None or 4 <= sectors <= 72, f"A rose can't have {sectors} sectors.", "Give from 4 to 72."),
    )
    if problems := [Problem(Where(), message, hint) for holds, message, hint in rules if not holds]:
        raise InputError(problems)


def _read(paths: list[Path]) -> tuple[list[Archive], list[WindRow], list[Problem]]:
    """The archives or the one ready rose, and the warnings. Raises InputError with the faults of all the files."""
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
                raise refusal(where, "The rose has no rows.", "Fill it in and save it again.")
            elif len(paths) > 1:
                raise refusal(where, "This is a ready rose, which can't be added to other files.", "Import it alone.")
            else:
                ready = content
        except InputError as error:
            problems += error.problems[:_FAULTS_SHOWN]
            if (more := len(error.problems) - _FAULTS_SHOWN) > 0:
                problems.append(Problem(where, f"There are {more:,} more faults."))
    if any(problem.is_error for problem in problems):
        raise InputError(problems)
    return archives, ready, problems


def _ready_rose(rows: list[WindRow], where: Where) -> WindRose:
    if all(row.from_deg is not None for row in rows):
        raise refusal(where, "The rose does not give the share of calm.", "Add a row or column named calm (штиль).")
    return make_rose(rows, Climate.model_construct(), where)


def _doubts(rose: WindRose, aimless: int, windy: int) -> list[Problem]:
    doubts = []
    if aimless > windy / 5:
        message = f"{aimless:,} of {windy:,} winds have a variable direction or none, and are spread over all sectors."
        doubts.append(warning(Where(), message, "The rose may be rounder than the real one."))
    if not rose.calm:
        message = "No observation is calm, so no spilt liquid will form a vapour cloud."
        doubts.append(warning(Where(), message, "Check that the files keep their calm rows, and the unit of speed."))
    return doubts
