"""summary.json: the figures and verdicts of a run, for scripts."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from gisrisk.assessment.results import Assessment, WorkerRisk, ZoneRisk
from gisrisk.crs import crs_text
from gisrisk.field.grid import Grid
from gisrisk.i18n import Lang, Locale
from gisrisk.version import __version__
from gisrisk.writers.summary.contributions import contributions_summary
from gisrisk.writers.vector.rooms import room_summary
from gisrisk.writers.vector.trunk_lines import trunk_summary

FORMAT = 1


def summarise(
    assessment: Assessment, grid: Grid | None = None, timings_s: Mapping[str, float] | None = None, lang: Lang = "en"
) -> dict[str, Any]:
    site = assessment.site
    return {
        "format": FORMAT,
        "version": __version__,
        "name": site.settings.name,
        "edition": site.settings.method.edition,
        "method": site.settings.method.changed,
        "special_process": site.settings.special_process,
        "crs": crs_text(site.crs),
        "grid": grid
        and {"cell_m": grid.cell_m, "extent": list(grid.bounds), "width": grid.width, "height": grid.height},
        "inputs_sha256": site.inputs_sha256,
        "zones": [_zone(risk) for risk in assessment.zones],
        "societal_risk": assessment.societal.frequency,
        "societal_verdict": assessment.societal.verdict.value,
        "fn_curve": [list(step) for step in assessment.societal.fn_curve],
        "rooms": [room_summary(risk) for risk in assessment.rooms],
        "workers": [_worker(worker) for worker in assessment.workers],
        **trunk_summary(assessment),
        "verdict": assessment.verdict.value,
        **contributions_summary(assessment.causes),
        "warnings": [str(problem) for problem in assessment.warnings],
        "problems": [problem.as_json(Locale(lang)) for problem in assessment.warnings],
        "timings_s": {stage: round(seconds, 3) for stage, seconds in (timings_s or {}).items()},
    }


def _zone(risk: ZoneRisk) -> dict[str, Any]:
    return {
        "name": risk.zone.name,
        "kind": risk.zone.kind.value,
        "people": risk.zone.people,
        "presence": risk.zone.presence,
        "risk_min": risk.risk_min,
        "risk_mean": risk.risk_mean,
        "risk_max": risk.risk_max,
        "individual_risk": risk.individual_risk,
        "individual_risk_mean": risk.individual_risk_mean,
        "verdict": risk.verdict.value,
    }


def _worker(worker: WorkerRisk) -> dict[str, Any]:
    return {
        "group": worker.group,
        "individual_risk": worker.individual_risk,
        "verdict": worker.verdict.value,
        "places": [asdict(stay) | {"individual_risk": stay.individual_risk} for stay in worker.stays],
    }


def write_summary(path: Path, summary: Mapping[str, Any]) -> None:
    path.write_text(json.dumps(summary, ensure_ascii=False, indent=2, allow_nan=False) + "\n", encoding="utf-8")
