"""Turns pydantic's errors into problems with codes."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gisrisk.diagnostics import InputError, Problem, Where, error, suggest
from gisrisk.i18n import Text

_BOUNDS = {"greater_than": "gt", "greater_than_equal": "ge", "less_than": "lt", "less_than_equal": "le"}
# By the first word of the type of pydantic's error.
_TYPE_CODES = {
    "float": "number-expected",
    "finite": "finite-number-expected",
    "int": "whole-number-expected",
    "bool": "true-or-false-expected",
    "string": "text-expected",
    **dict.fromkeys(("tuple", "list"), "list-expected"),
    **dict.fromkeys(("dict", "mapping", "model"), "table-expected"),
}


def validation_problem(details: Mapping[str, Any], where: Where, unit: str = "") -> Problem:
    """Returns the problem for one item of `ValidationError.errors()`. `unit` is that of the field."""
    kind, given, context = details["type"], _shown(details["input"]), details.get("ctx", {})
    if kind == "missing":
        return error(where, "value-required", Text("validation.give_in_unit", unit=unit) if unit else "")
    if bound := _BOUNDS.get(kind):
        limit = Text.joined([Text(f"validation.{bound}", bound=context[bound]), Text("validation.unit", unit=unit)])
        hint = Text("validation.check_unit") if unit else ""
        return error(where, "value-out-of-range", hint, given=given, limit=limit)
    if kind in ("literal_error", "enum"):
        hint = suggest(str(details["input"]), re.findall("'(.*?)'", context["expected"]))
        options = Text.joined(context["expected"].replace("'", '"').split(" or "), Text("separator.or"))
        return error(where, "value-not-allowed", hint, given=given, options=options)
    if kind in ("too_short", "too_long"):
        return error(where, "too-few-values" if kind == "too_short" else "too-many-values", **context)
    if kind == "string_pattern_mismatch":
        return error(where, "name-has-forbidden-signs", given=given)
    if code := _TYPE_CODES.get(kind.partition("_")[0]):
        return error(where, code, given=given)
    cause = context.get("error")
    if isinstance(cause, InputError):  # A validator of gisrisk.site raised it, and didn't know the place.
        return replace(cause.problems[0], where=where)
    reason = str(cause if isinstance(cause, Exception) else details["msg"]).rstrip(". ")
    return error(where, "value-not-understood", reason=f"{reason[:1].upper()}{reason[1:]}.")


def _shown(value: Any) -> str:
    """Writes a value as it would stand in project.toml."""
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)
