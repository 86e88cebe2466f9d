"""Gathers the parcels of many files into one layer, in one system."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import shapely
from pyproj import CRS

from gisrisk.crs import convert, title
from gisrisk.diagnostics import InputError, Problem, Where, warning
from gisrisk.readers.cadastre.archives import documents
from gisrisk.readers.cadastre.extracts import read_extract
from gisrisk.readers.cadastre.nspd import read_reply
from gisrisk.readers.cadastre.record import Record
from gisrisk.readers.files.text import decode, refusal
from gisrisk.readers.georeferencing.crs import parse_crs
from gisrisk.readers.georeferencing.plausibility import MapLayer, misfit
from gisrisk.readers.layers.geometry import Shapes
from gisrisk.site.features.parcels import Parcel

_NAMED = 10
# Neighbouring zones of a regional system number their eastings a million metres apart.
_APART_M = 300_000
_EXPECTED = "Give a КПТ or an ЕГРН extract in XML, a reply of НСПД in GeoJSON, or a zip of them."


@dataclass(frozen=True)
class Cadastre:
    """Each parcel is here once. `crs` is None if the files don't name it, and the user didn't."""

    outlined: list[Record]
    without_outline: list[Record]
    repeats: int
    crs: CRS | None
    warnings: list[Problem]


def read_cadastre(files: Sequence[Path], crs_text: str | None) -> Cadastre:
    """Raises InputError, with the faults of all the files, if any can't be read."""
    crs = parse_crs(crs_text, Path(), Where("--crs")) if crs_text else None
    if crs_text and crs is None:
        raise refusal(Where("--crs"), "The system is not tied to the Earth.", "Give its full definition.")
    problems: list[Problem] = []
    found = [record for file in files for record in _read(file, crs, problems)]
    if any(problem.is_error for problem in problems):
        raise InputError(problems)
    records, conflicts = _distinct(found)
    outlined = [record for record in records if record.outline is not None]
    if not outlined:
        message = (
            f"None of the {len(records)} parcels has an outline." if records else "There are no land parcels here."
        )
        hint = "Order the КПТ of the whole block, or an extract with coordinates." if records else _EXPECTED
        raise InputError([*problems, Problem(Where(str(files[0]) if len(files) == 1 else ""), message, hint)])

    crs = crs or _own_system(outlined)
    problems += _doubts_of_system([record for record in outlined if record.crs is None], crs)
    problems += _few([warning(each.where, each.message) for each in records if each.message], "have a faulty outline")
    problems += _few([_area_warning(each) for each in outlined if each.area_differs], "differ in area")
    problems += _few(conflicts, "are given twice, with different outlines")
    without = [record for record in records if record.outline is None]
    return Cadastre([_moved(record, crs) for record in outlined], without, len(found) - len(records), crs, problems)


def _read(file: Path, crs: CRS | None, problems: list[Problem]) -> list[Record]:
    records: list[Record] = []
    empty = []
    try:
        for where, content in documents(file):
            # An opening bracket, after any byte-order mark, zeros of UTF-16 and blanks.
            if not content[:1024].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith((b"<", b"{", b"[")):
                raise refusal(where, "This is neither XML nor GeoJSON.", _EXPECTED)
            text = decode(content, where).strip()
            found = read_extract(text, where) if text.startswith("<") else read_reply(text, where, crs, problems)
            records += found
            empty += [] if found else [where]
    except InputError as error:
        problems.extend(error.problems)
        return []
    unused = empty if records else [Where(str(file))]
    problems.extend(warning(where, "The file has no land parcels, and is left out.") for where in unused)
    return records


def _distinct(found: Iterable[Record]) -> tuple[list[Record], list[Problem]]:
    """A parcel that crosses blocks is in the plan of each. The later file wins, unless it has no outline."""
    kept: dict[object, Record] = {}
    conflicts = []
    for place, record in enumerate(found):
        earlier = kept.setdefault(record.number or place, record)
        if record.outline is None:
            continue
        if earlier is not record and earlier.outline is not None and not _is_same(earlier, record):
            message = f"The parcel has another outline in {earlier.file}. This one is kept."
            conflicts.append(warning(record.where, message, "Name the newest file last."))
        kept[record.number or place] = record
    return list(kept.values()), conflicts


def _is_same(one: Record, other: Record) -> bool:
    if one.crs == other.crs:
        return bool(shapely.equals(one.outline, other.outline))
    return not replace(one, declared_m2=other.drawn_m2).area_differs


def _own_system(records: Sequence[Record]) -> CRS | None:
    known = [record.crs for record in records if record.crs is not None]
    if known and len(known) < len(records):
        message = "XML names no coordinate system, so it can't be joined with GeoJSON."
        raise refusal(Where(), message, "Give the XML's system with --crs.")
    return known[0] if known else None


def _doubts_of_system(records: Sequence[Record], crs: CRS | None) -> Iterator[Problem]:
    """Of the parcels from XML, whose system is the user's word."""
    if not records:
        return
    outlines = np.array([record.outline for record in records], dtype=object)
    names = Counter(record.system for record in records if record.system)
    hint = f" The files call it: {', '.join(f'«{name}»' for name, _ in names.most_common(3))}." if names else ""
    if crs is None:
        message = f"The parcels have no coordinate system, since XML doesn't define one.{hint}"
        hint = 'Import again with --crs, or set parcels = { file = "…", crs = "…" } under [layers].'
        yield warning(Where(), message, hint)
    elif problem := misfit(MapLayer(Parcel.layer, Where("--crs"), Shapes(outlines), crs)):
        hint = problem.hint if "swap_axes" in problem.hint else "Check the region and the zone."
        yield warning(problem.where, problem.message + hint, hint)
    corners = shapely.bounds(outlines)[:, :2]
    far = np.flatnonzero(np.hypot(*(corners - np.quantile(corners, 0.5, axis=0, method="lower")).T) > _APART_M)
    if len(far):
        message = f"Parcels over {_APART_M // 1000} km from the rest: {len(far)}, such as this."
        hint = "Most likely they are in another system or zone. Import each zone on its own."
        yield warning(records[far[0]].where, message, hint)


def _area_warning(record: Record) -> Problem:
    message = f"The outline encloses {record.drawn_m2:,.0f} m², but {record.declared_m2:,.0f} m² are declared."
    return warning(record.where, message)


def _few(problems: list[Problem], what: str) -> list[Problem]:
    if len(problems) <= _NAMED:
        return problems
    return [*problems[:_NAMED], warning(Where(), f"{len(problems) - _NAMED:,} more parcels {what}.")]


def _moved(record: Record, crs: CRS | None) -> Record:
    if record.crs is None or crs is None or record.crs is crs:
        return record
    outline = shapely.transform(record.outline, partial(convert, source=record.crs, target=crs))
    if not np.isfinite(shapely.get_coordinates(outline)).all():
        raise refusal(record.where, f"The parcel has no place in {title(crs)}.", "Check --crs.")
    return replace(record, outline=outline, crs=crs)
