"""Records the values of formulas as they are calculated, for the trace of a scenario.

Outside `recording`, a call of `record` only returns its result. `scenarios/trace/formulas.toml` says how each
formula is shown, and in which order it takes its values.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar

import numpy as np

from gisrisk.physics.constants import Floats

_T = TypeVar("_T")
_P = ParamSpec("_P")

Record = tuple[str, list[float]]
"""A formula's key, with its result and then its given values."""

_records: ContextVar[list[Record] | None] = ContextVar("records", default=None)


def record(formula: str, result: _T, *given: Floats) -> _T:
    """Returns `result`, and notes it if a trace is being recorded. An array must then hold one value.

    >>> with recording() as records:
    ...     record("flash_fire_radius", 1.2 * 50, 50)
    60.0
    >>> records
    [('flash_fire_radius', [60.0, 50.0])]
    """
    if (records := _records.get()) is not None:
        records.append((formula, [float(np.asarray(value).item()) for value in (result, *given)]))
    return result


def is_recording() -> bool:
    """Tells whether values that only the trace needs are worth finding."""
    return _records.get() is not None


@contextmanager
def recording() -> Iterator[list[Record]]:
    """Yields a list that fills with the records of this thread alone."""
    records: list[Record] = []
    token = _records.set(records)
    try:
        yield records
    finally:
        _records.reset(token)


def unrecorded(function: Callable[_P, _T]) -> Callable[_P, _T]:
    """Keeps a check or a search out of the trace, since its trial values are no part of the scenario."""

    @wraps(function)
    def call(*arguments: _P.args, **keywords: _P.kwargs) -> _T:
        token = _records.set(None)
        try:
            return function(*arguments, **keywords)
        finally:
            _records.reset(token)

    return call
