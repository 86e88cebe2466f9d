"""Turns a layer's rows into features."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from typing import Any

import numpy as np
import shapely
from pydantic import ValidationError

from gisrisk.diagnostics import Problem, Where, warning
from gisrisk.readers.formats.raw import RawLayer
from gisrisk.readers.layers.columns import match_columns
from gisrisk.readers.layers.geometry import Shapes
from gisrisk.readers.layers.numbers import has_decimal_commas
from gisrisk.readers.layers.values import Unreadable, convert_column
from gisrisk.readers.project.validation import validation_problem
from gisrisk.site.declaration import FieldSpec, field_specs
from gisrisk.site.features import Bund, Feature
from gisrisk.site.settings import LayerSource

# Stands for a value whose fault is told once, for the whole layer.
_REPORTED = Unreadable("")


@dataclass(frozen=True)
class _Column:
    spec: FieldSpec
    title: str
    values: Sequence[Any]


def build_features(
    model: type[Feature], layer: RawLayer, source: LayerSource, shapes: Shapes, problems: list[Problem]
) -> tuple[Feature, ...]:
    """The features that have no error. Rows without a shape are still checked, so that every fault shows at once."""
    found = match_columns(model, layer.header, layer.where, problems, source.fields, layer.cuts_names)
    specs = field_specs(model)
    numeric = (found.get(spec.name) for spec in specs if spec.type is float)
    commas = any(has_decimal_commas(layer.columns[index]) for index in numeric if index is not None)
    columns = {spec.name: _column(model, spec, layer, found, source, commas, problems) for spec in specs}
    names = [
        name if isinstance(name, str) else f"{model.layer} {fid}"
        for name, fid in zip(columns["name"].values, layer.fids, strict=True)
    ]
    columns["name"] = replace(columns["name"], values=names)
    problems.extend(replace(problem, where=layer.place_of(row, names[row])) for row, problem in shapes.findings)

    features = []
    rows = zip(*(column.values for column in columns.values()), strict=True)
    for row, (cells, geometry, extra) in enumerate(zip(rows, shapes.geometries, extras(layer, found), strict=False)):
        where = layer.place_of(row, names[row])
        values = {name: cell for name, cell in zip(columns, cells, strict=True) if cell is not None}
        feature = _validate(model, values | {"geometry": geometry, "where": where, "extra": extra}, columns, problems)
        if feature:
            features.append(feature)
    return tuple(_one_a_part(features) if issubclass(model, Bund) else features)


def _column(
    model: type[Feature],
    spec: FieldSpec,
    layer: RawLayer,
    found: dict[str, int | None],
    source: LayerSource,
    near_commas: bool,
    problems: list[Problem],
) -> _Column:
    index = found.get(spec.name)
    default = convert_column(spec, [source.defaults.get(spec.name)])[0]
    if isinstance(default, Unreadable):
        problems.append(Problem(layer.where.at(spec.name), f"The default in [layers] is wrong: {default.reason}"))
        default = _REPORTED
    if index is None:
        if spec.name not in found and spec.required and default is None:
            setting = f'{model.layer} = {{ fields = {{ {spec.name} = "…" }} }}'
            hint = f"Add it, or name its column in [layers] with {setting}, or give one value for all with defaults."
            problems.append(
                Problem(layer.where.at(spec.name), f"The layer lacks this field («{spec.label.ru}»).", hint)
            )
            default = _REPORTED
        return _Column(spec, spec.name, [_REPORTED if spec.name in found else default] * len(layer))
    title, values = layer.header[index], convert_column(spec, layer.columns[index], near_commas)
    if index in layer.cut_numbers:
        message = f'"{layer.cut_numbers[index]}" is stored as a number, but only its start can be read.'
        problems.append(Problem(layer.where.at(title), message, "Export it again, with a decimal point or as text."))
    if layer.stores_blank_as_zero and spec.type in (int, float):
        values = _zeros_as_blanks(spec, values, layer.where.at(title), problems)
    return _Column(spec, title, [default if value is None else value for value in values])


def _zeros_as_blanks(spec: FieldSpec, values: list[Any], where: Where, problems: list[Problem]) -> list[Any]:
    """MapInfo has no empty number. Where 0 can't be meant, it is one."""
    if spec.bounds.get("gt", -1) >= 0 or spec.bounds.get("ge", 0) > 0:
        return [value or None for value in values]
    if spec.default != 0 and 0 in values:
        message = "MapInfo saves an empty number as 0. The zeros here are taken as true zeros."
        problems.append(warning(where, message, "Fill in any that were meant to be empty."))
    return values


def extras(layer: RawLayer, found: dict[str, int | None]) -> Iterator[dict[str, Any]]:
    unknown = [index for index in range(len(layer.header)) if index not in found.values()]
    titles = [layer.header[index] or f"column {index + 1}" for index in unknown]
    rows = zip(*(layer.columns[index] for index in unknown), strict=True) if unknown else repeat(())
    return (dict(zip(titles, cells, strict=True)) for cells in rows)


def _validate(
    model: type[Feature], values: dict[str, Any], columns: dict[str, _Column], problems: list[Problem]
) -> Feature | None:
    # None and Unreadable fit no field, so they fail like any wrong value, and the model's own checks don't run.
    try:
        return model.model_validate(values)
    except ValidationError as failure:
        for error in failure.errors():
            field = str(error["loc"][0]) if error["loc"] else ""
            if field == "geometry" and values["geometry"] is None:
                continue
            column, value = columns.get(field), values.get(field)
            unit = column.spec.label.unit if column else ""
            where = values["where"].at(column.title if column else field)
            if not isinstance(value, Unreadable):
                problems.append(validation_problem(error, where, unit))
            elif value.reason:
                problems.append(Problem(where, value.reason))
        return None


def _one_a_part(bunds: list[Feature]) -> Iterator[Feature]:
    for bund in bunds:
        parts = shapely.get_parts(bund.geometry)
        if len(parts) == 1:
            yield bund
        else:
            for number, part in enumerate(parts, 1):
                yield bund.model_copy(update={"geometry": part, "name": f"{bund.name} (part {number})"})


def no_shapes(count: int) -> Shapes:
    """The geometry of a table's rows."""
    return Shapes(np.full(count, shapely.Point(), dtype=object))
