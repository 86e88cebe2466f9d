"""The title above a risk map, and the notes under it."""

import textwrap
from typing import NamedTuple

from matplotlib.patches import FancyBboxPatch

from gisrisk.assessment.contours.isolines import Contours
from gisrisk.assessment.contributions.results import LimitKind
from gisrisk.assessment.results import Assessment, Verdict
from gisrisk.assessment.verdicts import judge
from gisrisk.crs import crs_name
from gisrisk.field.grid import Grid
from gisrisk.i18n import Lang, Locale
from gisrisk.writers.figures.cartography.page import MUTED, NOTE_PT, Box, Page, shortened, text_width
from gisrisk.writers.styles.labels import level_text, risk_text
from gisrisk.writers.styles.palette import INK, VERDICT_COLOURS, WHITE, Colour


class Heading(NamedTuple):
    """The words above a map, and the colours of the verdict's badge."""

    title: str
    subtitle: str
    verdict: str
    ink: Colour
    fill: Colour


def heading(assessment: Assessment, lang: Lang) -> Heading:
    locale, settings, verdict = Locale(lang), assessment.site.settings, assessment.verdict
    titles = settings.name or locale("risk_map.title"), locale("risk_map.subtitle", edition=settings.method.edition)
    if not (assessment.zones or assessment.rooms) and verdict == Verdict.ACCEPTABLE:
        return Heading(*titles, locale("risk_map.not_judged"), INK, Colour(227, 230, 234))
    ink = WHITE if verdict == Verdict.EXCEEDED else INK
    return Heading(*titles, locale("risk_map.verdict", verdict=verdict), ink, VERDICT_COLOURS[verdict])


def draw_heading(page: Page, box: Box, assessment: Assessment, lang: Lang) -> None:
    """Draws the title and subtitle, and the verdict as a badge at the right."""
    title, subtitle, verdict, ink, fill = heading(assessment, lang)
    width = text_width(verdict, 10, "bold") + 24
    corner = box.right - width, box.top + 4
    page.add(FancyBboxPatch(corner, width, 26, "round,pad=0,rounding_size=5", fc=fill.hex, lw=0))
    page.text(box.right - width / 2, box.top + 17, verdict, 10, ha="center", weight="bold", color=ink.hex)
    page.text(box.left, box.top + 9, shortened(title, box.width - width - 16, 16, "bold"), 16, weight="bold")
    page.text(box.left, box.top + 28, subtitle, 9.5, color=MUTED)


def notes(
    assessment: Assessment, contours: Contours, grid: Grid, hidden_zones: int, width_pt: float, lang: Lang
) -> list[str]:
    """Returns the lines under the map: all that a reader must know so as not to misread it."""
    locale, site = Locale(lang), assessment.site
    sentences = []
    if frequency := assessment.societal.frequency:
        verdict = locale(f"map_note.{assessment.societal.verdict}")
        sentences.append(locale("map_note.societal", risk=risk_text(frequency, lang), verdict=verdict))
    if worker := next((each for each in assessment.contributions.breakdowns if each.kind is LimitKind.WORKER), None):
        verdict = locale(f"map_note.{judge(worker.risk, worker.kind.limit, site.settings.special_process)}")
        sentences.append(locale("map_note.workers", risk=risk_text(worker.risk, lang), verdict=verdict))
    if contours.open_levels:
        levels = [level_text(level, lang) for level in contours.open_levels]
        sentences.append(locale("map_note.open_isolines", levels=levels))
    if assessment.rooms:
        sentences.append(locale("map_note.rooms"))
    if not contours.isolines and assessment.scenarios:
        sentences.append(locale("map_note.no_isolines"))
    if hidden_zones:
        sentences.append(locale("map_note.hidden_zones", count=hidden_zones))
    changed = [f"{key}={_value(value)}" for key, value in site.settings.method.changed.items() if key != "edition"]
    if changed:
        sentences.append(locale("map_note.method", settings=changed))
    crs = crs_name(site.crs)
    sentences.append(locale("map_note.grid_and_crs" if crs else "map_note.grid", cell_m=grid.cell_m, crs=crs))
    return textwrap.wrap(" ".join(sentences), int(width_pt / (0.6 * NOTE_PT)), break_on_hyphens=False)


def _value(value: object) -> str:
    """Writes the value of a setting as project.toml has it."""
    return f"{value:g}" if isinstance(value, float) else str(value).lower()
