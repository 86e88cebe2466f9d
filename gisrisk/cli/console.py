"""Prints results, to standard output, and progress, to standard error."""

import json
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import typer
from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Column, Table
from rich.text import Text as Styled

from gisrisk.cli.language import say, terminal
from gisrisk.i18n import catalogue

_OnProgress = Callable[[str, int, int | None], None]

# The stages of a run, in their order.
_STAGES = ("field", "raster", "isolines", "zones", "parcels", "spreadsheet", "map", "layers", "export", "project")
_VERDICT_STYLES = {"acceptable": "green", "acceptable_with_measures": "yellow", "exceeded": "bold red"}


def console(stderr: bool = False) -> Console:
    """Returns a console that prints the names from users' files as they are, and never cuts a piped table to fit."""
    output = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    if not output.is_terminal:
        output.width = 200
    return output


def echo(key: str, /, **values: Any) -> None:
    """Prints an entry of the catalogue as one line, so that a path in it can be copied."""
    console().print(say(key, **values), soft_wrap=True)


def print_json(document: Any) -> None:
    typer.echo(json.dumps(document, indent=2, allow_nan=False))


def table(headers: str | Sequence[str], numbers: Sequence[int] = (), spaced: bool = False) -> Table:
    """Makes a table with these headers, or with those under this key of the catalogue.

    `numbers` are the indices of the columns of numbers. `spaced` puts an empty line above the table.
    """
    titles = ["\n" * spaced + each for each in (say(headers).split(" | ") if isinstance(headers, str) else headers)]
    columns = (
        Column(title, justify="right", no_wrap=True) if index in numbers else Column(title, overflow="fold")
        for index, title in enumerate(titles)
    )
    return Table(*columns, box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)


def print_rows(empty: Table, rows: Iterable[Sequence[Any]], limit: int | None = None, more: str = "") -> None:
    """Prints a table of the first `limit` rows, if there are any. The text with the key `more` counts the rest."""
    rows = list(rows)
    for row in rows[:limit]:
        empty.add_row(*row)
    if more and len(rows) > empty.row_count:
        empty.add_row(say(more, count=len(rows) - empty.row_count), style="dim")
    if rows:
        console().print(empty)


def per_year(risk: float) -> str:
    return terminal.locale.risk(risk)


def number(value: float, spec: str) -> str:
    return terminal.locale.show(value, spec)


def verdict_text(verdict: str) -> Styled:
    return Styled(say(f"cli.verdict.{verdict}"), _VERDICT_STYLES[verdict])


def print_site_verdict(verdict: str | None, label: str = "cli.verdict_is", name: str = "") -> None:
    """Prints the verdict on a whole site, which is None if the site has nobody to judge."""
    words = say(f"cli.site_verdict.{verdict or 'none'}"), _VERDICT_STYLES.get(verdict or "", "")
    console().print(Styled.assemble((say(label), "bold"), name, words))


def is_called_by_program() -> bool:
    return os.environ.get("GISRISK_PROGRESS") == "lines"


@contextmanager
def progress_bar() -> Iterator[_OnProgress]:
    """Shows a bar on a terminal, which vanishes when the work is done; or lines, if GISRISK_PROGRESS asks for them."""
    if is_called_by_program():
        yield _progress_lines()
        return
    output = console(stderr=True)
    columns = (TextColumn("{task.description}"), BarColumn(20), TaskProgressColumn(), TimeElapsedColumn())
    with Progress(*columns, console=output, transient=True, disable=not output.is_terminal) as bar:
        tasks = {"": bar.add_task(_stage_title("reading"), total=None)}

        def report(stage: str, done: int, total: int | None) -> None:
            if stage not in tasks:
                bar.remove_task(tasks.popitem()[1])
                tasks[stage] = bar.add_task(_stage_title(stage), total=None)
            bar.update(tasks[stage], completed=done, total=total)

        yield report


def _progress_lines() -> _OnProgress:
    """Prints "progress: PERCENT TEXT" whenever either changes, for a calling program. Stages have equal shares."""
    shown = (0, "")

    def report(stage: str, done: int, total: int | None) -> None:
        nonlocal shown
        passed = _STAGES.index(stage) + 1 + (done / total if total else 0) if stage in _STAGES else 0
        state = max(shown[0], int(100 * passed / (len(_STAGES) + 1))), _stage_title(stage)
        if state != shown:
            shown = state
            typer.echo(f"progress: {state[0]} {state[1]}", err=True)

    report("reading", 0, None)
    return report


def _stage_title(stage: str) -> str:
    return say(key) if (key := f"cli.stage.{stage}") in catalogue() else stage.capitalize()
