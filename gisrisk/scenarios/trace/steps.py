"""Turns the records of a calculation into steps that a reviewer can check, by the table in formulas.toml."""

import tomllib
from collections.abc import Iterable, Iterator
from functools import cache
from operator import eq, ge, gt, le, lt, ne
from pathlib import Path
from typing import NamedTuple

from gisrisk.i18n import Text
from gisrisk.physics.recording import Record

_COMPARISONS = {"<": lt, "<=": le, "==": eq, "!=": ne, ">=": ge, ">": gt}


class Quantity(NamedTuple):
    symbol: str
    value: float
    unit: str = ""


class Step(NamedTuple):
    """One formula with its numbers. In `expression`, `_` starts a subscript and `^` a power.

    A figure from a table has no expression, and a formula that is not the order's has no number.
    """

    number: str
    name: Text
    expression: str
    given: tuple[Quantity, ...]
    result: Quantity


class Formula(NamedTuple):
    """An entry of formulas.toml, which explains its fields."""

    name: str
    shows: str
    number: str = ""
    given: str = ""
    when: Iterable[str] = ()

    @property
    def expression(self) -> str:
        return self.shows.partition(" = ")[2]

    @property
    def units(self) -> dict[str, str]:
        """The unit of each symbol: the result's first, and then those of the given values."""
        terms = (self.shows.partition(" = ")[0], *filter(None, self.given.split("; ")))
        return {symbol: unit.removesuffix("]") for symbol, _, unit in (term.partition(" [") for term in terms)}

    def applies_to(self, values: dict[str, float]) -> bool:
        conditions = map(str.split, self.when)
        return all(_COMPARISONS[sign](values[symbol], float(bound)) for symbol, sign, bound in conditions)


@cache
def formulas() -> dict[str, list[Formula]]:
    """Returns the cases of each formula, by the key under which it is recorded."""
    table = tomllib.loads(Path(__file__).with_name("formulas.toml").read_text(encoding="utf-8"))
    return {key: [Formula(**{"name": key} | case) for case in cases] for key, cases in table.items()}


def steps_from(records: Iterable[Record]) -> list[Step]:
    """Returns the distinct steps, each placed before the first one that uses its result."""
    steps: list[Step] = []
    for step in dict.fromkeys(step for key, values in records for step in _applying(formulas()[key], values)):
        steps.insert(next((at for at, other in enumerate(steps) if step.result in other.given), len(steps)), step)
    return steps


def _applying(cases: list[Formula], recorded: list[float]) -> Iterator[Step]:
    fullest = max(cases, key=lambda case: len(case.units))
    values = dict(zip(fullest.units, recorded, strict=True))
    for case in cases:
        if case.applies_to(values):
            result, *given = (Quantity(symbol, values[symbol], unit) for symbol, unit in case.units.items())
            yield Step(case.number, Text(f"step.{case.name}"), case.expression, tuple(given), result)
