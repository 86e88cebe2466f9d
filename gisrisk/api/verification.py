"""Recomputes the published examples on this installation."""

import json
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from gisrisk.diagnostics import InputError, Problem, Where
from gisrisk.readers.files.offline import keep_proj_offline
from gisrisk.verification import tables
from gisrisk.verification.cases import CASES, recompute
from gisrisk.writers.output.folder import replacing_file
from gisrisk.writers.wording import Lang

_FORMATS: dict[str, Callable[[tables.Document, Lang], str]] = {
    ".html": tables.as_html,
    ".md": tables.as_markdown,
    ".json": lambda found, _: json.dumps(found, ensure_ascii=False, indent=2) + "\n",
}


@keep_proj_offline()
def verify(out: str | PathLike[str] | None = None, *, lang: Literal["en", "ru"] = "en") -> dict[str, Any]:
    """Each reference figure beside ours; `passed` says whether all agree. `out` is an .html, .md or .json file."""
    path = None if out is None else Path(out)
    if path and path.suffix.lower() not in _FORMATS:
        hint = f"End its name with one of: {', '.join(_FORMATS)}."
        raise InputError([Problem(Where(str(path)), "The table can't be written in this format.", hint)])
    found = tables.document([recompute(case) for case in CASES], lang)
    if path:
        with replacing_file(path) as staged:
            staged.write_text(_FORMATS[path.suffix.lower()](found, lang), encoding="utf-8")
    return found
