"""The results that only trunk lines have: the layer of hazardous sections, and the figures for the summary."""

from collections.abc import Sequence
from typing import Any

from gisrisk.assessment.results import Assessment, CrossProfile, SectionRisk
from gisrisk.site.features.trunk_lines import TrunkSection
from gisrisk.writers.styles import palette
from gisrisk.writers.styles import qml as styles
from gisrisk.writers.vector.layer_file import Layer
from gisrisk.writers.vector.table import table
from gisrisk.writers.wording import Lang, say

_FIELDS = {"name": str, "length_m": float, "societal_risk": float, "verdict": str}


def section_layers(sections: Sequence[SectionRisk], lang: Lang) -> list[Layer]:
    if not sections:
        return []
    rules = (
        styles.Rule(
            say(verdict, lang),
            f"\"verdict\" = '{verdict}'",
            "line",
            {"line_color": styles.rgba(colour), "line_width": "1.6"},
        )
        for verdict, colour in palette.VERDICT_COLOURS.items()
    )
    style = styles.ruled_style("risk_isolines", rules)
    style.set("labelsEnabled", "0")
    rows = (_section(section).values() for section in sections)
    lines = [section.line for section in sections]
    return [Layer(TrunkSection.layer, "MultiLineString", lines, table(_FIELDS, map(list, rows)), style)]


def trunk_summary(assessment: Assessment) -> dict[str, Any]:
    return {
        "trunk_lines": [_profile(profile) for profile in assessment.profiles],
        "trunk_sections": [_section(section) for section in assessment.societal.sections],
    }


def _section(section: SectionRisk) -> dict[str, Any]:
    values = section.name, section.line.length, section.societal_risk, section.verdict.value
    return dict(zip(_FIELDS, values, strict=True))


def _profile(profile: CrossProfile) -> dict[str, Any]:
    return {
        "names": [line.name for line in profile.lines],
        "length_m": sum(line.geometry.length for line in profile.lines),
        "failures_per_m": dict(profile.failures_per_m),
        "distance_to_limit_m": [[limit, distance_m] for limit, distance_m in profile.limits_m.items()],
        "profile": [list(point) for point in zip(profile.distance_m, profile.risk, strict=True)],
    }
