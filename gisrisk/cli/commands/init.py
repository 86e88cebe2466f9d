"""`gisrisk init` starts a project."""

from pathlib import Path
from typing import Annotated

import typer

import gisrisk
from gisrisk.api.start import examples
from gisrisk.cli.console import echo, print_json
from gisrisk.cli.options import AsJson, Crs, Lang, lang_argument


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    example: Annotated[str | None, typer.Option(metavar="NAME", autocompletion=examples)] = None,
    crs: Crs = None,
    lang: Lang = None,
    as_json: AsJson = False,
) -> None:
    gisrisk.init(folder, example=example, crs=crs, **lang_argument())
    if as_json:
        print_json({"folder": str(folder), "project": str(folder / "project.toml"), "example": example})
        return
    echo("cli.init.made", folder=folder)
    echo("cli.init.draw" if example is None else "cli.init.see")
    echo("cli.init.next", folder=folder, out=folder / "out")
