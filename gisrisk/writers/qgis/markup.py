"""The elements, option maps and quoting of which QGIS's files are made."""

import re
from collections.abc import Mapping
from uuid import NAMESPACE_OID, uuid5
from xml.etree.ElementTree import Element

from gisrisk.field.grid import Bounds
from gisrisk.writers.styles.labels import without_control_characters

VERSION = "3.22.0"


def node(tag: str, /, *content: Element | str, **attributes: object) -> Element:
    """Makes an element with children or text. Characters that XML forbids become spaces."""
    element = Element(tag, {name: _text(value) for name, value in attributes.items()})
    for part in content:
        if isinstance(part, str):
            element.text = _text(part)
        else:
            element.append(part)
    return element


def option(value: object, **name: str) -> Element:
    """Writes a value, list or mapping in the form in which QGIS stores settings."""
    if isinstance(value, Mapping):
        return node("Option", *(option(part, name=key) for key, part in value.items()), type="Map", **name)
    if isinstance(value, list):
        return node("Option", *map(option, value), type="List", **name)
    if isinstance(value, bool):
        return node("Option", type="bool", value=str(value).lower(), **name)
    return node("Option", type="QString", value=value, **name)


def rectangle(tag: str, bounds: Bounds, *content: Element) -> Element:
    return node(tag, *content, **dict(zip(("xmin", "ymin", "xmax", "ymax"), bounds, strict=True)))


def stable_uuid(name: str) -> str:
    """Returns a UUID that is the same in every run."""
    return f"{{{uuid5(NAMESPACE_OID, name)}}}"


def column(name: str) -> str:
    """Quotes a field's name for a QGIS expression."""
    return '"' + name.replace('"', '""') + '"'


def literal(value: object) -> str:
    r"""Writes a value for a QGIS expression.

    >>> print(literal("it's C:\\"), literal(True), literal(300.0))
    'it''s C:\\' true 300
    """
    if isinstance(value, str):
        return "'" + value.replace("\\", "\\\\").replace("'", "''") + "'"
    return str(value).lower().removesuffix(".0")


def escape_label(text: str) -> str:
    """Escapes the text of a layout's label, in which QGIS would evaluate `[% … %]` and `$CURRENT_DATE`.

    >>> escape_label("Depot [% 1 + 1 %]")
    "Depot [% '[' %]% 1 + 1 %]"
    """
    return re.sub(r"\[(?=%)|\$(?=CURRENT_DATE)", lambda found: f"[% {literal(found[0])} %]", text)


def _text(value: object) -> str:
    return without_control_characters(str(int(value) if isinstance(value, bool) else value))
