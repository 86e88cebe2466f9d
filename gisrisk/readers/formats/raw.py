"""A layer as it was found, before anything in it is checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gisrisk.diagnostics import Where

Geometries = NDArray[np.object_]


@dataclass(frozen=True)
class RawLayer:
    """Columns of plain Python values, with None for an empty cell."""

    where: Where
    header: Sequence[str]
    columns: Sequence[list[Any]]
    fids: Sequence[int]
    geometries: Geometries | None = None
    crs: Any = None
    """Anything that pyproj reads, or None."""
    row_numbers: Sequence[int] | None = None
    """What a table's user sees in place of fids."""
    cuts_names: bool = False
    stores_blank_as_zero: bool = False
    cut_numbers: Mapping[int, str] = field(default_factory=dict)
    """By column, a stored number of which only the start could be read."""
    notes: Sequence[str] = ()
    """Warnings that arose in the reading."""

    def __len__(self) -> int:
        return len(self.fids)

    def place_of(self, row: int, name: str) -> Where:
        number = f"fid {self.fids[row]}" if self.row_numbers is None else f"row {self.row_numbers[row]}"
        return Where(self.where.file, self.where.layer, f'"{name}" ({number})')

    def only(self, rows: Sequence[int]) -> "RawLayer":
        return replace(
            self,
            columns=[[column[row] for row in rows] for column in self.columns],
            fids=[self.fids[row] for row in rows],
            geometries=None if self.geometries is None else self.geometries[list(rows)],
            row_numbers=None if self.row_numbers is None else [self.row_numbers[row] for row in rows],
        )
