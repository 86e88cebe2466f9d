"""gisrisk substances"""

from typing import Annotated, Any

import typer

import gisrisk
from gisrisk.cli.console import console, print_json, table
from gisrisk.cli.options import AsJson

_COLUMNS = {"flash_point_c": "Flash, °C", "boiling_point_c": "Boils, °C", "sensitivity_class": "Class", "beta": "β"}


def substances(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="Show this one's figures in full.")] = None,
    as_json: AsJson = False,
) -> None:
    """List the built-in substances, with their sources."""
    found = gisrisk.substances(name)
    if as_json:
        print_json(found)
    elif name is None:
        _print_list(found)
    else:
        _print_one(*found.popitem())


def _print_list(found: dict[str, dict[str, Any]]) -> None:
    numbers: dict[str, int] = {}
    rows = table("Key", "Russian name", *_COLUMNS.values(), "Sources", numbers=range(2, 6))
    for key, substance in found.items():
        cited = sorted({numbers.setdefault(each["source"], len(numbers) + 1) for each in substance["sources"]})
        figures = (f"{substance[name]:g}" if name in substance else "" for name in _COLUMNS)
        rows.add_row(key, substance["name_ru"], *figures, ", ".join(map(str, cited)))
    console().print(rows)
    console().print("".join(f"\n{number}. {source}" for source, number in numbers.items()))


def _print_one(key: str, substance: dict[str, Any]) -> None:
    names = (substance["name_en"], substance["name_ru"], *substance.get("aliases", ()), *substance.get("grades", ()))
    console().print(f"{key}: {', '.join(names)}", style="bold")
    for cited in substance["sources"]:
        console().print()
        for name in cited["of"]:
            console().print(f"{name} = {substance[name]}")
        console().print(f"{cited['source']}: {cited.get('detail', '')}".rstrip(": "), style="dim")
