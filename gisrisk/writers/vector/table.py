"""Turns rows of Python values into typed columns that a GeoPackage can hold."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, count
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

GEOMETRY_COLUMN = "geom"
_RESERVED = ("fid", GEOMETRY_COLUMN)


class Column(NamedTuple):
    values: NDArray
    is_null: NDArray[np.bool_]


Table = dict[str, Column]


def table(
    fields: Mapping[str, type | str], rows: Iterable[Sequence[Any]], extra: Iterable[Mapping[str, Any]] = ()
) -> Table:
    """Makes columns for these `fields`, even without `rows`, and one more for each key of the rows' `extra` values.

    >>> list(table({"name": str}, [("House",)], [{"NAME": "Дом", "floors": 2}]))
    ['name', 'NAME_2', 'floors']
    """
    rows = list(rows)
    own = {name: column([row[place] for row in rows], kind) for place, (name, kind) in enumerate(fields.items())}
    return with_extras(own, list(extra))


def with_extras(own: Table, extra: Sequence[Mapping[str, Any]]) -> Table:
    """Adds the user's own attributes as columns, renaming any whose name is taken."""
    keys = dict.fromkeys(chain.from_iterable(extra))
    names = _distinct(keys, taken=(*_RESERVED, *own))
    return own | {name: column([row.get(key) for row in extra]) for name, key in zip(names, keys, strict=True)}


def column(values: Sequence[Any], kind: type | str | None = None) -> Column:
    cells = np.fromiter(values, object, len(values))
    is_null = pd.isna(cells)
    given = cells[~is_null]
    dtype = np.dtype(kind or _kind_of(given))
    if dtype.kind in "UO":
        cells[~is_null] = np.fromiter(map(str, given), object, len(given))
        cells[is_null] = None
        return Column(cells, is_null)
    typed = np.zeros(len(cells), dtype)
    typed[~is_null] = given
    return Column(typed, is_null)


def _kind_of(values: NDArray) -> np.dtype:
    """Chooses a column's type. Numbers and booleans keep theirs; anything else, or a mixture, becomes text."""
    if len(values) and all(issubclass(kind, Real | np.bool_) for kind in set(map(type, values))):
        return np.array(values.tolist()).dtype
    return np.dtype(str)


def _distinct(names: Iterable[str], taken: Iterable[str]) -> list[str]:
    """Returns `names`, numbered where they repeat a taken one. SQLite ignores their case."""
    seen = {name.casefold() for name in taken}
    distinct = []
    for name in names:
        options = (name if number == 1 else f"{name}_{number}" for number in count(1))
        free = next(option for option in options if option and option.casefold() not in seen)
        seen.add(free.casefold())
        distinct.append(free)
    return distinct
