"""Finds English left in what should be Russian."""

import re

# Names in quotes, code in backticks, keys, and what GDAL or another library itself says.
_VERBATIM = re.compile(r'"[^"]*"|`[^`]*`|«[^»]*»|\{[^{}]*\}|\[[^\]]*\]|GDAL.*')


def english_in(text):
    """The runs of three English words."""
    return re.findall(r"\b[A-Za-z]+,? [a-z]+ [a-z]+\b", _VERBATIM.sub("·", text))
