"""The text of project.toml, as a mapping."""

import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from gisrisk.diagnostics import InputError, Problem, Where
from gisrisk.readers.files.text import read_text, refusal
from gisrisk.site.size_limits import MAX_NESTING, MAX_SETTINGS_BYTES

_BACKSLASH_CURE = "In double quotes a backslash starts an escape. Write the path with / or put it in 'single quotes'."
_CURES = {
    r'"[^"]*\\': _BACKSLASH_CURE,
    r"[«»“”„‘’]": 'Use straight quotes, "like these".',
    r"=\s*-?\d+,\d": "Write numbers with a decimal point, as in 12.5.",
    r"^\s*\[?[\w.]*[^\W\x00-\x7f][\w.]*\s*[=\]]": 'Put a Russian name in quotes: [substances."нефть"].',
    r"=\s*(?i:true|false)\b": "Write true and false in small letters.",
    r"=\s*[^\W\d]": 'Put text in quotes, as in name = "Depot".',
}
# "data\new.gpkg" is valid TOML, but holds a newline.
_ESCAPED_PATH = re.compile(
    r'\b(site|wind|file)\s*=\s*"(?:[^"\\]|\\\\)*\\[btnfr]|\bcrs\s*=\s*"[^"]*[^\\]\\[btnfr][^"]*\.prj"'
)
# The parser's memory grows as the square of a dotted key's length.
_LONG_KEY = re.compile(
    rf"""(?m)(?:^|[{{,])[ \t\[]*+(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){{{MAX_NESTING}}}"""
)


def read_toml(path: Path, where: Where) -> dict[str, Any]:
    # Text pasted from a document brings no-break spaces.
    text = read_text(path, where, max_bytes=MAX_SETTINGS_BYTES).replace("\xa0", " ")
    escaped_paths = [
        Problem(where, f"Line {number} has a path with a backslash: {line.strip()}", _BACKSLASH_CURE)
        for number, line in enumerate(text.split("\n"), 1)
        if _ESCAPED_PATH.search(line.partition("#")[0])
    ]
    if escaped_paths:
        raise InputError(escaped_paths)
    with suppress(RecursionError):
        if not _LONG_KEY.search(text) and _depth(content := _parsed(text, where)) <= MAX_NESTING:
            return content
    raise refusal(where, f"Tables or lists lie more than {MAX_NESTING} deep.", "Flatten them.")


def _parsed(text: str, where: Where) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
        line = line.strip()[:200]
        raise refusal(where, f"This is not valid TOML: {error}, in `{line}`.", _cure(error, line)) from None
    except ValueError:  # Python refuses to convert thousands of digits.
        raise refusal(where, "A number has too many digits.", "Correct it.") from None


def _depth(value: object) -> int:
    inner = value.values() if isinstance(value, dict) else value if isinstance(value, list) else None
    return 0 if inner is None else 1 + max(map(_depth, inner), default=0)


def _cure(error: tomllib.TOMLDecodeError, line: str) -> str:
    if str(error).startswith(("Cannot overwrite", "Cannot declare")):
        return "Give each key and each [table] once."
    return next((hint for pattern, hint in _CURES.items() if re.search(pattern, line)), "Correct that line.")
