"""Everything that a user reads, in English and Russian. The texts are in the TOML files of `catalogue/`."""

from gisrisk.i18n.languages import Lang, asked_lang, default_lang, output_lang, system_lang
from gisrisk.i18n.locale import ENGLISH, Locale, Term, Text
from gisrisk.i18n.messages import catalogue

__all__ = [
    "ENGLISH",
    "Lang",
    "Locale",
    "Term",
    "Text",
    "asked_lang",
    "catalogue",
    "default_lang",
    "output_lang",
    "system_lang",
]
