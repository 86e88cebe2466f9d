"""Writes a calculation as the report."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from gisrisk.assessment.contours.isolines import Contours, ContourTracer
from gisrisk.assessment.pipeline import Calculation
from gisrisk.assessment.stages import Stages
from gisrisk.diagnostics import Where, input_error
from gisrisk.i18n import Lang
from gisrisk.report.compose import compose
from gisrisk.report.findings import Findings, families_of, ranked_sources
from gisrisk.report.html import write_html
from gisrisk.report.word import write_docx
from gisrisk.scenarios.scenario import Scenario, fires_of
from gisrisk.writers.output.folder import replacing_files
from gisrisk.writers.summary.document import summarise

_WRITERS = {".docx": write_docx, ".html": write_html, ".htm": write_html}
_SOURCES_MAPPED = 4


def report(
    calculated: Callable[[], Calculation],
    paths: Sequence[Path],
    inputs: Sequence[Path],
    stages: Stages,
    *,
    lang: Lang,
    is_full: bool,
) -> dict[str, Any]:
    """Writes the report to each path. `calculated` is called only once the paths are known to take it."""
    for path in paths or [Path()]:
        if path.suffix.lower() not in _WRITERS:
            raise input_error(Where(file=str(path)), "unknown-report-format")
    with replacing_files(list(dict.fromkeys(paths)), keep=inputs) as drafts:
        calculation = calculated()
        with stages("mapping the main sources"):
            findings = _findings(calculation)
        with stages("writing the report"):
            document = compose(findings, lang, is_full)
            for draft in drafts:
                _WRITERS[draft.suffix.lower()](draft, document)
    return summarise(calculation.assessment, calculation.grid, stages.timings_s, lang)


def _findings(found: Calculation) -> Findings:
    families = families_of(ranked_sources(found.assessment))
    # Like sources would give the same map again.
    mapped = [family.scenarios for family in families[:_SOURCES_MAPPED]] if len(families) > 1 else []
    maps = [(scenarios[0].source, _isolines(found, scenarios)) for scenarios in mapped]
    return Findings(
        found.assessment, found.study.surroundings, found.grid, found.contours, found.parcels, families, maps
    )


def _isolines(calculation: Calculation, scenarios: Sequence[Scenario]) -> Contours:
    tracer = ContourTracer(calculation.grid, calculation.study.site.settings.grid.levels)
    for tile in calculation.field.with_fires(fires_of(scenarios)).tiles(calculation.grid):
        tracer.add(tile)
    return tracer.finish()
