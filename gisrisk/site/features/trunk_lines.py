"""The layers of trunk pipelines."""

from typing import Annotated

from pydantic import Field

from gisrisk.site.declaration import Choice, Label
from gisrisk.site.features.base import Feature
from gisrisk.site.features.sources import Bore, Flow, FlowLimited, PhaseField, Pressure, Shutoff, Source

_RATE = Field(gt=0, le=1e6)


class Terrain(Choice):
    DRY = "dry", "Dry land", "Суша"
    SWAMP = "swamp", "Swamp", "Болото", "заболоченный участок"
    WATER = "water", "Water crossing", "Водная преграда", "река"


class TrunkLine(Source):
    layer = "trunk_lines"
    label = Label("Trunk lines", "Магистральные трубопроводы", also=("магистрали", "газопроводы", "нефтепроводы"))
    geometry_kinds = ("line",)

    diameter_mm: Bore
    pressure_kpa: Pressure
    wall_mm: Annotated[float, Field(ge=2, le=80), Label("Wall", "Толщина стенки", "mm", also=("стенка",))]
    depth_m: Annotated[float, Field(ge=0, le=100), Label("Depth", "Глубина заложения", "m", also=("глубина",))]
    phase: PhaseField = None
    drilled: Annotated[bool, Label("Drilled", "ННБ")] = False
    crossing: Annotated[bool, Label("Uncased crossing", "Переход без футляра")] = False
    terrain: Annotated[Terrain, Label("Terrain", "Местность")] = Terrain.DRY
    improved_materials: Annotated[bool, Label("Improved materials", "Улучшенные материалы")] = False
    corrosion_protection: Annotated[bool, Label("Improved corrosion protection", "Улучшенная защита от коррозии")] = (
        False
    )
    base_frequency: Annotated[float | None, Field(gt=0, le=1e-4), Label("Base frequency", "Базовая частота")] = None
    operator_factor: Annotated[
        float | None, Field(ge=0, le=10), Label("Operator factor", "Коэффициент ошибок оператора")
    ] = None
    shutoff_s: Shutoff = 300.0
    flow_m3h: Flow = None
    flow_limited: FlowLimited = False
    drained_length_m: Annotated[float, Field(ge=0, le=200_000), Label("Drained length", "Длина опорожнения", "m")] = 0.0
    puncture_kg_s: Annotated[float | None, _RATE, Label("Puncture's rate", "Расход при проколе", "kg/s")] = None
    hole_kg_s: Annotated[float | None, _RATE, Label("Hole's rate", "Расход через отверстие", "kg/s")] = None
    rupture_kg_s: Annotated[float | None, _RATE, Label("Rupture's rate", "Расход при разрыве", "kg/s")] = None


class TrunkSection(Feature):
    layer = "trunk_sections"
    label = Label("Hazardous sections", "Потенциально опасные участки")
    geometry_kinds = ("polygon",)
