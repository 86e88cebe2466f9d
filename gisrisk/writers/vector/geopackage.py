"""Writes results.gpkg. Each layer is one function here."""

from collections.abc import Sequence
from pathlib import Path

import shapely

from gisrisk.assessment.contours.isolines import Contours, level_label
from gisrisk.assessment.effects.hazards import UNITS, HazardZone
from gisrisk.assessment.results import Assessment, ZoneRisk
from gisrisk.scenarios.scenario import Scenario
from gisrisk.writers.styles import qml as styles
from gisrisk.writers.styles.hazards import hazard_label, hazard_zone_style
from gisrisk.writers.vector.layer_file import Layer, write_layers
from gisrisk.writers.vector.rooms import room_layers
from gisrisk.writers.vector.table import table
from gisrisk.writers.vector.trunk_lines import section_layers
from gisrisk.writers.wording import Lang

_ZONE_FIELDS = {"name": str, "kind": str, "people": float, "presence": float}
_ZONE_RISK_FIELDS = {
    "risk_min": float,
    "risk_mean": float,
    "risk_max": float,
    "individual_risk": float,
    "individual_risk_mean": float,
    "verdict": str,
}
# By the dimensions of the zones' shapes: the layer's geometry type, and the symbols that its style needs.
_ZONE_SHAPES = {
    (): ("MultiPolygon", ("fill",)),
    (2,): ("MultiPolygon", ("fill",)),
    (0,): ("MultiPoint", ("marker",)),
    (0, 2): ("Unknown", ("fill", "marker")),
}


def write_results(
    path: Path,
    assessment: Assessment,
    contours: Contours,
    lang: Lang,
    hazards: Sequence[HazardZone] = (),
    parcels: Layer | None = None,
) -> None:
    write_layers(path, assessment.site.crs, result_layers(assessment, contours, lang, hazards, parcels))


def result_layers(
    assessment: Assessment, contours: Contours, lang: Lang, hazards: Sequence[HazardZone], parcels: Layer | None
) -> list[Layer]:
    """Returns the vector results. `lang` is that of the legends; field names and codes are always English."""
    levels = assessment.site.settings.grid.levels
    return [
        isoline_layer(contours, levels),
        _bands(contours, levels),
        _zones(assessment.zones, lang),
        *room_layers(assessment.rooms, lang),
        *section_layers(assessment.societal.sections, lang),
        *([parcels] if parcels else []),
        _hazard_zones(hazards, lang),
        _scenarios(assessment.scenarios),
    ]


def isoline_layer(contours: Contours, levels: Sequence[float]) -> Layer:
    rows = ((line.level, level_label(line.level)) for line in contours.isolines)
    return Layer(
        "risk_isolines",
        "MultiLineString",
        [line.geometry for line in contours.isolines],
        table({"level": float, "label": str}, rows),
        styles.isoline_style(levels),
    )


def _bands(contours: Contours, levels: Sequence[float]) -> Layer:
    rows = ((b.level_min, b.level_max, styles.band_label(b.level_min, b.level_max)) for b in contours.bands)
    return Layer(
        "risk_bands",
        "MultiPolygon",
        [band.geometry for band in contours.bands],
        table({"level_min": float, "level_max": float, "label": str}, rows),
        styles.band_style(levels),
    )


def _zones(risks: Sequence[ZoneRisk], lang: Lang) -> Layer:
    shapes = [risk.zone.geometry for risk in risks]
    geometry_type, symbols = _ZONE_SHAPES[tuple(sorted(set(shapely.get_dimensions(shapes))))]
    rows = (
        [getattr(risk.zone, name) for name in _ZONE_FIELDS] + [getattr(risk, name) for name in _ZONE_RISK_FIELDS]
        for risk in risks
    )
    return Layer(
        "zones",
        geometry_type,
        shapes,
        table(_ZONE_FIELDS | _ZONE_RISK_FIELDS, rows, (risk.zone.extra for risk in risks)),
        styles.zone_style(lang, symbols),
    )


def _hazard_zones(zones: Sequence[HazardZone], lang: Lang) -> Layer:
    fields = {
        "source": str,
        "event": str,
        "outcome": str,
        "effect": str,
        "level": float,
        "unit": str,
        "label": str,
        "reach_m": float,
    }
    rows = (
        (
            scenario.source.name,
            scenario.event,
            scenario.outcome,
            effect,
            level,
            UNITS[effect],
            hazard_label(effect, level, lang),
            reach_m,
        )
        for scenario, effect, level, reach_m, _ in zones
    )
    return Layer(
        "hazard_zones", "MultiPolygon", [zone.outline for zone in zones], table(fields, rows), hazard_zone_style(lang)
    )


def _scenarios(scenarios: Sequence[Scenario]) -> Layer:
    rows = (
        (each.source.name, each.event, each.outcome, each.fire, each.frequency, each.reference) for each in scenarios
    )
    fields = {"source": str, "event": str, "outcome": str, "fire": str, "frequency": float, "reference": str}
    return Layer(
        "scenarios",
        "Point",
        shapely.point_on_surface([each.source.geometry for each in scenarios]),
        table(fields, rows, (each.quantities for each in scenarios)),
        styles.load_style("scenarios"),
    )
