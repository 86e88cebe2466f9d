"""The keys of project.toml."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from gisrisk.norms.editions import EDITIONS
from gisrisk.site.declaration import Label, Model
from gisrisk.site.own_trees import OwnTree
from gisrisk.site.size_limits import MAX_LEVELS, MAX_RELEASE_S
from gisrisk.site.substance import Substance

EditionName = Literal["533", "404"]


class Climate(Model):
    temperature_c: Annotated[
        float,
        Field(ge=-60, le=60),
        Label("Design temperature", "Расчётная температура", "°C", "The highest air temperature of the region."),
    ]
    calm_pct: Annotated[
        float | None,
        Field(ge=0, le=100),
        Label("Calm", "Повторяемость штилей", "%", "Required unless the wind table has a calm row."),
    ] = None
    wind: Annotated[
        str | None, Label("Wind rose", "Роза ветров", help="A table of the winds. Required unless it is always calm.")
    ] = None
    wind_sectors: Annotated[
        int | None,
        Field(ge=4, le=360),
        Label("Compass points", "Число румбов", help="Of the rose. Told from its directions by default."),
    ] = None
    air_density_kg_m3: Annotated[
        float | None, Field(ge=0.5, le=2), Label("Air density", "Плотность воздуха", "kg/m³", "353 / T by default.")
    ] = None


class Method(Model):
    edition: Annotated[
        EditionName, Label("Edition", "Редакция методики", help="`404` is for checking older reports.")
    ] = "533"
    detonation_curve: Annotated[
        EditionName | None, Label("Detonation curve", "Кривая детонации", help="The edition's by default.")
    ] = None
    release_time_s: Annotated[
        float,
        Field(gt=0, le=MAX_RELEASE_S),
        Label("Release time", "Время истечения", "s", "Of a leak from a tank or vessel."),
    ] = 3600.0
    discharge_coefficient: Annotated[
        float, Field(gt=0, le=1), Label("Discharge coefficient", "Коэффициент истечения", help="For liquids.")
    ] = 0.7
    gas_discharge_coefficient: Annotated[
        float,
        Field(gt=0, le=1),
        Label("Discharge coefficient of gas", "Коэффициент истечения газа", help="For compressed and liquefied gases."),
    ] = 0.8
    ignition_class: Annotated[
        Literal["by-rate", "large"],
        Label("Ignition class", "Строка таблицы П2.1", help="`large` puts every leak in the third row of table П2.1."),
    ] = "by-rate"
    leak_pool: Annotated[
        Literal["spread", "bund"],
        Label("Pool of a leak", "Пролив при утечке", help="`bund` makes any leak in a bund fill it."),
    ] = "spread"
    overtopping: Annotated[
        Literal["curve", "shallow-water"],
        Label("Overtopping", "Перелив через обвалование", help="`shallow-water` solves П3.17 to П3.22 for each tank."),
    ] = "curve"
    liquid_jet: Annotated[
        bool | None,
        Label("Jets of liquid", "Факелы жидкости", help="Adds a jet to a liquid under pressure. On under 533."),
    ] = None
    jet_cloud: Annotated[
        Literal["steady", "total"] | None,
        Label(
            "Explosive mass of a gas jet",
            "Масса газа во взрыве струи",
            help="`steady`, the default under 533, is what the jet holds. `total` is Z × all that leaks.",
        ),
    ] = None
    gas_density: Annotated[
        Literal["real", "ideal"],
        Label("Density of a compressed gas", "Плотность сжатого газа", help="`ideal` leaves out its compressibility."),
    ] = "real"
    pipe_joints: Annotated[
        Literal["unstated", "valves", "open"],
        Label(
            "Joints of pipes",
            "Стыки трубопроводов",
            help="Whether a valve parts pipes that meet and have no `valve_section`. `unstated` takes one, and warns.",
        ),
    ] = "unstated"
    vent_fire: Annotated[
        Literal["vent", "surface"],
        Label("Vent fire", "Пожар на дыхательной арматуре", help="`surface` burns the whole section, not 5 m²."),
    ] = "vent"
    escalation: Annotated[
        bool, Label("Escalation", "Эскалация пожара", help="Lets a tank fire grow and spread where cooling fails.")
    ] = False
    thermal_probit: Annotated[
        Literal["order", "rostekhnadzor"],
        Label("Thermal probit", "Пробит-функция теплового излучения", help="`rostekhnadzor` takes −14.9 for −12.8."),
    ] = "order"
    flash_fire_origin: Annotated[
        Literal["method", "edge"],
        Label("Origin of a flash fire", "Начало отсчёта зоны НКПР", help="`edge` always measures from the outline."),
    ] = "method"
    blast_participation: Annotated[
        float,
        Field(gt=0, le=1),
        Label("Participation Z", "Коэффициент участия Z", help="Share of a cloud that explodes."),
    ] = 0.1
    zone_statistic: Annotated[
        Literal["max", "mean"],
        Label("Zone statistic", "Риск в зоне", help="`mean` judges a zone by its mean risk, not its greatest."),
    ] = "max"
    room_criteria: Annotated[
        Literal["limits", "doses"],
        Label("Criteria in rooms", "Критерии блокирования", help="`doses` judges device files by П5.1 to П5.9."),
    ] = "limits"

    @field_validator("edition", "detonation_curve", mode="before")
    @classmethod
    def _with_or_without_quotes(cls, edition: object) -> object:
        return str(edition) if isinstance(edition, int) else edition

    @property
    def has_liquid_jets(self) -> bool:
        return EDITIONS[self.edition].liquid_jets if self.liquid_jet is None else self.liquid_jet

    @property
    def has_steady_jets(self) -> bool:
        return EDITIONS[self.edition].steady_jets if self.jet_cloud is None else self.jet_cloud == "steady"

    @property
    def changed(self) -> dict[str, Any]:
        """The keys that differ from their defaults."""
        return self.model_dump(exclude_defaults=True)


class Ground(Model):
    """What a boiling pool lies on. The defaults are EN 12524's for medium concrete, as the `ht` library lists them."""

    conductivity_w_mk: Annotated[
        float, Field(gt=0, le=100), Label("Thermal conductivity", "Теплопроводность", "W/(m K)")
    ] = 1.35
    heat_capacity_j_kgk: Annotated[float, Field(ge=100, le=1e5), Label("Heat capacity", "Теплоёмкость", "J/(kg K)")] = (
        1000.0
    )
    density_kg_m3: Annotated[float, Field(ge=10, le=25_000), Label("Density", "Плотность", "kg/m³")] = 2000.0


class GridSettings(Model):
    cell_m: Annotated[
        float | None,
        Field(ge=0.01, le=1e5),
        Label("Cell size", "Размер ячейки", "m", "Suits the map's size by default."),
    ] = None
    extent: Annotated[
        tuple[float, float, float, float] | None,
        Label("Extent", "Охват", "m", "West, south, east, north. By default the map closes its lowest isoline."),
    ] = None
    levels: Annotated[
        tuple[Annotated[float, Field(ge=1e-12, le=1)], ...],
        Field(min_length=1, max_length=MAX_LEVELS),
        Label("Levels", "Уровни изолиний", "1/year"),
    ] = (1e-8, 1e-7, 1e-6, 1e-5, 1e-4)

    @field_validator("levels")
    @classmethod
    def _ascending(cls, levels: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(sorted(set(levels)))

    @field_validator("extent")
    @classmethod
    def _has_area(cls, extent: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if extent and not (extent[0] < extent[2] and extent[1] < extent[3]):
            raise ValueError("give west, south, east and north, in that order")
        if extent and max(map(abs, extent)) > 1e9:
            raise ValueError("it is off the Earth: give metres in the results' system")
        return extent


class LayerSource(Model):
    """Where a layer comes from, when it is not in the site's file under its own name."""

    file: Annotated[str | None, Label("File", "Файл", help="The site's file by default.")] = None
    layer: Annotated[str | None, Label("Layer", "Слой", help="Its name in the file.")] = None
    fields: Annotated[
        Mapping[str, str], Label("Fields", "Поля", help="The file's name for each field that it calls otherwise.")
    ] = {}
    defaults: Annotated[
        Mapping[str, Any], Label("Defaults", "Значения по умолчанию", help="Values for absent or empty fields.")
    ] = {}
    crs: Annotated[
        str | None,
        Label("Coordinate system", "Система координат", help="Of the file, if it names none or a wrong one."),
    ] = None
    swap_axes: Annotated[bool, Label("Swap axes", "Поменять оси", help="For a file whose x is north.")] = False
    encoding: Annotated[
        str | None, Label("Encoding", "Кодировка", help="Of the file's text, where it can't be told.")
    ] = None


class Acceptance(Model):
    """A warning that the engineer has looked into, as `[[accepted]]` in project.toml."""

    code: Annotated[str, Label("Code", "Код", help="The warning's code, as `gisrisk check` prints it.")]
    reason: Annotated[
        str, Field(pattern=r"\S"), Label("Reason", "Обоснование", help="Why it does no harm. The report prints it.")
    ]
    features: Annotated[
        tuple[str, ...], Label("Features", "Объекты", help="Their names. By default, all that have the warning.")
    ] = ()


class Settings(Model):
    format: Annotated[Literal[1], Label("Format", "Версия формата")] = 1
    name: Annotated[str, Label("Name", "Название")] = ""
    lang: Annotated[
        Literal["en", "ru"] | None,
        Label("Language", "Язык", help="Of messages and results, unless another is asked for."),
    ] = None
    facility: Annotated[
        str, Label("Facility", "Наименование объекта", help="Its full name, for the report. `name` by default.")
    ] = ""
    address: Annotated[str, Label("Address", "Адрес объекта", help="For the report.")] = ""
    site: Annotated[str | None, Label("Site", "Файл объекта", help="A file whose layers are found by name.")] = None
    crs: Annotated[
        str | None,
        Label("Coordinate system", "Система координат", help="Of the results: a code, PROJ string, WKT or .prj file."),
    ] = None
    special_process: Annotated[
        bool, Label("Special process", "Специфика технологических процессов", help="Admits the relaxed limits.")
    ] = False
    spread_per_m: Annotated[
        float,
        Field(gt=0, le=1000),
        Label("Spread", "Коэффициент разлития", "1/m", "5 on rough ground, 20 on graded ground, 150 on paving."),
    ] = 20.0
    congestion: Annotated[
        int,
        Field(ge=1, le=4),
        Label("Congestion", "Класс загромождённости", help="2 for dense plant, 3 for a tank farm, 4 for open ground."),
    ] = 3
    layers: Mapping[str, LayerSource] = {}
    climate: Climate | None = None
    """Only a site of buildings alone has none."""
    method: Method = Method()
    ground: Ground = Ground()
    grid: GridSettings = GridSettings()
    substances: Mapping[str, Substance] = {}
    trees: tuple[OwnTree, ...] = ()
    accepted: tuple[Acceptance, ...] = ()
