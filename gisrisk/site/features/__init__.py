"""The outdoor layers of a site and their fields."""

# ruff: noqa: F401
from gisrisk.site.features.base import Feature, GeometryKind
from gisrisk.site.features.parcels import Parcel
from gisrisk.site.features.people import StaffRow, Zone, ZoneKind
from gisrisk.site.features.sources import Container, Equipment, EquipmentKind, Phase, Pipe, Roof, Shutoff, Source, Tank
from gisrisk.site.features.trunk_lines import TrunkLine, TrunkSection
from gisrisk.site.features.walls import Barrier, Boundary, Bund
