"""Records the steps of a calculation as it runs.

A `Formula` says how one function's work is shown. While `recording`, the interpreter reports each function's return,
and the step takes its numbers from that function's own variables. At other times the calculation pays nothing.
"""

import inspect
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from types import CodeType, FrameType, SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from gisrisk.site.declaration import Label


class Quantity(NamedTuple):
    symbol: str
    value: float
    unit: str = ""


class Formula(NamedTuple):
    """`shows` is "symbol [unit] = expression", or the first part alone; `given` is "symbol [unit]; …".

    `values` takes the function's variables, with `result` and `caller`. It gives the step's value and then those of
    `given`, or something false where the formula doesn't apply. Tests hold each expression to its recorded value.
    """

    function: Callable[..., Any]
    number: str
    en: str
    ru: str
    shows: str
    given: str
    values: Callable[[Any], Any]


class Step(NamedTuple):
    """In `expression`, `_` starts a subscript and `^` a power; it is empty for a figure from a table."""

    number: str
    name: Label
    expression: str
    given: tuple[Quantity, ...]
    result: Quantity


@contextmanager
def recording(formulas: Iterable[Formula], aside: Iterable[Callable[..., Any]] = ()) -> Iterator[list[Step]]:
    """Yields a list that fills with this thread's distinct steps. Nothing is recorded within the functions `aside`."""
    by_code: dict[CodeType, list[Formula]] = defaultdict(list)
    for formula in formulas:
        by_code[_code(formula.function)].append(formula)
    hidden, depth = {_code(function) for function in aside}, 0
    steps: list[Step] = []

    def listen(frame: FrameType, event: str, result: Any) -> None:
        nonlocal depth
        if frame.f_code in hidden:
            depth += {"call": 1, "return": -1}.get(event, 0)
        elif event == "return" and not depth and result is not None and frame.f_code in by_code:
            caller = frame.f_back and frame.f_back.f_code.co_name
            variables = SimpleNamespace(**frame.f_locals, result=result, caller=caller)
            for formula in by_code[frame.f_code]:
                if isinstance(values := formula.values(variables), tuple) and values:
                    _insert(steps, _step(formula, values))

    earlier = sys.getprofile()
    sys.setprofile(listen)
    try:
        yield steps
    finally:
        sys.setprofile(earlier if callable(earlier) else None)


def _code(function: Callable[..., Any]) -> CodeType:
    return inspect.unwrap(function).__code__


def _step(formula: Formula, values: tuple[Any, ...]) -> Step:
    head, _, expression = formula.shows.partition(" = ")
    names = [head, *filter(None, formula.given.split("; "))]
    result, *given = (_quantity(name, value) for name, value in zip(names, values, strict=True))
    return Step(formula.number, Label(formula.en, formula.ru), expression, tuple(given), result)


def _quantity(name: str, value: Any) -> Quantity:
    symbol, _, unit = name.partition(" [")
    return Quantity(symbol, float(np.asarray(value).item()), unit.removesuffix("]"))


def _insert(steps: list[Step], step: Step) -> None:
    """A function returns after those that it calls, so its step goes back before the first that uses its value."""
    if step not in steps:
        steps.insert(next((at for at, other in enumerate(steps) if step.result in other.given), len(steps)), step)
