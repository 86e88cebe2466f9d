"""Which column of a file holds which declared field."""

from collections.abc import Mapping, Sequence
from functools import cache

from pydantic import BaseModel

from gisrisk.diagnostics import Problem, Where, suggest, warning
from gisrisk.readers.layers.names import FieldNames, key, nearest
from gisrisk.site.declaration import field_specs


@cache
def field_names(model: type[BaseModel]) -> tuple[FieldNames, ...]:
    return tuple(FieldNames(spec) for spec in field_specs(model))


def names_a_field(model: type[BaseModel], column: str) -> bool:
    return any(f.is_whole(column) or f.is_cut(column) or f.is_in_other_unit(column) for f in field_names(model))


def match_columns(
    model: type[BaseModel],
    columns: Sequence[str],
    where: Where,
    problems: list[Problem],
    chosen: Mapping[str, str] | None = None,
    cuts_names: bool = False,
) -> dict[str, int | None]:
    """The index of each field's column. None marks a field whose column is in doubt, which is reported.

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
    claims = {index: _claimants(column, open_fields, cuts_names) for index, column in free.items()}
    for field in open_fields:
        indices = [index for index in free if field in claims[index]]
        in_other_units = [column for column in free.values() if field.is_in_other_unit(column)]
        if indices:
            problem = _doubt(field, [columns[index] for index in indices], claims[indices[0]], where)
            problems.extend([problem] if problem else [])
            found[field.spec.name] = None if problem and problem.is_error else indices[0]
        elif in_other_units:
            problems.append(Problem(where.at(in_other_units[0]), *_wrong_unit(field)))
            found[field.spec.name] = None
    for index, column in free.items():
        if not claims[index]:
            problems.extend(_resemblance(column, fields, found, where))
    return found


def _claimants(column: str, fields: list[FieldNames], cuts_names: bool) -> list[FieldNames]:
    # Outside a Shapefile, a pipe's diameter_m is in metres, not a diameter_mm that lost a letter.
    return [field for field in fields if field.is_whole(column)] or [
        field for field in fields if field.is_cut(column) and (cuts_names or not field.is_in_other_unit(column))
    ]


def _chosen_column(
    field: FieldNames, name: str, columns: Sequence[str], where: Where, problems: list[Problem]
) -> int | None:
    matches = [i for i, column in enumerate(columns) if column == name]
    matches = matches or [i for i, column in enumerate(columns) if key(column) == key(name)]
    if len(matches) != 1:
        message = f"The setting fields.{field.spec.name} names this field, but the layer has {len(matches) or 'none'}."
        problems.append(Problem(where.at(name), message, suggest(name, columns) or f"It has: {', '.join(columns)}."))
        return None
    if field.has_other_unit(name):
        message = f"The name suggests another unit, but the values are taken as {_with_unit(field)}."
        problems.append(warning(where.at(name), message, "Convert them if they are not."))
    return matches[0]


def _doubt(field: FieldNames, columns: list[str], rivals: list[FieldNames], where: Where) -> Problem | None:
    name = field.spec.name
    if len(columns) > 1:
        listed = " and ".join(f'"{column}"' for column in columns)
        hint = f'Remove or rename one, or choose in [layers] with fields = {{ {name} = "{columns[0]}" }}.'
        return Problem(where.at(name), f"Both {listed} may hold this field.", hint)
    if len(rivals) > 1:
        listed = " or ".join(rival.spec.name for rival in rivals)
        return Problem(where.at(columns[0]), f"The name may mean {listed}.", "Rename the field to the one you mean.")
    if field.may_hide_unit(columns[0]):
        message = f"The name is cut short, and shows no unit. It is taken as {_with_unit(field)}."
        hint = f'If that is right, confirm it in [layers] with fields = {{ {name} = "{columns[0]}" }}.'
        return warning(where.at(columns[0]), message, hint)
    return None


def _with_unit(field: FieldNames) -> str:
    return f"{field.spec.name}, " + (f"in {field.spec.label.unit}" if field.spec.label.unit else "a plain number")


def _wrong_unit(field: FieldNames) -> tuple[str, str]:
    message = f"The name gives another unit than that of {_with_unit(field)}."
    return message, f"Convert the values, and rename the field to {field.spec.name}."


def _resemblance(
    column: str, fields: Sequence[FieldNames], found: Mapping[str, int | None], where: Where
) -> list[Problem]:
    for field in fields:
        name = field.spec.name
        if name in found and (field.is_whole(column) or field.is_in_other_unit(column)):
            return []
        if nearest(column, field.stems) or (
            name not in found and (field.is_continued(column) or field.is_shortened(column))
        ):
            message = f"The field is not used, though it resembles {name}."
            unit = f", with values in {field.spec.label.unit}" if field.spec.label.unit else ""
            return [warning(where.at(column), message, f"If it is that, rename it to {name}{unit}.")]
    return []
