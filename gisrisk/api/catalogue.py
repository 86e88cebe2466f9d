"""The built-in substances, as plain data."""

from typing import Any

from gisrisk.diagnostics import InputError, Problem, Where, suggest
from gisrisk.site.substance import Substances


def substances(name: str | None = None) -> dict[str, dict[str, Any]]:
    """The properties and sources of all the built-in substances, or of the one with a name, by key."""
    known = Substances()
    if name is not None and name not in known:
        hint = suggest(name, known.names) or "Run `gisrisk substances` to see them all."
        raise InputError([Problem(Where(), f'There is no built-in substance "{name}".', hint)])
    keys = known if name is None else [known.key(name)]
    return {key: known[key].model_dump(mode="json", exclude_unset=True) for key in keys}
