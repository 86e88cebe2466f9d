"""The layers of trunk pipelines."""

from typing import Annotated

from pydantic import Field

from gisrisk.site.declaration import Choice, Label
from gisrisk.site.features import Bore, Feature, Flow, FlowLimited, PhaseField, Pressure, Shutoff, Source


class Terrain(Choice):
    DRY = "dry", "Dry land", "Суша"
    SWAMP = "swamp", "Swamp", "Болото", "заболоченный участок"
    WATER = "water", "Water crossing", "Водная преграда", "река"


def _rate(en: str, ru: str) -> Label:
    return Label(en, ru, "kg/s", "Replaces the calculated rate.")


class TrunkLine(Source):
    layer = "trunk_lines"
    label = Label(
        "Trunk lines",
        "Магистральные трубопроводы",
        help="Gas and oil pipelines, cut wherever a field changes.",
        also=("магистрали", "газопроводы", "нефтепроводы"),
    )
    geometry_kinds = ("line",)

    diameter_mm: Bore
    pressure_kpa: Pressure
    wall_mm: Annotated[float, Field(ge=2, le=80), Label("Wall", "Толщина стенки", "mm", also=("стенка",))]
    depth_m: Annotated[
        float,
        Field(ge=0, le=100),
        Label("Depth", "Глубина заложения", "m", "The least; 0 above ground.", ("глубина",)),
    ]
    phase: PhaseField = None
    drilled: Annotated[bool, Label("Drilled", "ННБ", help="A crossing laid by directional drilling.")] = False
    crossing: Annotated[
        bool,
        Label("Uncased crossing", "Переход без футляра", help="Of a road, railway or utility, with no sealed case."),
    ] = False
    terrain: Annotated[Terrain, Label("Terrain", "Местность")] = Terrain.DRY
    improved_materials: Annotated[
        bool, Label("Improved materials", "Улучшенные материалы", help="And inspection beyond the norms.")
    ] = False
    corrosion_protection: Annotated[
        bool, Label("Improved corrosion protection", "Улучшенная защита от коррозии", help="Beyond the norms.")
    ] = False
    base_frequency: Annotated[
        float | None,
        Field(gt=0, le=1e-4),
        Label("Base frequency", "Базовая частота", help="Of failures, per metre and year. The order's by default."),
    ] = None
    operator_factor: Annotated[
        float | None,
        Field(ge=0, le=10),
        Label("Operator factor", "Коэффициент ошибок оператора", help="Replaces k_оп of table П6.2."),
    ] = None
    shutoff_s: Shutoff = 300.0
    flow_m3h: Flow = None
    flow_limited: FlowLimited = False
    drained_length_m: Annotated[
        float,
        Field(ge=0, le=200_000),
        Label(
            "Drained length",
            "Длина опорожнения",
            "m",
            "Of the line that empties through a rupture once it is shut off.",
        ),
    ] = 0.0
    puncture_kg_s: Annotated[float | None, Field(gt=0, le=1e6), _rate("Puncture's rate", "Расход при проколе")] = None
    hole_kg_s: Annotated[float | None, Field(gt=0, le=1e6), _rate("Hole's rate", "Расход через отверстие")] = None
    rupture_kg_s: Annotated[float | None, Field(gt=0, le=1e6), _rate("Rupture's rate", "Расход при разрыве")] = None


class TrunkSection(Feature):
    layer = "trunk_sections"
    label = Label(
        "Hazardous sections",
        "Потенциально опасные участки",
        help="An outline round a part of the trunk lines whose societal risk counts as one. Found by default.",
    )
    geometry_kinds = ("polygon",)
