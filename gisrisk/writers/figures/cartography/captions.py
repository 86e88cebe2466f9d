"""The words above and below the map."""

import textwrap
from typing import NamedTuple

from matplotlib.patches import FancyBboxPatch

from gisrisk.assessment.contours.isolines import Contours, level_label
from gisrisk.assessment.contributions.results import LimitKind
from gisrisk.assessment.results import Assessment, Verdict
from gisrisk.assessment.verdicts import judge
from gisrisk.crs import crs_name
from gisrisk.field.grid import Grid
from gisrisk.site.declaration import Label
from gisrisk.writers.figures.cartography.page import MUTED, Box, Page, shortened, text_width
from gisrisk.writers.styles.palette import INK, VERDICT_COLOURS, WHITE, Colour
from gisrisk.writers.wording import Lang, decimal, in_full, say

NOTE_PT = 7.5
NOTE_LINE_PT = 11.0

_FIRE_RISK = Label("Fire risk", "Пожарный риск")
_EDITION = Label("Potential fire risk by MChS Order {}", "Потенциальный пожарный риск по приказу МЧС России № {}")
_NOT_JUDGED = Label("No zones to judge", "Зоны не заданы")
_SOCIETAL = Label("Societal risk {} a year: {}.", "Социальный риск {} в год: {}.")
_WORKERS = Label(
    "Workers' greatest individual risk {} a year: {}.", "Наибольший индивидуальный риск работников {} в год: {}."
)
_METHOD = Label("Changed from the method's defaults: {}.", "Изменённые параметры методики: {}.")
_NO_ISOLINES = Label("No isoline crosses the map.", "Изолиний на карте нет.")
_OPEN = Label(
    "The risk goes on beyond the computed area (dotted): open isolines {}.",
    "Поле риска выходит за границу расчётной области (пунктир): не замкнуты изолинии {}.",
)
_ROOMS = Label(
    "Fires in buildings show only in the rooms' colours; of floors, the worst shows.",
    "Пожары в зданиях показаны только цветом помещений, по худшему из этажей.",
)
_HIDDEN = Label("Zones beyond the frame: {}.", "Зон за рамкой карты: {}.")
_GRID = Label("Cell {} m. Coordinates in metres{}.", "Ячейка {} м. Координаты в метрах{}.")


class Heading(NamedTuple):
    """The words above a map, and the colours of the verdict's badge."""

    title: str
    subtitle: str
    verdict: str
    ink: Colour
    fill: Colour


def heading(assessment: Assessment, lang: Lang) -> Heading:
    settings, verdict = assessment.site.settings, assessment.verdict
    titles = settings.name or say(_FIRE_RISK, lang), say(_EDITION, lang).format(settings.method.edition)
    if not (assessment.zones or assessment.rooms) and verdict == Verdict.ACCEPTABLE:
        return Heading(*titles, say(_NOT_JUDGED, lang), INK, Colour(227, 230, 234))
    text = f"{say(_FIRE_RISK, lang)}: {say(verdict, lang).lower()}"
    return Heading(*titles, text, WHITE if verdict == Verdict.EXCEEDED else INK, VERDICT_COLOURS[verdict])


def draw_heading(page: Page, box: Box, assessment: Assessment, lang: Lang) -> None:
    """The title and edition, and the verdict as a badge at the right."""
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
    """The lines under the map: all that a reader must know so as not to misread it."""
    site = assessment.site
    sentences = []
    if frequency := assessment.societal.frequency:
        rounded = decimal(level_label(float(f"{frequency:.2e}")), lang)
        sentences.append(say(_SOCIETAL, lang).format(rounded, in_full(assessment.societal.verdict, lang).lower()))
    if most := next((each for each in assessment.causes.accounts if each.kind is LimitKind.WORKER), None):
        rounded = decimal(level_label(float(f"{most.risk:.2e}")), lang)
        verdict = judge(most.risk, most.kind.limit, site.settings.special_process)
        sentences.append(say(_WORKERS, lang).format(rounded, in_full(verdict, lang).lower()))
    if contours.open_levels:
        sentences.append(say(_OPEN, lang).format(", ".join(map(level_label, contours.open_levels))))
    if assessment.rooms:
        sentences.append(say(_ROOMS, lang))
    if not contours.isolines and assessment.scenarios:
        sentences.append(say(_NO_ISOLINES, lang))
    if hidden_zones:
        sentences.append(say(_HIDDEN, lang).format(hidden_zones))
    changed = [f"{key}={_value(value)}" for key, value in site.settings.method.changed.items() if key != "edition"]
    if changed:
        sentences.append(say(_METHOD, lang).format(", ".join(changed)))
    cell = say(_GRID, lang).format(
        decimal(f"{grid.cell_m:g}", lang), f", {name}" if (name := crs_name(site.crs)) else ""
    )
    return textwrap.wrap(" ".join([*sentences, cell]), int(width_pt / (0.6 * NOTE_PT)), break_on_hyphens=False)


def _value(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value).lower()
