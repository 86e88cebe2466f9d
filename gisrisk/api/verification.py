"""Recomputes the published examples on this installation."""

import json
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

from gisrisk.diagnostics import Where, input_error
from gisrisk.i18n import Lang, default_lang, output_lang
from gisrisk.readers.files.offline import keep_proj_offline
from gisrisk.verification import tables
from gisrisk.verification.cases import CASES, recompute
from gisrisk.writers.output.folder import replacing_file

_ENGLISH = default_lang("en")
_FORMATS: dict[str, Callable[[tables.Document, Lang], str]] = {
    ".html": tables.as_html,
    ".md": tables.as_markdown,
    ".json": lambda found, _: json.dumps(found, ensure_ascii=False, indent=2) + "\n",
}


@keep_proj_offline()
def verify(out: str | PathLike[str] | None = None, *, lang: Lang = _ENGLISH) -> dict[str, Any]:
    """Returns each reference figure beside ours, and `passed` if all agree. `out` is an .html, .md or .json file."""
    path, lang = None if out is None else Path(out), output_lang(lang)
    if path and path.suffix.lower() not in _FORMATS:
        raise input_error(Where(str(path)), "verification-format-unknown", endings=list(_FORMATS))
    found = tables.document([recompute(case) for case in CASES], lang)
    if path:
        with replacing_file(path) as staged:
            staged.write_text(_FORMATS[path.suffix.lower()](found, lang), encoding="utf-8")
    return found
