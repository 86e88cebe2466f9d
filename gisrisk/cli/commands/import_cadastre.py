"""gisrisk import cadastre"""

from pathlib import Path
from typing import Annotated

import typer

import gisrisk
from gisrisk.cli.console import console, print_json, print_line
from gisrisk.cli.options import AsJson

_CRS_HELP = "The system of the XML's coordinates, and of the result: a code, a PROJ string, WKT or a .prj file."


def cadastre(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="XML, GeoJSON, zip archives or folders.")],
    out: Annotated[Path, typer.Option("--out", "-o", metavar="FILE.gpkg", help="The GeoPackage to write.")],
    crs: Annotated[str | None, typer.Option("--crs", metavar="CRS", help=_CRS_HELP)] = None,
    as_json: AsJson = False,
) -> None:
    """Turn КПТ, ЕГРН extracts and НСПД GeoJSON into the parcels layer."""
    with console(stderr=True).status("Reading the parcels"):
        found = gisrisk.import_cadastre(files, out, crs)
    for text in found["warnings"]:
        print_line("warning", text)
    if as_json:
        print_json(found)
        return
    lines = [
        "Parcels: {parcels}, {with_geometry} with geometry and {without_geometry} without.".format(**found),
        *([f"Repeats, merged by cadastral number: {found['repeats']}."] if found["repeats"] else []),
        f"Areas that differ from the declared: {found['area_differs']}.",
        f"Written to {out}. To use it, add to project.toml, with the path from there:",
        f'\n[layers]\nparcels = {{ file = "{out.name}" }}',
    ]
    console().print("\n".join(lines), soft_wrap=True)
