"""Turns a layer's rows into parcels. They are many, nobody drew them by hand, and they decide no verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from gisrisk.diagnostics import Problem, warning
from gisrisk.i18n import Text
from gisrisk.readers.formats.raw import RawLayer
from gisrisk.readers.layers.columns import match_columns
from gisrisk.readers.layers.features import extras
from gisrisk.readers.layers.geometry import Shapes
from gisrisk.readers.layers.values import convert_column
from gisrisk.site.declaration import field_specs
from gisrisk.site.features.parcels import Parcel
from gisrisk.site.settings import LayerSource

_MAX_LISTED = 10
_GIVEN = set(Parcel.model_fields)


def build_parcels(layer: RawLayer, source: LayerSource, shapes: Shapes, problems: list[Problem]) -> tuple[Parcel, ...]:
    """Returns the parcels that have an outline. A faulty one gets a warning, not an error."""
    found = match_columns(Parcel, layer.header, layer.where, problems, source.fields, layer.cuts_names)
    texts = {}
    for spec in field_specs(Parcel):
        default, index = convert_column(spec, [source.defaults.get(spec.name)])[0] or "", found.get(spec.name)
        values = [None] * len(layer) if index is None else convert_column(spec, layer.columns[index])
        texts[spec.name] = [value or default for value in values]
    numbers, uses = texts["cadastral_number"], texts["permitted_use"]
    names = [
        name or number or f"parcel {fid}" for name, number, fid in zip(texts["name"], numbers, layer.fids, strict=True)
    ]
    problems.extend(_warnings(layer, names, shapes))
    rows = zip(names, shapes.geometries.tolist(), extras(layer, found), numbers, uses, strict=False)
    return tuple(
        _unchecked(
            name=name, geometry=geometry, where=layer.where, extra=extra, cadastral_number=number, permitted_use=use
        )
        for name, geometry, extra, number, use in rows
        if geometry is not None
    )


def _unchecked(**values: Any) -> Parcel:
    """Makes a parcel as unpickling does. Free text needs no validation, and `model_construct` is five times slower."""
    parcel = Parcel.__new__(Parcel)
    parcel.__setstate__({"__dict__": values, "__pydantic_fields_set__": _GIVEN})
    return parcel


def _warnings(layer: RawLayer, names: Sequence[str], shapes: Shapes) -> Iterator[Problem]:
    """Warns of the first few parcels that are left out or repaired, and counts the rest."""
    lost = [(row, problem) for row, problem in shapes.problems if shapes.geometries[row] is None]
    repaired = [(row, problem) for row, problem in shapes.problems if shapes.geometries[row] is not None]
    for listed, code in ((lost, "more-parcels-left-out"), (repaired, "more-parcels-repaired")):
        for row, problem in listed[:_MAX_LISTED]:
            message = Text.joined([problem.message, Text("reading.parcel_left_out") if problem.is_error else ""])
            yield replace(problem, where=layer.place_of(row, names[row]), message=message, is_error=False)
        if len(listed) > _MAX_LISTED:
            yield warning(layer.where, code, count=len(listed) - _MAX_LISTED)
