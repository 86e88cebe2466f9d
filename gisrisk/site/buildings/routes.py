"""The layer of escape routes."""

from typing import Annotated

from pydantic import Field

from gisrisk.norms.flows import PERSON_AREA_M2
from gisrisk.site.buildings.rooms import FLOORS, GROUND_FLOOR
from gisrisk.site.declaration import Choice, Label
from gisrisk.site.features import Feature


class RouteKind(Choice):
    LEVEL = "level", "Level way", "Горизонтальный путь", "проход", "коридор"
    DOOR = "door", "Door", "Дверной проём", "дверь"
    STAIRS_DOWN = "stairs_down", "Stairs down", "Лестница вниз"
    STAIRS_UP = "stairs_up", "Stairs up", "Лестница вверх"


class Route(Feature):
    layer = "escape_routes"
    label = Label("Escape routes", "Пути эвакуации")
    geometry_kinds = ("line",)

    width_m: Annotated[float, Field(gt=0, le=50), Label("Width", "Ширина", "m")]
    kind: Annotated[RouteKind, Label("Kind", "Тип", also=("вид",))] = RouteKind.LEVEL
    people: Annotated[float, Field(ge=0), Label("People", "Число людей", also=("люди",))] = 0.0
    floor: Annotated[int | None, FLOORS, Label("Floor", "Этаж")] = None
    to_floor: Annotated[int | None, FLOORS, Label("To floor", "На этаж")] = None
    length_m: Annotated[float | None, Field(gt=0), Label("Length", "Длина", "m")] = None
    person_area_m2: Annotated[
        float, Field(ge=PERSON_AREA_M2, le=2), Label("Area of a person", "Площадь проекции", "m²")
    ] = PERSON_AREA_M2
    exit: Annotated[bool, Label("Exit", "Выход")] = False

    @property
    def walk_m(self) -> float:
        """The length that people walk on this section. A door counts as having none."""
        return 0.0 if self.kind is RouteKind.DOOR else self.length_m or self.geometry.length

    @property
    def crowd_m2(self) -> float:
        """The floor area that the people who start here cover: N·f in formula П5.12."""
        return self.people * self.person_area_m2

    @property
    def start_floor(self) -> int:
        return GROUND_FLOOR if self.floor is None else self.floor

    @property
    def end_floor(self) -> int:
        if self.to_floor is not None:
            return self.to_floor
        climb = {RouteKind.STAIRS_DOWN: -1, RouteKind.STAIRS_UP: 1}.get(self.kind, 0)
        return GROUND_FLOOR if self.floor is None else self.floor + climb
