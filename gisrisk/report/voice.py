"""The report's words and numbers, in one language."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from gisrisk.assessment.contours import SUPERSCRIPTS
from gisrisk.norms import limits
from gisrisk.norms.frequencies import hole_mm
from gisrisk.report.document import Figures, Math
from gisrisk.site.declaration import Choice, Label
from gisrisk.writers.wording import Lang, decimal, say

NONE = Figures("—")

_LIMITS = {*limits.OFF_SITE_INDIVIDUAL, *limits.WORKER, *limits.SOCIETAL}
_RUSSIAN_UNITS = {"kmol": "кмоль", "kg": "кг", "mm": "мм", "m": "м", "s": "с", "h": "ч", "min": "мин", "K": "К"}
_RUSSIAN_UNITS |= {
    "Pa": "Па",
    "kPa": "кПа",
    "N": "Н",
    "J": "Дж",
    "kJ": "кДж",
    "MJ": "МДж",
    "W": "Вт",
    "kW": "кВт",
    "Np": "Нп",
}
_RUSSIAN_UNITS |= {"rad": "рад", "vol": "об", "year": "год", "km": "км"}


@cache
def phrases() -> dict[str, list[str]]:
    """English and Russian, by `group.name`."""
    files = Path(__file__).with_name("words").glob("*.toml")
    groups = [group for file in files for group in tomllib.loads(file.read_text(encoding="utf-8")).items()]
    return {f"{group}.{name}": pair for group, entries in groups for name, pair in entries.items()}


def _whole(value: float) -> str:
    return f"{value:,.0f}".replace(",", "\u00a0" if abs(value) >= 10_000 else "")


def lowered(words: str) -> str:
    """For the middle of a sentence. An abbreviation keeps its capitals."""
    return words[:1].lower() + words[1:] if words[1:2].islower() else words


@dataclass(frozen=True)
class Voice:
    lang: Lang

    def __call__(self, key: str | Label | Choice, /, **values: object) -> str:
        if isinstance(key, Label | Choice):
            return say(key, self.lang)
        return phrases()[key][self.lang == "ru"].format(**values)

    def label(self, key: str) -> Label:
        english, russian = phrases()[key]
        return Label(english, russian)

    def term(self, group: str, code: str) -> str:
        """A code that users may coin themselves stays as they wrote it."""
        return self(f"{group}.{code}") if f"{group}.{code}" in phrases() else code

    def event(self, code: str) -> str:
        size_mm = hole_mm(code)
        return self("event.leak", size=self.given(size_mm)) if size_mm else self.term("event", code)

    def header(self, key: str) -> list[str]:
        return [Math(cell) for cell in self(key).split(" | ")]

    def titled(self, label: Label) -> str:
        return ", ".join(filter(None, (self(label), self.unit(label.unit))))

    def unit(self, unit: str) -> str:
        r"""
        >>> Voice("ru").unit("kg/(m² s)"), Voice("ru").unit("1/year"), Voice("ru").unit("% vol.")
        ('кг/(м²·с)', 'год⁻¹', '%\xa0об.')
        """
        unit = re.sub(r"(?<!%) ", "·", re.sub(r"^1/(\w+)", r"\1⁻¹", unit)).replace(" ", "\u00a0")
        if self.lang == "en":
            return unit
        return re.sub("[A-Za-z]+", lambda name: _RUSSIAN_UNITS.get(name[0], name[0]), unit)

    def risk(self, value: float) -> Figures:
        """To three figures, or as many as tell it from a limit that it exceeds.

        >>> Voice("ru").risk(1.2e-6), Voice("en").risk(1.0004e-6), Voice("en").risk(0)
        ('1,20·10⁻⁶', '1.0004·10⁻⁶', '0')
        """
        digits = 2
        while (rounded := float(f"{value:.{digits}e}")) in _LIMITS and rounded * (1 + 1e-9) < value:
            digits += 1
        return self._figures(f"{value:.{digits}e}" if value else "0")

    def per_year(self, value: float) -> str:
        return f"{self.number(value) if value in _LIMITS else self.risk(value)}\u00a0{self.unit('1/year')}"

    def number(self, value: float | None, digits: int = 3) -> Figures:
        r"""
        >>> [Voice("ru").number(value) for value in (0.012345, 16311.2, 8.516e11, -37.0)]
        ['0,0123', '16\xa0311', '8,52·10¹¹', '−37']
        """
        if value is None:
            return NONE
        if value and not 1e-3 <= abs(value) < 1e7:
            return self._figures(re.sub(r"\.?0+e", "e", f"{value:.{digits - 1}e}"))
        return self._figures(_whole(value) if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}")

    def given(self, value: Any) -> str:
        """A value of the input."""
        if isinstance(value, bool):
            return self("word.yes" if value else "word.no")
        if isinstance(value, Choice):
            return self(value)
        if isinstance(value, tuple):
            return "; ".join(map(self.given, value))
        return self.number(value, 6) if value is None or isinstance(value, int | float) else str(value)

    def percent(self, share: float) -> Figures:
        return self._figures("<\u00a00.1" if 0 < share < 5e-4 else f"{100 * share:.1f}")

    def _figures(self, text: str) -> Figures:
        mantissa, _, exponent = text.partition("e")
        power = "·10" + str(int(exponent)).translate(SUPERSCRIPTS) if exponent else ""
        return Figures(decimal(mantissa, self.lang).replace("-", "−") + power)
