"""gisrisk report"""

from pathlib import Path
from typing import Annotated

import typer
from rich.text import Text

import gisrisk
from gisrisk.cli.console import console, print_warnings, progress_bar, verdict_text
from gisrisk.cli.options import Cell, Language, ProjectPath


def report(
    path: ProjectPath,
    out: Annotated[
        list[Path], typer.Option("--out", "-o", metavar="FILE", help="A .docx or .html file. Repeat it for both.")
    ],
    lang: Annotated[Language, typer.Option("--lang", help="The language of the report.")] = Language.RU,
    full: Annotated[bool, typer.Option("--full", help="List every scenario, zone and parcel, however many.")] = False,
    cell: Cell = None,
) -> None:
    """Write the calculation report, to file or to review."""
    with progress_bar() as progress:
        project = gisrisk.load(path)
        summary = project.report(*out, lang=lang.value, full=full, cell_m=cell, progress=progress)
    print_warnings(project, summary)
    console().print(Text.assemble(("Verdict: ", "bold"), verdict_text(summary["verdict"])))
    console().print(f"The report is in {' and '.join(map(str, out))}", soft_wrap=True)
