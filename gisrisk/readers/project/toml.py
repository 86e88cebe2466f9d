"""Parses project.toml, and explains the usual mistakes of TOML syntax."""

import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from gisrisk.diagnostics import InputError, Where, error, input_error
from gisrisk.i18n import Text
from gisrisk.readers.files.text import read_text
from gisrisk.site.size_limits import MAX_NESTING, MAX_SETTINGS_BYTES

# The likely cause of a syntax error, by what the faulty line holds.
_SYNTAX_CODES = {
    r'"[^"]*\\': "toml-backslash-in-quotes",
    r"[«»“”„‘’]": "toml-curly-quotes",
    r"=\s*-?\d+,\d": "toml-decimal-comma",
    r"^\s*\[?[\w.]*[^\W\x00-\x7f][\w.]*\s*[=\]]": "toml-unquoted-russian-key",
    r"=\s*(?i:true|false)\b": "toml-capitalised-boolean",
    r"=\s*[^\W\d]": "toml-unquoted-text",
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
        error(where, "path-with-backslash", number=number, line=line.strip())
        for number, line in enumerate(text.split("\n"), 1)
        if _ESCAPED_PATH.search(line.partition("#")[0])
    ]
    if escaped_paths:
        raise InputError(escaped_paths)
    with suppress(RecursionError):
        if not _LONG_KEY.search(text) and _depth(content := _parsed(text, where)) <= MAX_NESTING:
            return content
    raise input_error(where, "toml-nested-too-deep", limit=MAX_NESTING)


def _parsed(text: str, where: Where) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as failure:
        raise _syntax_error(str(failure), text, where) from None
    except ValueError:  # Python refuses to convert thousands of digits.
        raise input_error(where, "toml-number-too-long") from None


def _depth(value: object) -> int:
    inner = value.values() if isinstance(value, dict) else value if isinstance(value, list) else None
    return 0 if inner is None else 1 + max(map(_depth, inner), default=0)


def _syntax_error(message: str, text: str, where: Where) -> InputError:
    """Returns the error for a message of tomllib, which ends with its place in brackets."""
    reason, _, position = message.rpartition(" (at ")
    if found := re.match(r"line (\d+), column (\d+)", position):
        place, line = Text("reading.at_line", number=found[1], column=found[2]), text.split("\n")[int(found[1]) - 1]
    else:
        place, line = Text("reading.at_end"), text.rstrip().rpartition("\n")[2]
    line = line.strip()[:200]
    code = next((code for pattern, code in _SYNTAX_CODES.items() if re.search(pattern, line)), "toml-syntax-error")
    if reason.startswith(("Cannot overwrite", "Cannot declare")):
        code = "toml-key-given-twice"
    return input_error(where, code, reason=reason, place=place, line=line)
