"""From scenarios to the report's files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from gisrisk.api.stages import Stages
from gisrisk.assessment.assess import assess
from gisrisk.assessment.contours.isolines import Contours, ContourTracer
from gisrisk.assessment.extent import choose_grid
from gisrisk.assessment.mapping import MapStatistics, with_map_warnings
from gisrisk.assessment.study import Study
from gisrisk.diagnostics import InputError, Problem, Where
from gisrisk.field.fast import Field
from gisrisk.field.grid import Grid
from gisrisk.report.compose import compose
from gisrisk.report.findings import Findings, families_of, ranked_sources
from gisrisk.report.html import write_html
from gisrisk.report.word import write_docx
from gisrisk.scenarios.scenario import fires_of
from gisrisk.site.site import Site
from gisrisk.writers.output.folder import replacing_files
from gisrisk.writers.summary.document import summarise
from gisrisk.writers.wording import Lang

_WRITERS = {".docx": write_docx, ".html": write_html, ".htm": write_html}
_SOURCES_MAPPED = 4


def report(
    study: Study, paths: Sequence[Path], stages: Stages, *, cell_m: float | None, lang: Lang, is_full: bool
) -> dict[str, Any]:
    hint = "Name a file that ends in .docx or .html."
    for path in paths or [Path()]:
        if path.suffix.lower() not in _WRITERS:
            raise InputError([Problem(Where(file=str(path)), "A report can't be written in this format.", hint)])
    # A place that can't take the report is refused before the long calculation.
    with replacing_files(list(dict.fromkeys(paths)), keep=study.inputs) as drafts:
        findings = _find(study, cell_m, stages)
        with stages("writing the report"):
            document = compose(findings, lang, is_full)
            for draft in drafts:
                _WRITERS[draft.suffix.lower()](draft, document)
    return summarise(findings.assessment, findings.grid, stages.timings_s, lang)


def _find(study: Study, cell_m: float | None, stages: Stages) -> Findings:
    site = study.site
    with stages("field"):
        field = study.make_field()
        grid = choose_grid(site, field, cell_m)
    with stages("zones"):
        assessment = assess(study, field)
    with stages("raster"):
        survey = MapStatistics(site, grid)
        for tile in field.tiles(grid):
            survey.add(tile)
        contours, parcels = survey.isolines.finish(), survey.parcels.finish(field) if survey.parcels else None
        assessment = with_map_warnings(assessment, grid, contours)
    with stages("mapping the main sources"):
        families = families_of(ranked_sources(assessment))
        # Like sources would give the same map again.
        mapped = [family.scenarios for family in families[:_SOURCES_MAPPED]] if len(families) > 1 else []
        maps = [(own[0].source, _isolines(site, field.with_fires(fires_of(own)), grid)) for own in mapped]
    return Findings(assessment, field.surroundings, grid, contours, parcels, families, maps)


def _isolines(site: Site, field: Field, grid: Grid) -> Contours:
    tracer = ContourTracer(grid, site.settings.grid.levels)
    for tile in field.tiles(grid):
        tracer.add(tile)
    return tracer.finish()
