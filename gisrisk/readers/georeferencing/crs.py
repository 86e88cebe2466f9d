"""Reads the definition of a CRS that the user gives."""

from pathlib import Path
from typing import Any

from pyproj import CRS
from pyproj.exceptions import ProjError

from gisrisk.crs import WGS84, transformer
from gisrisk.diagnostics import Where, input_error
from gisrisk.readers.files.text import locate, read_text


def parse_crs(given: Any, folder: Path, where: Where) -> CRS | None:
    """Returns the horizontal CRS of a code, PROJ string, WKT or .prj file, or None if it is not tied to the Earth."""
    if names_a_file(given):
        path, where = locate(given, folder, where)
        given = read_text(path, where)
    try:
        crs = CRS.from_user_input(given.strip() if isinstance(given, str) else given)
        crs = crs.sub_crs_list[0] if crs.is_compound else crs
        if not (crs.is_projected or crs.is_geographic) or crs.name.lower().startswith("undefined"):
            return None
        transformer(crs, WGS84)
        crs.to_json_dict()  # PROJ takes some damaged WKT that it can't write out again.
    except (ProjError, ValueError, RecursionError):
        raise input_error(where, "unknown-crs", given=str(given)[:80]) from None
    return crs


def names_a_file(given: object) -> bool:
    return isinstance(given, str) and given.strip().lower().endswith((".prj", ".wkt", ".qpj"))
