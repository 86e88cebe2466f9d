"""The sources of the substances' figures. The built-in ones are described in English, and words/ has their Russian."""

import re

from gisrisk.i18n import catalogue
from gisrisk.norms.substances import built_in_substances
from gisrisk.report.locale import ReportLocale
from gisrisk.site.substance import Citation

_PLACE_IN_ORDER = re.compile(r"(table|formula|paragraph)s? (П?\d+(?:\.\d+)*)(?: and (П[\d.]+\d))?(?:, row («[^»]+»))?")


def reference(say: ReportLocale, source: str) -> str:
    """Titles stay in their own language."""
    for english, russian in _pairs("cited") if say.lang == "ru" and _is_built_in(source) else ():
        source = source.replace(english, russian)
    return source


def detail(say: ReportLocale, citation: Citation) -> str:
    """In Russian, a built-in note gives just the place in the order, and how the figure was got from its source."""
    note = citation.detail
    if say.lang == "en" or not _is_built_in(citation.source):
        return note
    place = _PLACE_IN_ORDER.match(note)
    parts = [f"{say(f'place.{place[1]}')} {', '.join(filter(None, place.groups()[1:]))}"] if place else []
    parts += dict.fromkeys(russian for english, russian in _pairs("remark") if english in note)
    return ", ".join(parts)


def _is_built_in(source: str) -> bool:
    return any(cited["source"] == source for each in built_in_substances().values() for cited in each["sources"])


def _pairs(group: str) -> list[tuple[str, str]]:
    return [pair for key, pair in catalogue().items() if key.startswith(f"{group}.")]
