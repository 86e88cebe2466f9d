"""The results of buildings: the layer of rooms, and their figures and working for the summary."""

from collections.abc import Sequence
from typing import Any

from gisrisk.assessment.results import RoomRisk
from gisrisk.buildings.results import Exposure, Passage
from gisrisk.site.buildings import Room
from gisrisk.writers.styles import qml as styles
from gisrisk.writers.vector.layer_file import Layer
from gisrisk.writers.vector.table import table
from gisrisk.writers.wording import Lang

# Each room meets every fire of its building, and the working of all would swamp a large one's summary.
_WORKED_FIRES = 10
_TIMES = ("blocking_s", "evacuation_s", "delay_s")
_FIELDS = {
    "name": str,
    "building": str,
    "floor": int,
    "fire_frequency": float,
    "indoor_risk": float,
    "outdoor_risk": float,
    "potential_risk": float,
    "presence": float,
    "individual_risk": float,
    "verdict": str,
    "worst_fire": str,
    **dict.fromkeys(_TIMES, float),
    "limiting_factor": str,
    "lethality": float,
}


def room_layers(risks: Sequence[RoomRisk], lang: Lang) -> list[Layer]:
    if not risks:
        return []
    # Floors lie over each other, so the room at most risk is drawn last.
    risks = sorted(risks, key=lambda risk: risk.individual_risk)
    columns = table(_FIELDS, (list(_figures(risk).values()) for risk in risks), (risk.room.extra for risk in risks))
    outlines = [risk.room.geometry for risk in risks]
    return [Layer(Room.layer, "MultiPolygon", outlines, columns, styles.room_style(lang))]


def room_summary(risk: RoomRisk) -> dict[str, Any]:
    return _figures(risk) | {
        "working": dict(risk.indoors.quantities),
        "route": [_passage(passage) for passage in risk.indoors.passages],
        "fires": [
            _exposure(each, rank < _WORKED_FIRES or each.origin is risk.room)
            for rank, each in enumerate(risk.indoors.exposures)
        ],
    }


def _figures(risk: RoomRisk) -> dict[str, Any]:
    """The times and the factor are those of the scenario that adds most to the risk."""
    room, indoors = risk.room, risk.indoors
    values: list[Any] = [room.name, room.building, room.floor, indoors.fire_frequency, indoors.risk, risk.outdoor_risk]
    values += [risk.potential_risk, risk.presence, risk.individual_risk, risk.verdict.value]
    for worst in indoors.exposures[:1]:
        values += [worst.origin.name, *map(worst.quantities.get, _TIMES), worst.factor.value, worst.lethality]
    return dict.fromkeys(_FIELDS) | dict(zip(_FIELDS, values, strict=False))


def _passage(passage: Passage) -> dict[str, Any]:
    return {"name": passage.route.name, "kind": passage.route.kind.value, "working": dict(passage.quantities)}


def _exposure(exposure: Exposure, is_worked: bool) -> dict[str, Any]:
    return {
        "room": exposure.origin.name,
        "case": exposure.case,
        "frequency": exposure.frequency,
        "lethality": exposure.lethality,
        "risk": exposure.risk,
        "limiting_factor": exposure.factor.value,
        "blocking_method": exposure.blocking_method,
        "working": dict(exposure.quantities) if is_worked else {},
    }
