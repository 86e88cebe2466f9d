"""The report's words and numbers, in one language."""

import re
from dataclasses import dataclass
from typing import Any

from gisrisk.assessment.contours.isolines import SUPERSCRIPTS
from gisrisk.i18n import Locale, catalogue
from gisrisk.norms import limits
from gisrisk.norms.frequencies import hole_mm
from gisrisk.report.document import Figures, Math
from gisrisk.site.declaration import Choice, Label
from gisrisk.writers.wording import decimal

NONE = Figures("—")

_LIMITS = {*limits.OFF_SITE_INDIVIDUAL, *limits.WORKER, *limits.SOCIETAL}


def _whole(value: float) -> str:
    return f"{value:,.0f}".replace(",", "\u00a0" if abs(value) >= 10_000 else "")


@dataclass(frozen=True)
class ReportLocale(Locale):
    def label(self, key: str) -> Label:
        english, russian = catalogue()[key]
        return Label(english, russian)

    def event(self, code: str) -> str:
        size_mm = hole_mm(code)
        return self("event.leak", size=self.given(size_mm)) if size_mm else self.term("event", code)

    def header(self, key: str) -> list[str]:
        return [Math(cell) for cell in self(key).split(" | ")]

    def titled(self, label: Label) -> str:
        return ", ".join(filter(None, (self(label), self.unit(label.unit))))

    def risk(self, value: float) -> Figures:
        """To three figures, or as many as tell it from a limit that it exceeds.

        >>> ReportLocale("ru").risk(1.2e-6), ReportLocale("en").risk(1.0004e-6), ReportLocale("en").risk(0)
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
        >>> [ReportLocale("ru").number(value) for value in (0.012345, 16311.2, 8.516e11, -37.0)]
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
