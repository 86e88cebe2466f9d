"""The outdoor layers of a site and their fields."""

from gisrisk.site.features.base import Feature, GeometryKind
from gisrisk.site.features.people import StaffRow, Zone, ZoneKind
from gisrisk.site.features.plant import Equipment, EquipmentKind, Pipe, Roof, Tank
from gisrisk.site.features.sources import (
    Bore,
    Container,
    Flow,
    FlowLimited,
    Phase,
    PhaseField,
    Pressure,
    Protection,
    Shutoff,
    Source,
)
from gisrisk.site.features.walls import Barrier, Boundary, Bund

__all__ = [
    "Barrier",
    "Bore",
    "Boundary",
    "Bund",
    "Container",
    "Equipment",
    "EquipmentKind",
    "Feature",
    "Flow",
    "FlowLimited",
    "GeometryKind",
    "Phase",
    "PhaseField",
    "Pipe",
    "Pressure",
    "Protection",
    "Roof",
    "Shutoff",
    "Source",
    "StaffRow",
    "Tank",
    "Zone",
    "ZoneKind",
]
