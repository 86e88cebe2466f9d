"""Finds which column of a file holds each declared field."""

from collections.abc import Mapping, Sequence
from functools import cache

from pydantic import BaseModel

from gisrisk.diagnostics import Problem, Where, error, suggest, warning
from gisrisk.i18n import Text
from gisrisk.readers.layers.names import FieldNames, indices_of, nearest
from gisrisk.site.declaration import field_specs


@cache
def field_names(model: type[BaseModel]) -> tuple[FieldNames, ...]:
    return tuple(FieldNames(spec) for spec in field_specs(model))


def names_a_field(model: type[BaseModel], column: str) -> bool:
    return any(f.matches(column) or f.matches_cut(column) or f.is_in_other_unit(column) for f in field_names(model))


def match_columns(
    model: type[BaseModel],
    columns: Sequence[str],
    where: Where,
    problems: list[Problem],
    chosen: Mapping[str, str] | None = None,
    cuts_names: bool = False,
) -> dict[str, int | None]:
    """Returns the index of each field's column, or None if the column is in doubt, which is reported.

    `chosen` holds the user's own choices of column. `cuts_names` tells that the format limits their length.
    """
    fields = field_names(model)
    found = {
        field.spec.name: _chosen_column(field, chosen[field.spec.name], columns, where, problems)
        for field in fields
        if chosen and field.spec.name in chosen
    }
    free = {index: column for index, column in enumerate(columns) if index not in found.values()}
    open_fields = [field for field in fields if field.spec.name not in found]
    candidates = {index: _candidate_fields(column, open_fields, cuts_names) for index, column in free.items()}
    for field in open_fields:
        indices = [index for index in free if field in candidates[index]]
        in_other_units = [column for column in free.values() if field.is_in_other_unit(column)]
        if indices:
            problem = _ambiguity(field, [columns[index] for index in indices], candidates[indices[0]], where)
            problems.extend([problem] if problem else [])
            found[field.spec.name] = None if problem and problem.is_error else indices[0]
        elif in_other_units:
            place = where.at(in_other_units[0])
            problems.append(error(place, "column-in-other-unit", field=field.spec.name, unit=_unit(field)))
            found[field.spec.name] = None
    for index, column in free.items():
        if not candidates[index] and (problem := _resemblance(column, fields, found, where)):
            problems.append(problem)
    return found


def _candidate_fields(column: str, fields: list[FieldNames], cuts_names: bool) -> list[FieldNames]:
    # Outside a Shapefile, a pipe's diameter_m is in metres, not a diameter_mm that lost a letter.
    return [field for field in fields if field.matches(column)] or [
        field for field in fields if field.matches_cut(column) and (cuts_names or not field.is_in_other_unit(column))
    ]


def _chosen_column(
    field: FieldNames, name: str, columns: Sequence[str], where: Where, problems: list[Problem]
) -> int | None:
    matches = indices_of(name, columns)
    if len(matches) != 1:
        hint, count = suggest(name, columns), len(matches) or Text("reading.none")
        values = {"field": field.spec.name, "count": count, "names": list(columns)}
        problems.append(error(where.at(name), "chosen-column-not-found", hint, **values))
        return None
    if field.has_other_unit(name):
        unit = _unit(field)
        problems.append(warning(where.at(name), "chosen-column-suggests-unit", field=field.spec.name, unit=unit))
    return matches[0]


def _ambiguity(field: FieldNames, columns: list[str], rivals: list[FieldNames], where: Where) -> Problem | None:
    """Reports a field that several columns match, or a column that several fields match or whose unit is cut off."""
    name = field.spec.name
    if len(columns) > 1:
        listed = Text.joined((f'"{column}"' for column in columns), Text("separator.and"))
        return error(where.at(name), "field-in-several-columns", names=listed, field=name, column=columns[0])
    if len(rivals) > 1:
        listed = Text.joined((rival.spec.name for rival in rivals), Text("separator.or"))
        return error(where.at(columns[0]), "column-name-is-ambiguous", names=listed)
    if field.may_hide_unit(columns[0]):
        return warning(where.at(columns[0]), "column-name-truncated", field=name, unit=_unit(field), column=columns[0])
    return None


def _unit(field: FieldNames) -> Text:
    return Text("reading.in_unit", unit=field.spec.label.unit) if field.spec.label.unit else Text("reading.no_unit")


def _resemblance(
    column: str, fields: Sequence[FieldNames], found: Mapping[str, int | None], where: Where
) -> Problem | None:
    """Warns of an unused column whose name is close to a field's."""
    for field in fields:
        name = field.spec.name
        if name in found and (field.matches(column) or field.is_in_other_unit(column)):
            return None
        if nearest(column, field.stems) or (
            name not in found and (field.is_continued(column) or field.is_shortened(column))
        ):
            unit = field.spec.label.unit
            hint = Text("reading.rename_with_unit", field=name, unit=unit) if unit else ""
            return warning(where.at(column), "unused-column-resembles-field", hint, field=name)
    return None
