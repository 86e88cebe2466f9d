"""Parses directions given as letters, words or degrees, and finds the width of a rose's sectors."""

import re
import unicodedata
from collections.abc import Iterable

import numpy as np

from gisrisk.readers.layers.cells import CellError, parse_number
from gisrisk.site.declaration import normalize_name
from gisrisk.site.wind import POINTS

_WORDS = {"north|север": "n", "south|юг|юж": "s", "east|восто[кч]": "e", "west|запад": "w"}
_ENDING = "(?:erly|ern|ный|ное|ная|о|а)?"
_PREAMBLE = re.compile(r"^(wind blowing from the|ветер,? дующий с) ")
# Russian letters, then the Latin letters and the digit that are typed for them, then a Russian Е typed for E.
_LETTERS = str.maketrans("сювз" + "cb3" + "е", "nsew" + "new" + "e")
_USUAL_SECTORS_DEG = (45, 22.5, 30, 15, 11.25, 10, 5)


def is_calm(cell: object) -> bool:
    return re.match(r"(calm|штил|безветр|ш$|шт\.?$)", normalize_name(str(cell))) is not None


def is_variable(cell: object) -> bool:
    return re.match(r"(variable|var$|vrb|перем|неуст)", normalize_name(str(cell))) is not None


def compass_point(cell: object) -> float | None:
    """Returns the bearing of a point of the compass in English or Russian, or None if the cell is not one.

    >>> compass_point("ЮЗ"), compass_point("north-northeast"), compass_point("Северо-западный")
    (225.0, 22.5, 315.0)
    >>> compass_point("Ветер, дующий с западо-юго-запада")
    247.5
    """
    text = re.sub(r"[\s./]", "", _PREAMBLE.sub("", normalize_name(unicodedata.normalize("NFC", str(cell)))))
    if text.isdigit():
        return None
    for word, letter in _WORDS.items():
        text = re.sub(f"(?:{word}){_ENDING}", letter, text)
    letters = text.translate(_LETTERS).upper()
    return 22.5 * POINTS.index(letters) if letters in POINTS else None


def parse_direction(cell: object, others: Iterable[object] = ()) -> float:
    """Returns a bearing from 0 up to 360, or raises CellError. The column's `others` settle what C and 3 mean."""
    text = normalize_name(str(cell))
    if text in ("c", "с", "3", "3.0"):
        points = "".join(normalize_name(str(other)) for other in others if compass_point(other) is not None)
        if text in ("c", "с") and re.search("[nsw]", points):
            raise CellError("calm-or-north", cell=str(cell))
        if text.startswith("3") and re.search("[сювз]", points):
            return 270.0
    if (bearing_deg := compass_point(cell)) is not None:
        return bearing_deg
    try:
        bearing_deg = parse_number(re.sub(r"(°|deg|град)\.?$", "", str(cell)))
    except CellError:
        raise CellError("cell-not-a-direction", cell=str(cell)) from None
    if not 0 <= bearing_deg <= 360:
        raise CellError("direction-out-of-range", degrees=bearing_deg)
    return bearing_deg % 360


def sector_width_deg(bearings_deg: Iterable[float]) -> float:
    """Returns the width of the sectors in a rose with these directions. Some sectors may be left out.

    >>> sector_width_deg([0, 90, 180, 270]), sector_width_deg([0, 90]), sector_width_deg([0, 22.5, 180])
    (90.0, 45.0, 22.5)
    """
    bearings = np.unique(list(bearings_deg) or [0])
    gaps = np.diff(bearings, append=bearings[0] + 360)
    # Sixteen points are often rounded to whole degrees.
    if len(gaps) >= 4 and np.abs(gaps - 360 / len(gaps)).max() <= min(0.75, gaps.min() / 10):
        return 360 / len(gaps)
    fitting = (width for width in _USUAL_SECTORS_DEG if np.allclose(gaps / width, np.round(gaps / width)))
    return float(next(fitting, min(gaps.min(), 45)))
