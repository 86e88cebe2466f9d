"""A parcel as a cadastral file gives it."""

from dataclasses import dataclass

import shapely
from pyproj import CRS

from gisrisk.diagnostics import Where
from gisrisk.readers.layers.cells import parse_number

# Areas are declared in whole square metres, and a projection distorts them by some tenths of a percent.
_ROUNDING_M2, _AREA_TOLERANCE = 1.0, 0.01


@dataclass(frozen=True)
class Record:
    """A land parcel. `outline` has east first. XML gives no `crs`, only free text in `crs_name`."""

    file: str
    number: str
    permitted_use: str = ""
    outline: shapely.Geometry | None = None
    drawn_m2: float | None = None
    declared_m2: float | None = None
    inaccuracy_m2: float | None = None
    crs: CRS | None = None
    crs_name: str = ""
    defects: tuple[str, ...] = ()
    """The codes of the warnings about its outline."""

    @property
    def where(self) -> Where:
        return Where(self.file, feature=f'"{self.number}"')

    @property
    def area_differs(self) -> bool:
        if self.drawn_m2 is None or not self.declared_m2:
            return False
        allowed_m2 = max(_ROUNDING_M2, _AREA_TOLERANCE * self.declared_m2, self.inaccuracy_m2 or 0)
        return abs(self.drawn_m2 - self.declared_m2) > allowed_m2


def number_in(value: object) -> float:
    """Reads a number in which a comma can only be the decimal mark. Raises ValueError."""
    try:
        return float(str(value))
    except ValueError:
        return parse_number(value, decimal_comma="," in str(value))


def area_in(value: object, unit_m2: float = 1.0) -> float | None:
    try:
        area = number_in(value)
    except ValueError:
        return None
    return area * unit_m2 if 0 < area < 1e15 else None
