"""gisrisk verify"""

from pathlib import Path
from typing import Annotated, Any

import typer

import gisrisk
from gisrisk.cli.console import FAILED, console, print_json, table
from gisrisk.cli.options import AsJson, Lang, Language


def verify(
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="Write the table to an .html, .md or .json file.")
    ] = None,
    lang: Lang = Language.EN,
    as_json: AsJson = False,
) -> None:
    """Recompute the published examples, and fail if a figure is out of tolerance."""
    with console(stderr=True).status("Recomputing the examples (the first run also compiles, for a minute)"):
        found = gisrisk.verify(out, lang=lang.value)
    if as_json:
        print_json(found)
    else:
        _print_tables(found, only_failures=out is not None)
    if not found["passed"]:
        raise typer.Exit(FAILED)


def _print_tables(found: dict[str, Any], only_failures: bool) -> None:
    output = console()
    for case in found["cases"]:
        rows = table(*found["headings"], numbers=(1, 2, 3, 4))
        for check in case["checks"]:
            if not (only_failures and check["passed"]):
                rows.add_row(*check["row"], style=None if check["passed"] else "bold red")
        if rows.row_count or case["error"]:
            output.print(case["title"], style="bold")
            output.print(f"{case['source']}\n", rows)
            output.print(case["error"], style="bold red")
    output.print(found["conclusion"], style="green" if found["passed"] else "bold red")
