"""gisrisk init"""

from pathlib import Path
from typing import Annotated

import typer

import gisrisk
from gisrisk.api.start import examples
from gisrisk.cli.options import Language


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The project's folder.")],
    example: Annotated[
        str | None, typer.Option(metavar="NAME", help=f"Copy one of: {', '.join(examples())}.", autocompletion=examples)
    ] = None,
    crs: Annotated[
        str | None,
        typer.Option("--crs", metavar="CRS", help="Of the empty layers: a code, PROJ string, WKT or .prj file."),
    ] = None,
    lang: Annotated[Language, typer.Option("--lang", help="The language of the forms in QGIS.")] = Language.EN,
) -> None:
    """Start a project: a copy of an example, or empty layers ready to draw in."""
    gisrisk.init(folder, example=example, crs=crs, lang=lang.value)
    typer.echo(f"Made a project in {folder}.")
    if example is None:
        typer.echo("Open site.qgz in QGIS and draw the site. Fill in the climate in project.toml and wind.csv.")
    else:
        typer.echo("Open site.qgz in QGIS to see or change the site.")
    typer.echo(f'Map it with: gisrisk run "{folder}" -o "{folder / "out"}"')
