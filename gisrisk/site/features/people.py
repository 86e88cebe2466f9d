"""The layers of people: where they stay, and for how long."""

from typing import Annotated

from pydantic import Field

from gisrisk.site.declaration import Choice, Label
from gisrisk.site.features.base import Feature
from gisrisk.site.size_limits import MAX_PEOPLE


class ZoneKind(Choice):
    RESIDENTIAL = "residential", "Residential", "Жилая", "жилая зона", "жилой"
    PUBLIC = "public", "Public or business", "Общественно-деловая", "общественная"
    RECREATIONAL = "recreational", "Recreational", "Рекреационная"
    SITE = "site", "On site", "Территория объекта", "объект", "производственная"


class Zone(Feature):
    layer = "zones"
    label = Label("Zones", "Зоны")
    geometry_kinds = ("polygon", "point")

    kind: Annotated[ZoneKind, Label("Kind", "Тип", also=("вид",))]
    people: Annotated[float, Field(ge=0, le=MAX_PEOPLE), Label("People", "Число людей", also=("люди", "жители"))] = 0.0
    presence: Annotated[float, Field(ge=0, le=1), Label("Presence", "Присутствие")] = 1.0
    protective_clothing: Annotated[bool, Label("Protective clothing", "Защитная одежда")] = False
    during_loading: Annotated[bool, Label("During loading", "На время слива и налива")] = False


class StaffRow(Feature):
    layer = "staff"
    label = Label("Staff", "Персонал")
    geometry_kinds = ()

    group: Annotated[str, Label("Group", "Группа", also=("должность", "профессия"))]
    place: Annotated[str, Label("Place", "Место", also=("зона", "помещение"))]
    presence: Annotated[float | None, Field(ge=0, le=1), Label("Presence", "Присутствие")] = None
    hours_per_year: Annotated[
        float | None, Field(ge=0, le=8760), Label("Hours a year", "Время пребывания за год", "h", also=("часов в год",))
    ] = None

    @property
    def share_of_year(self) -> float:
        return (self.hours_per_year or 0) / 8760 if self.presence is None else self.presence
