"""The base classes of sources, and the fields that several layers of sources share."""

import re
from typing import Annotated

from pydantic import Field, field_validator

from gisrisk.diagnostics import Where, input_error
from gisrisk.norms.ignition import PROTECTION
from gisrisk.site.declaration import Choice, Label
from gisrisk.site.features.base import Feature
from gisrisk.site.size_limits import MAX_RELEASE_S

SubstanceName = Annotated[str, Label("Substance", "Вещество", also=("продукт",))]
Temperature = Annotated[float | None, Field(gt=-273, le=600), Label("Temperature", "Температура", "°C")]
Bore = Annotated[float, Field(ge=5, le=3000), Label("Bore", "Диаметр", "mm", also=("ду",))]
Pressure = Annotated[float, Field(gt=0, le=100_000), Label("Pressure", "Давление", "kPa")]
Shutoff = Annotated[float, Field(gt=0, le=MAX_RELEASE_S), Label("Shut-off time", "Время отключения", "s")]
Flow = Annotated[float | None, Field(gt=0, le=1e8), Label("Flow", "Расход", "m³/h")]
FlowLimited = Annotated[bool, Label("Flow limiter", "Ограничитель расхода")]


class Source(Feature):
    """Equipment that can leak or burn."""

    substance: SubstanceName
    temperature_c: Temperature = None
    frequencies: Annotated[str, Label("Own frequencies", "Заданные частоты", also=("свои частоты",))] = ""
    frequency_source: Annotated[str, Label("Source of frequencies", "Источник частот")] = ""

    @field_validator("frequencies")
    @classmethod
    def _check_frequencies(cls, text: str) -> str:
        _parse_frequencies(text)
        return text

    @property
    def own_frequencies(self) -> dict[str, float]:
        return _parse_frequencies(self.frequencies)


def _parse_frequencies(text: str) -> dict[str, float]:
    """Reads `leak_25mm=1e-4; rupture=2e-6` as frequencies a year by event."""
    frequencies = {}
    for entry in filter(str.strip, re.split(r"[;\n]|,\s*(?=[A-Za-z])", text)):
        found = re.fullmatch(r"\s*([a-z][\w.]*)\s*[=:]\s*(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)\s*", entry.lower())
        if not found:
            raise input_error(Where(), "own-frequency-unreadable", entry=entry.strip())
        if found[1] in frequencies:
            raise input_error(Where(), "own-frequency-repeated", event=found[1])
        frequencies[found[1]] = float(found[2].replace(",", "."))
        if frequencies[found[1]] > 10:
            raise input_error(Where(), "own-frequency-too-high", event=found[1], frequency=found[2])
    return frequencies


class Protection(Choice):
    MONITORED = "monitored", "Automatic, under specialist inspection", "Автоматическая, с контролем работоспособности"
    WATER = "water", "Water or foam, not inspected", "Водяная или пенная, без контроля"
    OTHER = "other", "Other automatic, not inspected", "Иная автоматическая, без контроля"
    NONCOMPLIANT = "noncompliant", "Not to the norms", "Не соответствует нормам"


class Container(Source):
    """A source that stands in one place, and may be cooled in a fire."""

    cooling: Annotated[float, Field(ge=0, le=1), Label("Cooling", "Орошение")] = 0.0
    protection: Annotated[Protection | None, Label("Protection", "Система защиты")] = None

    @property
    def cooling_probability(self) -> float:
        return PROTECTION[self.protection] if self.protection else self.cooling


class Phase(Choice):
    LIQUID = "liquid", "Liquid", "Жидкость"
    LIQUEFIED = "liquefied", "Liquefied gas", "Сжиженный газ", "сжиженный"
    GAS = "gas", "Gas", "Газ", "сжатый газ", "пар"
    DUST = "dust", "Dust", "Пыль"


PhaseField = Annotated[Phase | None, Label("Phase", "Фаза")]
