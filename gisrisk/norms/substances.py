"""The built-in substances, each figure with its source."""

import tomllib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from gisrisk.i18n import Text


@cache
def built_in_substances() -> dict[str, dict[str, Any]]:
    """Returns the properties by substance key, with each citation written out in full."""
    document = tomllib.loads(Path(__file__).with_name("substances.toml").read_text(encoding="utf-8"))
    for substance in document["substances"].values():
        substance["sources"] = [_citation(**each) for each in substance["sources"]]
    return dict(document["substances"])


def _citation(source: str, of: list[str], notes: Sequence[str] = (), **values: Any) -> dict[str, Any]:
    detail = {"detail": Text.joined((Text(f"cited_note.{key}", **values) for key in notes), "; ")} if notes else {}
    return {"source": Text(f"cited.{source}"), **detail, "of": of}
