"""What all equipment that can leak or burn has, and the fields that several of its layers share."""

import re
from typing import Annotated

from pydantic import Field, field_validator

from gisrisk.norms.ignition import PROTECTION
from gisrisk.site.declaration import Choice, Label
from gisrisk.site.features.base import Feature
from gisrisk.site.size_limits import MAX_RELEASE_S

SubstanceName = Annotated[
    str, Label("Substance", "Вещество", help="A built-in substance, or one from project.toml.", also=("продукт",))
]
Temperature = Annotated[
    float | None,
    Field(gt=-273, le=600),
    Label("Temperature", "Температура", "°C", "Of the contents. The climate's by default."),
]
Bore = Annotated[float, Field(ge=5, le=3000), Label("Bore", "Диаметр", "mm", also=("ду",))]
Pressure = Annotated[float, Field(gt=0, le=100_000), Label("Pressure", "Давление", "kPa", "Gauge.")]
Shutoff = Annotated[
    float,
    Field(gt=0, le=MAX_RELEASE_S),
    Label("Shut-off time", "Время отключения", "s", "300 by hand, 120 by automatic valves."),
]
Flow = Annotated[
    float | None, Field(gt=0, le=1e8), Label("Flow", "Расход", "m³/h", "At working pressure. Caps a leak of liquid.")
]
FlowLimited = Annotated[
    bool,
    Label(
        "Flow limiter",
        "Ограничитель расхода",
        help="An orifice or a valve holds a leak of gas or liquefied gas to the flow.",
    ),
]


class Source(Feature):
    """Equipment that can leak or burn."""

    substance: SubstanceName
    temperature_c: Temperature = None
    frequencies: Annotated[
        str,
        Label(
            "Own frequencies",
            "Заданные частоты",
            help="Per year, and per metre for a line, such as `leak_25mm=1e-4; rupture=2e-6`. Others keep the order's.",
            also=("свои частоты",),
        ),
    ] = ""
    frequency_source: Annotated[
        str, Label("Source of frequencies", "Источник частот", help="Where the own frequencies come from.")
    ] = ""

    @field_validator("frequencies")
    @classmethod
    def _readable(cls, text: str) -> str:
        _parse_frequencies(text)
        return text

    @property
    def own_frequencies(self) -> dict[str, float]:
        return _parse_frequencies(self.frequencies)


def _parse_frequencies(text: str) -> dict[str, float]:
    frequencies = {}
    for entry in filter(str.strip, re.split(r"[;\n]|,\s*(?=[A-Za-z])", text)):
        found = re.fullmatch(r"\s*([a-z][\w.]*)\s*[=:]\s*(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)\s*", entry.lower())
        if not found:
            raise ValueError(f'"{entry.strip()}" is not an event\'s code and a number, as leak_25mm=1e-4; rupture=2e-6')
        if found[1] in frequencies:
            raise ValueError(f"name {found[1]} only once")
        frequencies[found[1]] = float(found[2].replace(",", "."))
        if frequencies[found[1]] > 10:
            raise ValueError(f"{found[1]} can't happen {found[2]} times a year: check the exponent's sign")
    return frequencies


class Protection(Choice):
    MONITORED = "monitored", "Automatic, under specialist inspection", "Автоматическая, с контролем работоспособности"
    WATER = "water", "Water or foam, not inspected", "Водяная или пенная, без контроля"
    OTHER = "other", "Other automatic, not inspected", "Иная автоматическая, без контроля"
    NONCOMPLIANT = "noncompliant", "Not to the norms", "Не соответствует нормам"


class Container(Source):
    """A source that stands in one place, and may be cooled in a fire."""

    cooling: Annotated[
        float, Field(ge=0, le=1), Label("Cooling", "Орошение", help="Chance that cooling or extinguishing works.")
    ] = 0.0
    protection: Annotated[
        Protection | None,
        Label("Protection", "Система защиты", help="Takes that chance from table П2.2: 0.95, 0.6, 0.5 or 0."),
    ] = None

    @property
    def cooling_probability(self) -> float:
        return PROTECTION[self.protection] if self.protection else self.cooling


class Phase(Choice):
    LIQUID = "liquid", "Liquid", "Жидкость"
    LIQUEFIED = "liquefied", "Liquefied gas", "Сжиженный газ", "сжиженный"
    GAS = "gas", "Gas", "Газ", "сжатый газ", "пар"
    DUST = "dust", "Dust", "Пыль"


PhaseField = Annotated[
    Phase | None, Label("Phase", "Фаза", help="Told from the substance, temperature and pressure by default.")
]
