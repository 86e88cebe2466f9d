"""Pydantic's errors, in sentences for the user."""

import re
from collections.abc import Mapping
from typing import Any

from gisrisk.diagnostics import suggest

_LIMITS = {
    "greater_than": ("gt", "more than"),
    "greater_than_equal": ("ge", "at least"),
    "less_than": ("lt", "less than"),
    "less_than_equal": ("le", "at most"),
}
_KINDS = {
    "float": "a number, such as 12.5, without quotes",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text in quotes",
    "tuple": "a list in square brackets",
    "list": "a list in square brackets",
    "dict": "a table of keys and values",
    "mapping": "a table of keys and values",
    "model": "a table of keys and values",
}


def describe(error: Mapping[str, Any], unit: str = "") -> str:
    """What is wrong with a value, from one item of `ValidationError.errors()`."""
    kind, given, context = error["type"], _shown(error["input"]), error.get("ctx", {})
    if kind == "missing":
        return "A value is required. Give one" + (f", in {unit}." if unit else ".")
    if kind in _LIMITS:
        bound, words = _LIMITS[kind]
        limit = f"{context[bound]:g} {unit}".strip()
        return f"{given} is out of range: it must be {words} {limit}." + (" Check the value and its unit." * bool(unit))
    if kind in ("literal_error", "enum"):
        options = re.findall("'(.*?)'", context["expected"])
        expected = context["expected"].replace("'", '"')
        return f"{given} is not allowed: it must be {expected}. {suggest(str(error['input']), options)}".strip()
    if kind in ("too_short", "too_long"):
        limit = f"at least {context['min_length']}" if kind == "too_short" else f"at most {context['max_length']}"
        return f"The list has {context['actual_length']} values, but must have {limit}."
    if kind == "string_pattern_mismatch":
        return f"{given} is not allowed: a name takes only letters, digits, spaces and the signs _ . -"
    if expected := _KINDS.get(kind.partition("_")[0]):
        return f"{given} is not allowed: it must be {expected}."
    return sentence(context["error"].args[0] if "error" in context else error["msg"])


def sentence(text: str) -> str:
    """`text` with a capital and a full stop. A leading field name keeps its case.

    >>> sentence("give one of them"), sentence("mass_kg is needed.")
    ('Give one of them.', 'mass_kg is needed.')
    """
    text = text.strip()
    if "_" not in text.partition(" ")[0]:
        text = text[:1].upper() + text[1:]
    return text if text.endswith((".", "?", "!")) else text + "."


def _shown(value: Any) -> str:
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)
