"""Arguments and options that several commands share. The help of all is in the catalogue, in cli/help.toml."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from gisrisk.cli.language import terminal


class Language(StrEnum):
    EN = "en"
    RU = "ru"


ProjectPath = Annotated[Path, typer.Argument(metavar="PROJECT")]
OutFolder = Annotated[Path, typer.Option("--out", "-o", metavar="OUT")]
Cell = Annotated[float | None, typer.Option("--cell", metavar="M")]
Crs = Annotated[str | None, typer.Option("--crs", metavar="CRS")]
AsJson = Annotated[bool, typer.Option("--json")]
Lang = Annotated[Language | None, typer.Option("--lang", show_default=False)]


def lang_argument() -> dict[str, Any]:
    """Returns `lang=` for a function of the API if --lang is given. Otherwise the function chooses for itself."""
    return {"lang": terminal.flag} if terminal.flag else {}
