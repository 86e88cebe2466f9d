"""Writes comparison.png: both sets of isolines, and the change beside them. Lengths on the page are in points."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from gisrisk.assessment.comparison.results import Comparison, Subject
from gisrisk.assessment.contours.isolines import Contours
from gisrisk.assessment.results import Verdict
from gisrisk.field.grid import Bounds
from gisrisk.site.declaration import Label
from gisrisk.writers.comparison import looks
from gisrisk.writers.figures.cartography import captions
from gisrisk.writers.figures.cartography.legend import Legend
from gisrisk.writers.figures.cartography.page import MUTED, Box, Page, shortened
from gisrisk.writers.figures.cartography.panel import Panel
from gisrisk.writers.figures.cartography.shapes import Pen, smoothed
from gisrisk.writers.figures.cartography.themes import Theme, site_themes
from gisrisk.writers.figures.cartography.view import View, overview_bounds
from gisrisk.writers.styles.palette import BAND_OPACITY, INK, WHITE, Colour, isoline_colour
from gisrisk.writers.wording import Lang, decimal, say

_LEFT, _RIGHT, _LEGEND = Box(26, 78, 380, 470), Box(430, 78, 380, 470), Box(828, 78, 186, 470)
_ISOLINES, _SITE = Label("Isolines of risk", "Изолинии риска"), Label("Site, after", "Объект: стало")
_NOTE = Label(
    "Cell {} m. Coordinates in metres. A change of less than 1 % is not shown.",
    "Ячейка {} м. Координаты в метрах. Изменения менее 1 % не показаны.",
)
_UNCHANGED = {
    Verdict.EXCEEDED: (Label("No change, still exceeded", "Без изменений, превышен"), Colour(92, 16, 110)),
    Verdict.ACCEPTABLE_WITH_MEASURES: (
        Label("No change, needs measures", "Без изменений, нужны доп. мероприятия"),
        Colour(205, 170, 225),
    ),
    Verdict.ACCEPTABLE: (Label("No change", "Без изменений"), WHITE),
}
_OPEN = Label("The risk goes on beyond the dotted frame.", "Поле риска выходит за пунктирную рамку.")
_LINE = np.array([shapely.LineString([(0, 0), (1, 0)])])
_AREA = np.array([shapely.box(0, 0, 1, 1)])


class _ChangePanel(Panel):
    def draw_isolines(self, contours: Contours, dashes: str) -> None:
        for line in contours.isolines:
            shown = self._view.on_page(shapely.clip_by_rect(line.geometry, *self._view.bounds))
            self._draw([smoothed(shown)], Pen(isoline_colour(line.level).hex, width=1.0, dashes=dashes))
            self._obstacles.append(shown)


def ground(comparison: Comparison) -> Bounds:
    """Both sets of isolines, and the zones that matter."""
    shapes = [shapely.box(*overview_bounds(comparison.after, comparison.surfaces.after, comparison.grid))]
    return tuple(shapely.total_bounds([*shapes, *(band.geometry for band in comparison.surfaces.before.bands)]))


def write_picture(path: Path, comparison: Comparison, lang: Lang) -> None:
    page, site, surfaces = Page(_LEGEND.right + 14, _LEFT.bottom + 42), comparison.after.site, comparison.surfaces
    _draw_heading(page, comparison, lang)
    bands, places, plant = _band_themes(comparison, lang), _place_themes(comparison), site_themes(site)
    sources, is_open = (
        [each.geometry for each in site.sources],
        surfaces.before.open_levels or surfaces.after.open_levels,
    )

    whole = ground(comparison)
    left = _ChangePanel(page, View.fitting(whole, _LEFT))
    right = _ChangePanel(page, View.fitting(_close_up(bands, whole), _RIGHT))
    left.draw_isolines(surfaces.before, "dashed")
    left.draw_isolines(surfaces.after, "solid")
    left.draw_zones(places[::-1], sources)
    right.draw_areas(bands)
    for panel, caption in ((left, _ISOLINES), (right, looks.CHANGE)):
        panel.draw_site(plant)
        if is_open:
            panel.draw_outline(comparison.grid.bounds, Pen(INK.hex, width=1, dashes="dotted"))
        panel.draw_caption(say(caption, lang))
        panel.draw_frame(site.true_north_deg, lang)
    left.draw_labels(comparison.after, surfaces.after)

    legend = Legend(page, _LEGEND, lang)
    lines = ((looks.BEFORE, "dashed"), (looks.AFTER, "solid"))
    legend.add_themes(_ISOLINES, [Theme(when, Pen(INK.hex, width=1, dashes=dashes), _LINE) for when, dashes in lines])
    legend.add_themes(looks.PLACES, places, counted=True)
    legend.add_themes(looks.CHANGE, [theme._replace(geometries=_AREA) for theme in _thinned(bands)])
    legend.add_themes(_SITE, plant[::-1])
    note = say(_NOTE, lang).format(decimal(f"{comparison.grid.cell_m:g}", lang))
    page.text(
        _LEFT.left, _LEFT.bottom + 28, note + f" {say(_OPEN, lang)}" * bool(is_open), captions.NOTE_PT, color=MUTED
    )
    page.canvas.print_png(path, pil_kwargs={"compress_level": 3})


def _close_up(bands: Sequence[Theme], whole: Bounds) -> Bounds:
    """The ground that changed, if it is small. Otherwise both maps keep one scale."""
    if not bands:
        return whole
    changed = shapely.box(*shapely.total_bounds([shape for theme in bands for shape in theme.geometries]))
    return changed.bounds if changed.length < shapely.box(*whole).length / 2 else whole


def _draw_heading(page: Page, comparison: Comparison, lang: Lang) -> None:
    page.text(_LEFT.left, 24, say(looks.TITLE, lang), 16, weight="bold")
    sides = (looks.BEFORE, comparison.before, 46), (looks.AFTER, comparison.after, 62)
    for (when, assessment, y), name in zip(sides, looks.side_names(comparison, lang), strict=True):
        heading = captions.heading(assessment, lang)
        page.text(_LEFT.left, y, shortened(f"{say(when, lang)}: {name}", 700, 9.5), 9.5, color=MUTED)
        badge = {"boxstyle": "round,pad=0.25", "fc": heading.fill.hex, "lw": 0}
        page.text(_LEGEND.right - 4, y, heading.verdict, ha="right", weight="bold", color=heading.ink.hex, bbox=badge)


def _band_themes(comparison: Comparison, lang: Lang) -> list[Theme]:
    signed = (1, comparison.surfaces.rise), (-1, comparison.surfaces.fall)
    bands = {(sign, band.level_min): band.geometry for sign, contours in signed for band in contours.bands}
    return [
        Theme(
            Label(step.label, step.label),
            Pen(fill=WHITE.towards(step.colour, (1 + BAND_OPACITY) / 2).hex),
            np.array([bands[step.sign, step.low]], dtype=object),
        )
        for step in looks.steps(comparison.levels, lang)
        if (step.sign, step.low) in bands
    ]


def _thinned(themes: Sequence[Theme]) -> Sequence[Theme]:
    """As many as the legend has room for."""
    return themes[:: len(themes) // 11 + 1]


def _place_themes(comparison: Comparison) -> list[Theme]:
    places = [each for each in comparison.changes if each.latest.subject in (Subject.ZONE, Subject.ROOM)]
    themes = [
        Theme(trend, Pen(INK.hex, colour.hex, marker="s"), np.array(shapes, dtype=object))
        for trend, colour in looks.TREND_COLOURS.items()
        if (shapes := [each.latest.geometry for each in places if each.trend is trend])
    ]
    changed, after = {id(each.latest.geometry) for each in places}, comparison.after
    judged = [(each.zone.geometry, each.verdict) for each in after.zones]
    judged += [(each.room.geometry, each.verdict) for each in after.rooms]
    for verdict, (label, colour) in _UNCHANGED.items():
        if shapes := [outline for outline, own in judged if own is verdict and id(outline) not in changed]:
            themes.append(Theme(label, Pen(INK.hex, colour.hex, marker="s"), np.array(shapes, dtype=object)))
    return themes
