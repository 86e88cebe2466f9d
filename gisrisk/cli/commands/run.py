"""gisrisk run"""

from pathlib import Path
from typing import Annotated, Any

import typer
from rich.text import Text

import gisrisk
from gisrisk.cli.console import (
    LIMIT_EXCEEDED,
    console,
    per_year,
    print_json,
    print_warnings,
    progress_bar,
    table,
    verdict_text,
)
from gisrisk.cli.contributions import print_excesses, print_relaxed
from gisrisk.cli.options import AsJson, Cell, Lang, Language, OutFolder, ProjectPath

_ZONES_SHOWN = 10
_WORST_FIRST = ("exceeded", "acceptable_with_measures", "acceptable")


def run(
    path: ProjectPath,
    out: OutFolder,
    cell: Cell = None,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Threads to use. One a core by default.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Compute the raster on this dask cluster.")
    ] = None,
    lang: Lang = Language.EN,
    export: Annotated[
        list[str] | None, typer.Option(metavar="FORMATS", help="Also write isolines and bands as dxf,kml,geojson.")
    ] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Exit with status 3 if a limit is exceeded.")] = False,
    as_json: AsJson = False,
) -> None:
    """Map the risk, assess the zones and give a verdict."""
    with progress_bar() as progress:
        project = gisrisk.load(path)
        summary = project.run(
            out,
            cell_m=cell,
            workers=workers,
            scheduler=scheduler,
            lang=lang.value,
            export=export or (),
            progress=progress,
        )
    print_warnings(project, summary)
    if as_json:
        print_json(summary)
    else:
        _print_summary(summary, out)
    if strict and summary["verdict"] == "exceeded":
        raise typer.Exit(LIMIT_EXCEEDED)


def _print_summary(summary: dict[str, Any], out: Path) -> None:
    output = console()
    changed = "".join(f", {key} = {str(value).lower()}" for key, value in summary["method"].items() if key != "edition")
    output.print(f"{summary['name']}: Order {summary['edition']}{changed}\n", style="bold")

    zones = sorted(summary["zones"], key=lambda zone: (_WORST_FIRST.index(zone["verdict"]), -zone["individual_risk"]))
    rows = table("Risk per year", "Kind", "Potential", "Individual", "Verdict", numbers=(2, 3))
    for zone in zones[:_ZONES_SHOWN]:
        risks = per_year(zone["risk_max"]), per_year(zone["individual_risk"])
        rows.add_row(zone["name"], zone["kind"], *risks, verdict_text(zone["verdict"]))
    if len(zones) > _ZONES_SHOWN:
        rows.add_row(f"and {len(zones) - _ZONES_SHOWN} more zones", style="dim")
    if zones:
        output.print(rows)
    _print_rooms(summary["rooms"])
    _print_workers(summary["workers"])
    _print_trunk_lines(summary)

    societal = f"\nSocietal risk: {per_year(summary['societal_risk'])} a year, "
    if summary["zones"]:
        output.print(Text.assemble(societal, verdict_text(summary["societal_verdict"])))
    print_excesses(summary["exceeded"])
    print_relaxed(summary["causes"], summary["exceeded"])
    is_judged = summary["zones"] or summary["rooms"]
    verdict = verdict_text(summary["verdict"]) if is_judged else "no zones to judge"
    output.print(Text.assemble(("Verdict: ", "bold"), verdict))
    output.print(f"Results are in {out}", soft_wrap=True)


def _print_rooms(rooms: list[dict[str, Any]]) -> None:
    rooms = sorted(rooms, key=lambda room: -room["individual_risk"])
    rows = table("\nRoom", "\nLimited by", "\nPotential", "\nIndividual", "\nVerdict", numbers=(2, 3))
    for room in rooms[:_ZONES_SHOWN]:
        risks = per_year(room["potential_risk"]), per_year(room["individual_risk"])
        rows.add_row(room["name"], room["limiting_factor"], *risks, verdict_text(room["verdict"]))
    if len(rooms) > _ZONES_SHOWN:
        rows.add_row(f"and {len(rooms) - _ZONES_SHOWN} more rooms", style="dim")
    if rooms:
        console().print(rows)


def _print_workers(workers: list[dict[str, Any]]) -> None:
    rows = table("\nWorkers", "\nHours a year", "\nIndividual", "\nVerdict", numbers=(1, 2))
    for worker in workers:
        hours = [8760 * stay["presence"] for stay in worker["places"]]
        risk, verdict = per_year(worker["individual_risk"]), verdict_text(worker["verdict"])
        rows.add_row(worker["group"], f"{sum(hours):.0f}", risk, verdict)
        for stay, stay_h in zip(worker["places"], hours, strict=True):
            rows.add_row(f"  {stay['place']}", f"{stay_h:.0f}", per_year(stay["individual_risk"]), style="dim")
    if workers:
        console().print(rows)


def _print_trunk_lines(summary: dict[str, Any]) -> None:
    if lines := sorted(summary["trunk_lines"], key=lambda line: line["distance_to_limit_m"], reverse=True):
        limits = [f"Metres to {limit:.0e}".replace("e-0", "e-") for limit, _ in lines[0]["distance_to_limit_m"]]
        rows = table("\nTrunk line", *(f"\n{limit}" for limit in limits), numbers=range(1, 1 + len(limits)))
        for line in lines[:_ZONES_SHOWN]:
            more = f" and {len(line['names']) - 1} more" if len(line["names"]) > 1 else ""
            rows.add_row(line["names"][0] + more, *(f"{metres:.0f}" for _, metres in line["distance_to_limit_m"]))
        console().print(rows)
    if sections := sorted(summary["trunk_sections"], key=lambda section: -section["societal_risk"]):
        rows = table("\nHazardous section", "\nLength, m", "\nSocietal risk", "\nVerdict", numbers=(1, 2))
        for each in sections[:_ZONES_SHOWN]:
            figures = f"{each['length_m']:.0f}", per_year(each["societal_risk"])
            rows.add_row(each["name"], *figures, verdict_text(each["verdict"]))
        console().print(rows)
