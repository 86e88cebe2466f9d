"""Converts cells to the types that their fields declare."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from gisrisk.diagnostics import suggest
from gisrisk.readers.layers.names import unit_spellings
from gisrisk.readers.layers.numbers import CellError, has_decimal_commas, parse_number, parse_whole_number
from gisrisk.site.declaration import Choice, FieldSpec, normalize_name

_BLANKS = {"", "-", "–", "—", "NULL", "<NULL>", "<Null>", "null"}
_BOOLEANS = dict.fromkeys(("1", "true", "t", "yes", "y", "да", "д", "истина", "есть", "+"), True)
_BOOLEANS |= dict.fromkeys(("0", "false", "f", "no", "n", "нет", "н", "ложь"), False)


def is_blank(cell: Any) -> bool:
    if isinstance(cell, str):
        return cell.strip() in _BLANKS
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def convert_column(spec: FieldSpec, cells: Sequence[Any], near_commas: bool = False) -> list[Any]:
    """Returns for each cell its value, None if it is blank, or a `CellError` if it can't be read.

    `near_commas` tells that other columns have decimal commas. That casts doubt on "1.500", but doesn't settle "1,500".
    """
    convert = _converter(spec, cells, near_commas)

    def read(cell: Any) -> Any:
        try:
            return None if is_blank(cell) else convert(cell)
        except CellError as failure:
            return failure.with_traceback(None)

    distinct = {cell for cell in cells if isinstance(cell, str)}
    if convert is _text:  # A column of 100,000 cadastral numbers is worth the shortcut.
        texts: dict[str, Any] = {
            text: None if (tidy := " ".join(text.split())) in _BLANKS else tidy for text in distinct
        }
    else:
        texts = {text: read(text) for text in distinct}
    return [texts[cell] if isinstance(cell, str) else read(cell) for cell in cells]


def _converter(spec: FieldSpec, cells: Sequence[Any], near_commas: bool) -> Callable[[Any], Any]:
    if spec.type is float:
        bare = partial(_without_unit, units=unit_spellings(spec.label.unit))
        decimal_comma = has_decimal_commas(map(bare, cells))
        return lambda cell: parse_number(bare(cell), decimal_comma or (near_commas and "," not in str(cell)))
    if isinstance(spec.type, type) and issubclass(spec.type, Choice):
        return partial(_choice, spec.type)
    return {int: parse_whole_number, bool: _boolean}.get(spec.type, _text)


def _without_unit(cell: Any, units: tuple[str, ...]) -> Any:
    if not isinstance(cell, str):
        return cell
    return min((cell.strip().removesuffix(unit) for unit in (*units, units[1].replace("³", "3"))), key=len) or cell


def _text(cell: Any) -> str:
    # A spreadsheet gives the name 7 as 7.0.
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else " ".join(str(cell).split())


def _boolean(cell: Any) -> bool:
    if normalize_name(_text(cell)) not in _BOOLEANS:
        raise CellError("cell-not-yes-or-no", cell=str(cell))
    return _BOOLEANS[normalize_name(_text(cell))]


def _choice(choices: type[Choice], cell: Any) -> Choice:
    try:
        return choices(_text(cell))
    except ValueError:
        names = [name for choice in choices for name in choice.names]
        in_russian = not str(cell).isascii()
        listed = [f"{each.value} ({each.ru})" if in_russian else each.value for each in choices]
        raise CellError("cell-not-a-choice", suggest(_text(cell), names), cell=str(cell), choices=listed) from None
