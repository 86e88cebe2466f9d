"""gisrisk explain"""

from typing import Annotated, Any

import typer

import gisrisk
from gisrisk.cli.console import console, per_year, print_json, print_line, print_problems, table
from gisrisk.cli.options import AsJson, ProjectPath

_ROWS_SHOWN = 20
_PARTS = {
    "fire": "The release and the fire",
    "at_point": "At the point, from the fire's nearest place",
    "in_wind": "The same, in a wind of {wind_ms:g} m/s that tilts the flame towards the point",
}
_LEGEND = "g = 9.81 m/s², P_0 = 101325 Pa, C_0 = 340 m/s; Φ is the standard normal distribution, and Ψ its inverse."


def explain(
    path: ProjectPath,
    at: Annotated[str, typer.Option(metavar="X,Y", help="East and north, in the results' coordinate system.")],
    scenario: Annotated[
        int | None, typer.Option(metavar="N", help="Show the full working of the scenario in row N of the table.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show the potential risk at a point, scenario by scenario."""
    try:
        x, y = map(float, at.split(","))
    except ValueError:
        raise typer.BadParameter("Give east and north, such as 500120.5,7160040.", param_hint="--at") from None
    project = gisrisk.load(path)
    print_problems(project.warnings)
    found = project.explain(x, y, scenario)
    for text in found["warnings"]:
        print_line("warning", text)
    if as_json:
        print_json(found)
        return

    total = found["potential_risk"]
    output = console()
    output.print(f"Potential risk at {x:.1f}, {y:.1f}: {per_year(total)} a year\n", style="bold")
    if scenario:
        part = found["contributions"][scenario - 1]
        output.print(f"Scenario {scenario}: {part['source']}, {part['event']}, {part['fire']}", style="bold")
        _print_working(found["worked"])
        return
    if not total:
        output.print("No fire reaches this point.")
        return
    shown = [part for part in found["contributions"][:_ROWS_SHOWN] if part["risk"] > 1e-4 * total]
    rows = table("Source", "Event", "Fire", "Frequency", "Lethality", "Risk", "Share", "N", numbers=range(3, 8))
    for place, part in enumerate(shown, 1):
        figures = per_year(part["frequency"]), f"{part['lethality']:.3g}", per_year(part["risk"])
        rows.add_row(part["source"], part["event"], part["fire"], *figures, f"{part['risk'] / total:.1%}", str(place))
    rest = found["contributions"][len(shown) :]
    if rest:
        rows.add_row(f"{len(rest)} more", "", "", "", "", per_year(sum(part["risk"] for part in rest)), style="dim")
    output.print(rows)


def _print_working(worked: dict[str, Any]) -> None:
    for part, title in _PARTS.items():
        _print_steps(title.format_map(worked), [step for step in worked["steps"] if step["part"] == part])
    if worked["weather"]:
        rows = table("\nWind towards the point, m/s", "\nShare", "\nChance of death", numbers=(1, 2))
        for each in worked["weather"]:
            speed = f"{each['speed_ms']:g}" if each["speed_ms"] else "none: an upright flame"
            rows.add_row(speed, f"{each['share']:.4g}", f"{each['lethality']:.4g}")
        console().print(rows)
    _print_steps("In all", [step for step in worked["steps"] if step["part"] == "total"])
    console().print(f"\n{_LEGEND}", style="dim")


def _print_steps(title: str, steps: list[dict[str, Any]]) -> None:
    output = console()
    if steps:
        output.print(f"\n{title}", style="bold")
    for step in steps:
        output.print(f"  {step['name']}" + (f" ({step['formula']})" if step["formula"] else ""))
        output.print(f"    {_stated(step, step['expression'])}", soft_wrap=True)
        if step["given"]:
            output.print(f"    with {'; '.join(map(_stated, step['given']))}", style="dim", soft_wrap=True)


def _stated(quantity: dict[str, Any], expression: str = "") -> str:
    sides = quantity["symbol"], expression, f"{quantity['value']:.5g} {quantity['unit']}".rstrip()
    return " = ".join(filter(None, sides))
