"""What every layer has. Geometries are single-part or multi-part, flat, and in metres."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field
from shapely.geometry.base import BaseGeometry

from gisrisk.diagnostics import Where
from gisrisk.site.declaration import Label, Model

GeometryKind = Literal["point", "line", "polygon"]


class Feature(Model):
    """A row of a layer. `extra` keeps the fields that gisrisk doesn't know."""

    layer: ClassVar[str]
    label: ClassVar[Label]
    geometry_kinds: ClassVar[tuple[GeometryKind, ...]]

    name: Annotated[str, Label("Name", "Название", also=("наименование", "имя"))] = ""
    geometry: BaseGeometry
    where: Where = Where()
    extra: Mapping[str, Any] = Field(default_factory=dict)
