"""Checks the keys of project.toml, and keeps as many of them as are right."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, get_args, get_origin

from pydantic import BaseModel, TypeAdapter, ValidationError

from gisrisk.diagnostics import Problem, Where, suggest
from gisrisk.readers.files.text import refusal
from gisrisk.readers.layers.layer_names import layer_called
from gisrisk.readers.project.validation import validation_problem
from gisrisk.site.declaration import field_specs
from gisrisk.site.layers import LAYERS
from gisrisk.site.settings import LayerSource, Settings

Keys = tuple[Any, ...]


@dataclass(frozen=True)
class ReadSettings:
    """The keys that are right. Without `is_whole` a required one is absent, and `settings` only guides the reading."""

    settings: Settings
    is_whole: bool = True
    faulty: frozenset[str] = frozenset()
    """Top-level keys under which something was left out."""


def read_settings(given: Mapping[str, Any], where: Where, problems: list[Problem]) -> ReadSettings:
    _refuse_newer_format(given.get("format"), where)
    try:
        settings, errors = Settings.model_validate(given), []
    except ValidationError as failure:
        settings, errors = _salvage(Settings, given), failure.errors()
    # A list with a wrong item is also reported as too short.
    lists = {error["loc"][:-1] for error in errors}
    problems.extend(_problem(e, where) for e in errors if not (e["type"] == "too_short" and e["loc"] in lists))
    layers = _known_layers(settings.layers, where, problems)
    return ReadSettings(
        settings.model_copy(update={"layers": layers}),
        _is_whole(settings),
        frozenset(str(error["loc"][0]) for error in errors if error["loc"]),
    )


def _refuse_newer_format(given: object, where: Where) -> None:
    newest = Settings.model_fields["format"].default
    if isinstance(given, int) and given > newest:
        message = f"The project has format {given}, but this gisrisk reads formats up to {newest}."
        raise refusal(where.at("format"), message, "Upgrade gisrisk.")


def _is_model(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)


def _inner(annotation: Any, key: Any) -> Any:
    """The type of what stands under `key` in a model, a mapping or a list."""
    if _is_model(annotation):
        return _required(annotation.model_fields[key].annotation) if key in annotation.model_fields else None
    return next((option for option in get_args(annotation) if _is_model(option)), None)


def _required(annotation: Any) -> Any:
    return get_args(annotation)[0] if type(None) in get_args(annotation) else annotation


def _salvage(annotation: Any, given: Any) -> Any:
    """A model, or a mapping of models, made of those keys in `given` that are valid."""
    given = given if isinstance(given, Mapping) else {}
    if not _is_model(annotation):
        return {str(key): _salvage(_inner(annotation, key), value) for key, value in given.items()}
    try:
        return annotation.model_validate(given)
    except ValidationError as failure:
        faulty = {error["loc"][0] for error in failure.errors() if error["loc"]}
    kept = {name: value for name, value in given.items() if name not in faulty}
    for name in faulty & annotation.model_fields.keys():
        inner = _inner(annotation, name)
        if _is_model(inner) or (get_origin(inner) is Mapping and _inner(inner, None)):
            kept[name] = _salvage(inner, given.get(name))
    try:
        return annotation.model_validate(kept)
    except ValidationError:  # A required key is lacking, or the keys disagree.
        types = {name: info.annotation for name, info in annotation.model_fields.items()}
        return annotation.model_construct(**{name: _as_type(types[name], value) for name, value in kept.items()})


def _as_type(annotation: Any, value: Any) -> Any:
    try:
        return TypeAdapter(annotation).validate_python(value)
    except ValidationError:  # It is valid only through the model's own validator.
        return value


def _is_whole(value: Any) -> bool:
    if isinstance(value, BaseModel):
        return all(hasattr(value, name) and _is_whole(getattr(value, name)) for name in type(value).model_fields)
    return all(map(_is_whole, value.values())) if isinstance(value, Mapping) else True


def _problem(error: Mapping[str, Any], where: Where) -> Problem:
    keys = error["loc"]
    owner: Any = Settings
    for key in keys[:-1]:
        owner = _inner(owner, key)
    place = where.at(".".join(key for key in keys if isinstance(key, str)) + _which_tree(keys))
    if error["type"] == "extra_forbidden":
        return Problem(place, "There is no such key.", _right_key(keys, owner))
    if error["type"] == "missing" and isinstance(keys[-1], int):
        return Problem(place, "The list is too short.", "Give all of its values.")
    if keys == ("trees",) and isinstance(error["input"], Mapping):
        return Problem(place, "A project may have many trees.", "Head each with [[trees]], in double brackets.")
    specs = field_specs(owner) if keys and _is_model(owner) else ()
    return validation_problem(error, place, next((spec.label.unit for spec in specs if spec.name == keys[-1]), ""))


def _which_tree(keys: Keys) -> str:
    """Trees and branches have no names, so they are counted, from 1.

    >>> _which_tree(("trees", 1, "branches", 2, "branches", 0, "fire"))
    ' (tree 2, branch 3.1)'
    """
    if keys[:1] != ("trees",) or len(keys) < 2:
        return ""
    branch = ".".join(str(index + 1) for key, index in pairwise(keys) if key == "branches" and isinstance(index, int))
    return f" (tree {keys[1] + 1}, branch {branch})" if branch else f" (tree {keys[1] + 1})"


def _right_key(keys: Keys, owner: Any) -> str:
    known = list(owner.model_fields) if _is_model(owner) else []
    homes = [home for home, name in _all_keys(Settings) if name == keys[-1]]
    if homes and len(keys) <= 2:
        return f"It belongs under [{homes[0]}]." if homes[0] else "It belongs at the top, before the first [table]."
    longer = [name for name in known if name.startswith(f"{str(keys[-1]).lower()}_")]
    if len(longer) == 1:
        return f'Did you mean "{longer[0]}"?'
    return suggest(str(keys[-1]), known) or f"The keys here are: {', '.join(known)}."


def _all_keys(model: Any, home: str = "") -> Iterator[tuple[str, str]]:
    for name in model.model_fields:
        yield home, name
        if _is_model(inner := _inner(model, name)):
            yield from _all_keys(inner, f"{home}.{name}".lstrip("."))


def _known_layers(sources: Mapping[str, LayerSource], where: Where, problems: list[Problem]) -> dict[str, LayerSource]:
    """`sources` under the layers' own names. Unknown layers and fields are reported."""
    known = {}
    for name, source in sources.items():
        place, model = where.at(f"layers.{name}"), layer_called(name)
        if model is None:
            hint = suggest(name, LAYERS) or f"The layers are: {', '.join(LAYERS)}."
            problems.append(Problem(place, "There is no such layer.", hint))
        elif model.layer in known:
            problems.append(Problem(place, f"The layer {model.layer} is given twice.", "Keep one entry."))
        else:
            known[model.layer] = source
            fields = [spec.name for spec in field_specs(model)]
            problems.extend(
                Problem(
                    place.at(f"{place.field}.{table}.{field}"),
                    f"The layer {model.layer} has no such field.",
                    suggest(field, fields) or f"Its fields are: {', '.join(fields)}.",
                )
                for table in ("fields", "defaults")
                for field in getattr(source, table)
                if field not in fields
            )
    return known
