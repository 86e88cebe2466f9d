"""Chooses the language: by an argument, then GISRISK_LANG, then `lang` in project.toml, then a default."""

import locale
import os
import sys
from typing import Literal, cast

Lang = Literal["en", "ru"]

_WINDOWS_RUSSIAN = 0x19


class _Default(str):
    """A language that the caller did not ask for."""


def default_lang(lang: Lang) -> Lang:
    """Marks a function's default language, so that GISRISK_LANG and the project's `lang` prevail over it."""
    return cast(Lang, _Default(lang))


def asked_lang(argument: str | None = None, of_project: str | None = None) -> Lang | None:
    """Returns the language that the user has asked for, if any. `ru_RU.UTF-8` counts as `ru`."""
    choices = (None if isinstance(argument, _Default) else argument, os.environ.get("GISRISK_LANG"), of_project)
    codes = (choice.strip()[:2].lower() for choice in choices if choice)
    return cast(Lang | None, next((code for code in codes if code in ("en", "ru")), None))


def output_lang(argument: Lang, of_project: str | None = None) -> Lang:
    """Returns the language of a file: the one asked for, or else the function's default."""
    return asked_lang(argument, of_project) or ("ru" if argument == "ru" else "en")


def system_lang() -> Lang:
    """Returns the language of the user's system, which the terminal follows by default."""
    name = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), None)
    if name is None and sys.platform == "win32":
        import ctypes

        return "ru" if ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF == _WINDOWS_RUSSIAN else "en"
    return "ru" if (name or locale.setlocale(locale.LC_CTYPE)).lower().startswith("ru") else "en"
