"""The base class of every layer's features. Geometries are two-dimensional, in metres, and may have many parts."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field
from shapely.geometry.base import BaseGeometry

from gisrisk.diagnostics import Where
from gisrisk.i18n import Text, catalogue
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

    @classmethod
    def layer_help(cls) -> str:
        """Returns the layer's description from the catalogue, or an empty string."""
        key = f"layer_help.{cls.layer}"
        return Text(key) if key in catalogue() else ""
