"""Lets any console show our messages, whatever its code page."""

import codecs
import io
import os
import sys
import unicodedata

_HANDLER = "gisrisk-spelt-out"
_SIGNS = {
    **{"·": "*", "×": "x", "÷": "/", "−": "-", "–": "-", "—": "-", "±": "+/-", "√": "sqrt", "°": "deg"},
    **{"≥": ">=", "≤": "<=", "→": "->", "«": '"', "»": '"', "“": '"', "”": '"', "’": "'", "′": "'"},
    **{"⁻": "^-", "²": "2", "³": "3"},
}


def prepare_streams() -> None:
    """Sets standard output and error to UTF-8, unless they are a terminal or the user has chosen an encoding."""
    codecs.register_error(_HANDLER, _spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_kept = stream.isatty() or os.environ.get("PYTHONIOENCODING")
            stream.reconfigure(encoding=stream.encoding if is_kept else "utf-8", errors=_HANDLER)


def _spelt_out(error: UnicodeError) -> tuple[bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    return b"".join(map(_substitute, error.object[error.start : error.end])), error.end


def _substitute(sign: str) -> bytes:
    r"""Returns an ASCII substitute for a character that the code page lacks.

    >>> b" ".join(map(_substitute, "≥₂…ρЖ"))
    b'>= 2 ... rho \\u0416'
    """
    name = unicodedata.name(sign, "")
    if "\udc80" <= sign <= "\udcff":  # A byte of a file's name that the locale can't read.
        return sign.encode(errors="surrogateescape")
    if name.startswith("BRAILLE"):  # A frame of the spinner.
        return b"*"
    if name.startswith("GREEK"):
        return name.split()[-1].lower().encode()
    return _SIGNS.get(sign, unicodedata.normalize("NFKC", sign)).encode("ascii", "backslashreplace")
