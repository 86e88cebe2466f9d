"""What the commands print. Results go to standard output; problems and progress to standard error."""

import json
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, ParamSpec

import typer
from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Column, Table
from rich.text import Text

import gisrisk

P = ParamSpec("P")

BAD_INPUT, LIMIT_EXCEEDED, FAILED = 2, 3, 1

_READING = "Reading the project"
_STAGES = {
    "field": "Preparing the fires (the first run also compiles, for a minute)",
    "raster": "Computing the raster",
    "isolines": "Joining the isolines",
    "zones": "Assessing the zones",
    "parcels": "Assessing the parcels",
    "spreadsheet": "Writing the spreadsheet",
    "map": "Drawing the map",
    "layers": "Writing the layers",
    "export": "Exporting the isolines",
    "project": "Writing the QGIS project",
}
_VERDICT_STYLES = {"acceptable": "green", "acceptable_with_measures": "yellow", "exceeded": "bold red"}


def console(stderr: bool = False) -> Console:
    """Names from users' files are printed as they are, and piped tables are never cut to fit."""
    output = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not output.is_terminal:
        output.width = 200
    return output


def reporting_errors(command: Callable[P, None]) -> Callable[P, None]:
    """Ends a command with a message, not a traceback, if the input is bad or the machine fails it."""

    @wraps(command)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> None:
        try:
            command(*args, **kwargs)
        except gisrisk.InputError as error:
            print_problems(error.problems)
            raise typer.Exit(BAD_INPUT) from None
        except BrokenPipeError:
            raise
        except (OSError, MemoryError) as error:
            print_line("error", str(error) or "Out of memory.")
            raise typer.Exit(FAILED) from None

    return guarded


def print_problems(problems: Iterable["gisrisk.Problem"]) -> None:
    """Warnings that differ only in their place share a line. Each error has its own, and they come last."""
    from gisrisk.diagnostics import merged

    problems = list(problems)
    for problem in merged(problem for problem in problems if not problem.is_error):
        print_line("warning", str(problem))
    for problem in problems:
        if problem.is_error:
            print_line("error", str(problem))


def print_warnings(project: "gisrisk.Project", summary: dict[str, Any]) -> None:
    """Those of the input, and then those that the calculation added."""
    print_problems(project.warnings)
    printed = set(map(str, project.warnings))
    for text in summary["warnings"]:
        if text not in printed:
            print_line("warning", text)


def print_line(severity: str, message: str) -> None:
    label = (f"{severity}: ", "bold red" if severity == "error" else "yellow")
    console(stderr=True).print(Text.assemble(label, message), soft_wrap=True)


def print_json(document: Any) -> None:
    typer.echo(json.dumps(document, indent=2, allow_nan=False))


def table(*headers: str, numbers: Iterable[int] = ()) -> Table:
    """`numbers` are the places of the columns that hold them."""
    aligned = set(numbers)
    columns = (
        Column(header, justify="right", no_wrap=True) if place in aligned else Column(header, overflow="fold")
        for place, header in enumerate(headers)
    )
    return Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)


def per_year(risk: float) -> str:
    return f"{risk:.2e}" if risk else "0"


def verdict_text(verdict: str) -> Text:
    return Text(verdict.replace("_", " "), _VERDICT_STYLES[verdict])


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int | None], None]]:
    """A bar on a terminal, which vanishes when the work is done; or lines, if GISRISK_PROGRESS asks for them."""
    if os.environ.get("GISRISK_PROGRESS") == "lines":
        yield _progress_lines()
        return
    output = console(stderr=True)
    columns = (TextColumn("{task.description}"), BarColumn(20), TaskProgressColumn(), TimeElapsedColumn())
    with Progress(*columns, console=output, transient=True, disable=not output.is_terminal) as bar:
        tasks = {"": bar.add_task(_READING, total=None)}

        def report(stage: str, done: int, total: int | None) -> None:
            if stage not in tasks:
                bar.remove_task(tasks.popitem()[1])
                tasks[stage] = bar.add_task(_STAGES.get(stage, stage.capitalize()), total=None)
            bar.update(tasks[stage], completed=done, total=total)

        yield report


def _progress_lines() -> Callable[[str, int, int | None], None]:
    """For a calling program: "progress: PERCENT TEXT" whenever either changes. Each stage has an equal share."""
    stages, shown = list(_STAGES), (0, _READING)

    def report(stage: str, done: int, total: int | None) -> None:
        nonlocal shown
        passed = stages.index(stage) + 1 + (done / total if total else 0) if stage in stages else 0
        state = max(shown[0], int(100 * passed / (len(stages) + 1))), _STAGES.get(stage, stage.capitalize())
        if state != shown:
            shown = state
            typer.echo(f"progress: {state[0]} {state[1]}", err=True)

    typer.echo(f"progress: 0 {_READING}", err=True)
    return report
