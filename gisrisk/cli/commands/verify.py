"""`gisrisk verify` recomputes the published examples."""

from pathlib import Path
from typing import Annotated, Any

import typer

import gisrisk
from gisrisk.cli.console import console, print_json, table
from gisrisk.cli.language import say, terminal
from gisrisk.cli.options import AsJson, Lang, lang_argument
from gisrisk.cli.problems import FAILED
from gisrisk.i18n import asked_lang


def verify(
    out: Annotated[Path | None, typer.Option("--out", "-o", metavar="FILE")] = None,
    lang: Lang = None,
    as_json: AsJson = False,
) -> None:
    with console(stderr=True).status(say("cli.verify.computing")):
        found = gisrisk.verify(out, **lang_argument()) if out or as_json else None
        # The tables come in one language, and the terminal's may differ from the file's.
        if not found or (not as_json and terminal.locale.lang != (asked_lang(terminal.flag) or "en")):
            found = gisrisk.verify(lang=terminal.locale.lang)
    if as_json:
        print_json(found)
    else:
        _print_tables(found, only_failures=out is not None)
    if not found["passed"]:
        raise typer.Exit(FAILED)


def _print_tables(found: dict[str, Any], only_failures: bool) -> None:
    output = console()
    for case in found["cases"]:
        rows = table(found["headings"], (1, 2, 3, 4))
        for check in case["checks"]:
            if not (only_failures and check["passed"]):
                rows.add_row(*check["row"], style=None if check["passed"] else "bold red")
        if rows.row_count or case["error"]:
            output.print(case["title"], style="bold")
            output.print(f"{case['source']}\n", rows)
            output.print(case["error"], style="bold red")
    output.print(found["conclusion"], style="green" if found["passed"] else "bold red")
