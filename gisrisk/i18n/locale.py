"""Fills the catalogue's templates, and writes numbers and units, in one language.

A template is a `str.format` string. Numbers get the language's separators, a list is joined with commas, and a `Text`,
a label or a place is put into the same language. These format specifications are added:

| specification | writes |
|---|---|
| `{count:plural:зона|зоны|зон}` | The form of a word that suits the number. English has two forms. |
| `{value:risk}` | A risk, as `1.20e-06`, or `< 1e-12` |
| `{names:quoted}` | Each name in quotes |
| `{term:lower}` | A term with a small first letter, for the middle of a sentence |
| `{unit:unit}` | A unit such as `kg/s`, in the language's letters |
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from numbers import Real
from string import Formatter
from typing import TYPE_CHECKING, Any, Self

from gisrisk.i18n.languages import Lang
from gisrisk.i18n.messages import catalogue

if TYPE_CHECKING:
    import babel

# The map is accurate to this many deaths a year, so a smaller risk is shown only as being below it.
NEGLIGIBLE_RISK = 1e-12

# Which of a template's forms each of CLDR's plural categories takes. Russian's `other` is for fractions.
_PLURAL_FORMS = {"en": {"one": 0, "other": 1}, "ru": {"one": 0, "few": 1, "many": 2, "other": 1}}


class Text(str):
    """A message that can be shown in either language. As a string it is the English one.

    Joining or slicing it gives a plain string, which stays English. Use a template or `Text.joined` instead.

    >>> place = Text("where.field", name="volume_m3")
    >>> place, Locale("ru").show(place)
    ('field volume_m3', 'поле volume_m3')
    """

    key: str
    values: dict[str, Any]

    def __new__(cls, key: str, /, **values: Any) -> Self:
        text = super().__new__(cls, _render(ENGLISH, key, values))
        text.key, text.values = key, values
        return text

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.key,), self.values

    @classmethod
    def joined(cls, parts: Iterable[object], separator: str = " ") -> Self:
        """Joins texts, leaving out the empty ones."""
        return cls("", parts=tuple(part for part in parts if part != ""), separator=separator)


class Term(StrEnum):
    """A code in the results, such as a verdict. The catalogue names it under `ClassName.code`."""

    @property
    def text(self) -> Text:
        return Text(f"{type(self).__name__}.{self.value}")


@dataclass(frozen=True)
class Locale:
    """One language's texts and numbers. Call it with a key of the catalogue and the template's values."""

    lang: Lang

    def __call__(self, key: Any, /, **values: Any) -> str:
        """Anything but a key, such as a `Text` or a label, is shown as `show` does."""
        return _render(self, key, values) if isinstance(key, str) and not _is_translatable(key) else self.show(key)

    def show(self, value: Any, spec: str = "") -> str:
        """Writes a value as a template would. A plain string, such as a user's name for a tank, stays as it is.

        >>> russian = Locale("ru")
        >>> russian.show([1.5, 2], "g"), russian.show(21, "plural:зона|зоны|зон"), russian.show(3e-309, "risk")
        ('1,5, 2', 'зона', '< 1e-12')
        """
        if spec.startswith("plural:"):
            category = _babel(self.lang).plural_form(float(value) if value % 1 else int(value))
            return spec.removeprefix("plural:").split("|")[_PLURAL_FORMS[self.lang][category]]
        if type(value) in (list, tuple):
            return ", ".join(self.show(each, spec) for each in value)
        if isinstance(value, Real):
            return self.risk(float(value)) if spec == "risk" else self.decimal(format(value, spec))
        words = self._words(value)
        if spec == "quoted":
            return f'"{words}"'
        return lowered(words) if spec == "lower" else self.unit(words) if spec == "unit" else format(words, spec)

    def term(self, group: str, code: str) -> str:
        """Names a code, such as a fire's. One that the user has coined stays as they wrote it."""
        return self(f"{group}.{code}") if f"{group}.{code}" in catalogue() else code

    def decimal(self, figures: str) -> str:
        r"""Gives a number that Python has formatted the language's separators.

        >>> Locale("ru").decimal("12,345.6")
        '12\xa0345,6'
        """
        return figures if self.lang == "en" else figures.translate(_separators(self.lang))

    def risk(self, value: float) -> str:
        """Writes a risk to three figures, or to as many as tell it from a power of ten that it exceeds.

        >>> [ENGLISH.risk(value) for value in (1.2e-6, 1.0004e-6, 3.53e-309, 0)]
        ['1.20e-06', '1.0004e-06', '< 1e-12', '0']
        """
        if abs(value) < NEGLIGIBLE_RISK:
            return f"< {NEGLIGIBLE_RISK:g}" if value else "0"
        digits = 2
        # Every limit is a power of ten, and a risk above one must not be rounded down to it.
        while re.match(r"1\.0+e", figures := f"{value:.{digits}e}") and float(figures) * (1 + 1e-9) < value:
            digits += 1
        return self.decimal(figures)

    def unit(self, unit: str) -> str:
        r"""Writes a unit for print.

        >>> Locale("ru").unit("kg/(m² s)"), Locale("ru").unit("1/year"), Locale("ru").unit("% vol.")
        ('кг/(м²·с)', 'год⁻¹', '%\xa0об.')
        """
        unit = re.sub(r"(?<!%) ", "·", re.sub(r"^1/(\w+)", r"\1⁻¹", unit)).replace(" ", "\u00a0")
        return re.sub("[A-Za-z]+", lambda name: self.term("unit", name[0]), unit)

    def _words(self, value: Any) -> str:
        if isinstance(value, Text):
            return _render(self, value.key, value.values)
        if hasattr(value, "text"):
            return self._words(value.text)
        return str(getattr(value, self.lang, value))


ENGLISH = Locale("en")


def lowered(words: str) -> str:
    """For the middle of a sentence. An abbreviation keeps its capitals."""
    return words[:1].lower() + words[1:] if words[1:2].islower() else words


def _is_translatable(value: str) -> bool:
    return isinstance(value, Text | Term) or hasattr(value, "ru")


def _render(locale: Locale, key: str, values: dict[str, Any]) -> str:
    if not key:
        return str(locale.show(values["separator"]).join(map(locale.show, values["parts"])))
    pieces = _parsed(catalogue()[key][locale.lang == "ru"])
    return "".join(
        literal + (locale.show(values[name], spec or "") if name else "") for literal, name, spec, _ in pieces
    )


@cache
def _parsed(template: str) -> list[tuple[str, str | None, str | None, str | None]]:
    return list(Formatter().parse(template))


@cache
def _babel(lang: Lang) -> "babel.Locale":
    # Most English runs never need it.
    import babel

    return babel.Locale(lang)


@cache
def _separators(lang: Lang) -> dict[int, str]:
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return {ord("."): get_decimal_symbol(_babel(lang)), ord(","): get_group_symbol(_babel(lang))}
