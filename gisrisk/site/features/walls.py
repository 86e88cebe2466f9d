"""The layers of walls: bunds, barriers against thermal radiation, and the site's boundary."""

from typing import Annotated

from pydantic import Field

from gisrisk.site.declaration import Label
from gisrisk.site.features.base import Feature


class Bund(Feature):
    layer = "bunds"
    label = Label("Bunds", "Обвалования", also=("обвалование", "каре"))
    geometry_kinds = ("polygon",)

    height_m: Annotated[float, Field(gt=0, le=30), Label("Height", "Высота", "m")]
    spread_per_m: Annotated[float | None, Field(gt=0, le=1000), Label("Spread", "Коэффициент разлития", "1/m")] = None
    congestion: Annotated[int | None, Field(ge=1, le=4), Label("Congestion", "Класс загромождённости")] = None
    overtopping: Annotated[float | None, Field(ge=0, le=1), Label("Overtopping", "Доля перелива")] = None

    @property
    def capacity_m3(self) -> float:
        return float(self.geometry.area * self.height_m)


class Barrier(Feature):
    layer = "barriers"
    label = Label("Barriers", "Преграды", also=("экраны", "стены"))
    geometry_kinds = ("line",)

    height_m: Annotated[float, Field(gt=0, le=100), Label("Height", "Высота", "m")]
    transmittance: Annotated[float, Field(ge=0, le=1), Label("Transmittance", "Пропускание")] = 0.0
    reliability: Annotated[float, Field(ge=0, le=1), Label("Reliability", "Надёжность")] = 1.0


class Boundary(Feature):
    layer = "boundary"
    label = Label("Boundary", "Граница объекта", also=("граница", "ограждение"))
    geometry_kinds = ("polygon",)
