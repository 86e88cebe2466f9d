"""Writes levels and risks as maps and legends show them, and makes a user's text safe for XML."""

import re

from gisrisk.assessment.contours.isolines import level_label
from gisrisk.i18n import Lang, Locale
from gisrisk.i18n.locale import NEGLIGIBLE_RISK

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def level_text(level: float, lang: Lang) -> str:
    return Locale(lang).decimal(level_label(level))


def band_label(level_min: float, level_max: float | None, lang: Lang) -> str:
    low = level_text(level_min, lang)
    return f"≥ {low}" if level_max is None else f"{low} – {level_text(level_max, lang)}"


def risk_text(risk: float, lang: Lang) -> str:
    """Writes a risk or a frequency to three figures, unless it is below the accuracy of the map.

    >>> risk_text(8.0712e-10, "ru"), risk_text(3.53e-309, "ru")
    ('8,07·10⁻¹⁰', '< 1e-12')
    """
    return Locale(lang).risk(risk) if risk < NEGLIGIBLE_RISK else level_text(float(f"{risk:.2e}"), lang)


def without_control_characters(text: str) -> str:
    """Replaces the characters that XML forbids with spaces. One of them would make a whole file unreadable."""
    return _NOT_IN_XML.sub(" ", text)
