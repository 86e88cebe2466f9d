"""The layer of rooms."""

from typing import Annotated

from pydantic import Field

from gisrisk.norms import buildings as tables
from gisrisk.site.buildings.uses import Use
from gisrisk.site.declaration import Choice, Label
from gisrisk.site.features import Feature

GROUND_FLOOR = 1

_TIME = Field(ge=0, le=86_400)
_PROBABILITY = Field(ge=0, le=1)
FLOORS = Field(ge=-20, le=200)
_FREQUENCY = Field(ge=0, le=10)


class Category(Choice):
    """A room's category of fire and explosion hazard. A lone Latin B is refused, as it may mean Б or В."""

    A = "a", "A", "А"
    B = "be", "Be", "Б"
    V1 = "v1", "V1", "В1", "B1"
    V2 = "v2", "V2", "В2", "B2"
    V3 = "v3", "V3", "В3", "B3"
    V4 = "v4", "V4", "В4", "B4"
    G = "g", "G", "Г"
    D = "d", "D", "Д"


class Agent(Choice):
    WATER = "water", "Water or foam", "Вода или пена", "foam", "вода", "пена"
    GAS = (
        "gas",
        "Gas, powder or aerosol",
        "Газ, порошок или аэрозоль",
        "powder",
        "aerosol",
        "газ",
        "порошок",
        "аэрозоль",
    )


class Room(Feature):
    layer = "rooms"
    label = Label("Rooms", "Помещения")
    geometry_kinds = ("polygon",)

    building: Annotated[str, Label("Building", "Здание")] = ""
    floor: Annotated[int, FLOORS, Label("Floor", "Этаж")] = GROUND_FLOOR
    use: Annotated[Use | None, Label("Use", "Назначение")] = None
    fire_frequency: Annotated[float | None, _FREQUENCY, Label("Fire frequency", "Частота пожара")] = None
    presence: Annotated[float, _PROBABILITY, Label("Presence", "Присутствие")] = 1.0

    blocking_s: Annotated[float | None, _TIME, Label("Blocking time", "Время блокирования", "s")] = None
    evacuation_s: Annotated[float | None, Field(gt=0, le=86_400), Label("Evacuation time", "Время эвакуации", "s")] = (
        None
    )
    delay_s: Annotated[float | None, _TIME, Label("Time to start", "Время начала эвакуации", "s")] = None

    sprinklers: Annotated[bool, Label("Automatic extinguishing", "АУП", also=("аупт",))] = False
    alarm: Annotated[bool, Label("Fire alarm", "СПС", also=("апс", "аупс"))] = False
    warning: Annotated[bool, Label("Warning system", "СОУЭ")] = False
    smoke_control: Annotated[bool, Label("Smoke control", "ПДЗ")] = False
    other_exits: Annotated[bool, Label("Other exits", "Аварийные выходы")] = False

    height_m: Annotated[float | None, Field(gt=1.7, le=200), Label("Height", "Высота", "m")] = None
    fire_load: Annotated[str, Label("Fire load", "Пожарная нагрузка")] = ""
    pool_area_m2: Annotated[float | None, Field(gt=0), Label("Pool area", "Площадь пролива", "m²")] = None
    strip_m: Annotated[float | None, Field(gt=0), Label("Burning strip", "Ширина полосы горения", "m")] = None
    platform_m: Annotated[float, Field(ge=0), Label("Platform", "Отметка площадки", "m")] = 0.0
    air_c: Annotated[float, Field(ge=-60, lt=60), Label("Air temperature", "Температура воздуха", "°C")] = 20.0
    device_file: Annotated[str, Label("Device file", "Файл датчиков")] = ""
    devices: Annotated[str, Label("Devices", "Датчики")] = ""
    spread_s: Annotated[float | None, _TIME, Label("Time of spread", "Блокирование извне", "s")] = None

    category: Annotated[Category | None, Label("Category", "Категория")] = None
    explosion_frequency: Annotated[float | None, _FREQUENCY, Label("Explosion frequency", "Частота взрыва")] = None
    jet_length_m: Annotated[float | None, Field(gt=0), Label("Jet length", "Длина факела", "m")] = None
    radioactive: Annotated[bool, Label("Radioactive", "Радиоактивные вещества")] = False

    open_view: Annotated[bool, Label("Open view", "Свободный обзор")] = False
    detection_s: Annotated[float | None, _TIME, Label("Detection time", "Время обнаружения", "s")] = None
    notice_s: Annotated[float, _TIME, Label("Lag of notice", "Задержка оповещения", "s")] = 0.0
    preparation_s: Annotated[float, _TIME, Label("Preparation", "Предварительные действия", "s")] = tables.PREPARATION_S
    breathing_gear: Annotated[bool, Label("Breathing gear", "СИЗОД")] = False
    donning_s: Annotated[float, _TIME, Label("Donning", "Время надевания", "s")] = tables.DONNING_S
    protective_clothing: Annotated[bool, Label("Protective clothing", "Защитная одежда")] = False

    notice_type: Annotated[int, Field(ge=1, le=5), Label("Type of warning", "Тип оповещения")] = 1
    agent: Annotated[Agent, Label("Extinguishing agent", "Огнетушащее вещество")] = Agent.WATER
    response_s: Annotated[float | None, _TIME, Label("Response time", "Время срабатывания", "s")] = None
    started_by_alarm: Annotated[bool, Label("Started by alarm", "Пуск от СПС")] = False
    p_sprinklers: Annotated[float | None, _PROBABILITY, Label("Reliability of extinguishing", "Надёжность АУП")] = None
    p_alarm: Annotated[float | None, _PROBABILITY, Label("Reliability of alarm", "Надёжность СПС")] = None
    p_warning: Annotated[float | None, _PROBABILITY, Label("Reliability of warning", "Надёжность СОУЭ")] = None
    p_smoke_control: Annotated[float | None, _PROBABILITY, Label("Reliability of smoke control", "Надёжность ПДЗ")] = (
        None
    )
    p_other_exits: Annotated[
        float | None,
        _PROBABILITY,
        Label("Probability by other exits", "Вероятность иного выхода", also=("chance by other exits",)),
    ] = None

    statistical: Annotated[bool, Label("Statistical", "Формула 7")] = False
    trained: Annotated[bool, Label("Trained", "Обученный персонал")] = False
    sd_evacuation_s: Annotated[float | None, Field(gt=0), Label("Scatter of evacuation", "СКО эвакуации", "s")] = None
    sd_blocking_s: Annotated[float, _TIME, Label("Scatter of blocking", "СКО блокирования", "s")] = 0.0
