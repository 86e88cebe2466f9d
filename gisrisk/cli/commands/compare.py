"""gisrisk compare"""

from pathlib import Path
from typing import Annotated, Any

import typer
from rich.text import Text

import gisrisk
from gisrisk.cli.console import console, per_year, print_json, print_line, progress_bar, table, verdict_text
from gisrisk.cli.options import AsJson, Cell, Lang, Language, OutFolder

_CHANGES_SHOWN = 15


def compare(
    before: Annotated[Path, typer.Argument(metavar="BEFORE", help="A project.toml, or its folder.")],
    out: OutFolder,
    after: Annotated[Path | None, typer.Argument(metavar="[AFTER]", help="The project to compare with it.")] = None,
    editions: Annotated[
        bool, typer.Option("--editions", help="Take BEFORE under Order 404, and AFTER, or BEFORE again, under 533.")
    ] = False,
    cell: Cell = None,
    lang: Lang = Language.EN,
    as_json: AsJson = False,
) -> None:
    """Map and list what changes between two projects, or between the editions of the method."""
    if after is None and not editions:
        raise typer.BadParameter("Name a second project, or add --editions.", param_hint="AFTER")
    with progress_bar() as progress:
        old = _load(before)
        new = _load(after) if after else old
        if editions:
            old, new = old.under_edition("404"), new.under_edition("533")
        found = old.compare(new, out, cell_m=cell, lang=lang.value, progress=progress)
    for text in found["warnings"]:
        print_line("warning", text)
    if as_json:
        print_json(found)
    else:
        _print_comparison(found, out)


def _load(path: Path) -> "gisrisk.Project":
    """Problems name files within a project, so they alone would not say which of the two is at fault."""
    try:
        return gisrisk.load(path)
    except gisrisk.InputError:
        console(stderr=True).print(f"In {path}:", soft_wrap=True)
        raise


def _print_comparison(found: dict[str, Any], out: Path) -> None:
    output, changes = console(), found["changes"]
    for when in ("before", "after"):
        side = found[when]
        verdict = verdict_text(side["verdict"]) if side["verdict"] else "no zones to judge"
        output.print(
            Text.assemble((f"{when.capitalize()}: ", "bold"), f"{side['name']}, Order {side['edition']}: ", verdict)
        )

    rows = table("\nRisk per year", "\nBefore", "\nAfter", "\nChange", "\nVerdict", numbers=(1, 2))
    for change in changes[:_CHANGES_SHOWN]:
        risks = ("" if risk is None else per_year(risk) for risk in (change["risk_before"], change["risk_after"]))
        verdicts = dict.fromkeys(filter(None, (change["verdict_before"], change["verdict_after"])))
        rows.add_row(_name(change), *risks, change["trend"], Text(" → ").join(map(verdict_text, verdicts)))
    if len(changes) > _CHANGES_SHOWN:
        rows.add_row(f"and {len(changes) - _CHANGES_SHOWN} more", style="dim")
    if changes:
        output.print(rows)
    _print_not_acceptable(found["not_acceptable"])

    rows = table("\nArea above", "\nBefore, ha", "\nAfter, ha", numbers=(1, 2))
    for area in found["areas"]:
        if area["before_m2"] or area["after_m2"]:
            rows.add_row(per_year(area["level"]), *(f"{area[key] / 1e4:,.2f}" for key in ("before_m2", "after_m2")))
    if rows.row_count:
        output.print(rows)

    output.print(f"\nChanged: {len(changes)} of {len(changes) + found['unchanged']} judged risks.")
    if parcels := found["parcels"]:
        output.print(f"Changed: {parcels['changed']} of {parcels['count']} parcels.")
        for each in parcels["limits"]:
            if each["newly_above"] or each["no_longer_above"]:
                crossings = f"{each['newly_above']} newly, {each['no_longer_above']} no longer"
                output.print(f"  Above {per_year(each['limit'])}: {crossings}.")
    output.print(f"Results are in {out}", soft_wrap=True)


def _print_not_acceptable(risks: list[dict[str, Any]]) -> None:
    """Changed or not: a measure may miss the very place that needs it."""
    rows = table("\nAbove the ordinary limit after", "\nRisk per year", "\nVerdict", numbers=(1,))
    for each in risks[:_CHANGES_SHOWN]:
        rows.add_row(_name(each), per_year(each["risk"]), verdict_text(each["verdict"]))
    if len(risks) > _CHANGES_SHOWN:
        rows.add_row(f"and {len(risks) - _CHANGES_SHOWN} more", style="dim")
    if risks:
        console().print(rows)


def _name(judged: dict[str, Any]) -> str:
    return "Societal risk" if judged["subject"] == "society" else f"{judged['name']} ({judged['subject']})"
