"""gisrisk hazard"""

from typing import Annotated

import typer

import gisrisk
from gisrisk.cli.console import console, per_year, print_problems, table
from gisrisk.cli.options import Cell, Lang, Language, OutFolder, ProjectPath


def hazard(
    path: ProjectPath,
    source: Annotated[str, typer.Option(metavar="NAME", help="The source's name.")],
    out: OutFolder,
    cell: Cell = None,
    lang: Lang = Language.EN,
) -> None:
    """Map the heat flux, overpressure and lethality of one source's scenarios."""
    project = gisrisk.load(path)
    print_problems(project.warnings)
    with console(stderr=True).status("Computing the rasters"):
        index = project.hazard(source, out, cell_m=cell, lang=lang.value)
    rows = table("Event", "Fire", "Frequency", "Rasters", numbers=(2,))
    for scenario in index["scenarios"]:
        rows.add_row(scenario["event"], scenario["fire"], per_year(scenario["frequency"]), ", ".join(scenario["files"]))
    console().print(rows)
    console().print(f"\nResults are in {out}: see hazard.png, or open hazard.qgz in QGIS.", soft_wrap=True)
