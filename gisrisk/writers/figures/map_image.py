"""Writes map.png: the result at a glance. Lengths on the page are in points."""

from pathlib import Path

from gisrisk.assessment.contours.isolines import Contours
from gisrisk.assessment.results import Assessment
from gisrisk.field.grid import Bounds, Grid
from gisrisk.site.declaration import Label
from gisrisk.writers.figures.cartography import captions
from gisrisk.writers.figures.cartography.legend import Legend
from gisrisk.writers.figures.cartography.page import MUTED, Box, Page
from gisrisk.writers.figures.cartography.panel import Panel
from gisrisk.writers.figures.cartography.shapes import Pen
from gisrisk.writers.figures.cartography.themes import (
    merged,
    parcel_themes,
    room_themes,
    section_themes,
    site_themes,
    zone_themes,
)
from gisrisk.writers.figures.cartography.view import View, close_up_bounds, overview_bounds
from gisrisk.writers.styles.palette import INK
from gisrisk.writers.wording import Lang, say

_MARGIN, _GAP = 26, 24
_HEADING = 46
_MAP_WIDTH, _MAP_HEIGHT, _TWO_MAPS_WIDTH = 540, 470, 740
_LEGEND_WIDTH = 186
_WIDE = 1.8
"""A site this many times as wide as tall has its close-up beneath it, not beside it."""

_CLOSE_UP = Label("Close-up", "Крупный план")
_SITE = Label("Site", "Объект")
_ZONES = Label("Individual risk in zones", "Индивидуальный риск в зонах")
_ROOMS = Label("Individual risk in rooms", "Риск в помещениях")
_SECTIONS = Label("Societal risk of sections", "Социальный риск участков")
_PLACES = Label("Individual risk: zones, rooms", "Риск в зонах и помещениях")


def write_map(path: Path, assessment: Assessment, contours: Contours, grid: Grid, lang: Lang) -> None:
    draw_map(assessment, contours, grid, lang).canvas.print_png(path, pil_kwargs={"compress_level": 3})


def draw_map(assessment: Assessment, contours: Contours, grid: Grid, lang: Lang) -> Page:
    site = assessment.site
    ground = overview_bounds(assessment, contours, grid)
    views = _views(ground, close_up_bounds(contours, ground))
    legend_box = Box(views[-1].box.right + _GAP - 6, views[0].box.top, _LEGEND_WIDTH, _MAP_HEIGHT)
    text_width = legend_box.right - _MARGIN
    hidden_zones = int((~views[0].shows([risk.zone.geometry for risk in assessment.zones])).sum())
    notes = captions.notes(assessment, contours, grid, hidden_zones, text_width, lang)

    notes_top = legend_box.bottom + 26
    page = Page(legend_box.right + 14, notes_top + len(notes) * captions.NOTE_LINE_PT + 4)
    captions.draw_heading(page, Box(_MARGIN, 16, text_width, _HEADING), assessment, lang)
    for number, line in enumerate(notes):
        page.text(_MARGIN, notes_top + number * captions.NOTE_LINE_PT, line, captions.NOTE_PT, color=MUTED)

    plant, zones, parcels = site_themes(site), zone_themes(assessment), parcel_themes(site)
    rooms, sections = room_themes(assessment), section_themes(assessment)
    for view in views:
        panel = Panel(page, view)
        panel.draw_risk(contours, parcels)
        panel.draw_zones(zones, [source.geometry for source in site.sources])
        panel.draw_site([*rooms, *sections, *plant])
        if contours.open_levels:
            panel.draw_outline(grid.bounds, Pen(INK.hex, width=1, dashes="dotted"))
        if view is not views[0]:
            panel.draw_caption(say(_CLOSE_UP, lang))
        elif view is not views[-1]:
            panel.mark_close_up(views[-1].bounds)
        panel.draw_frame(site.true_north_deg, lang)
        panel.draw_labels(assessment, contours)

    legend = Legend(page, legend_box, lang)
    has_buildings_alone = rooms and not assessment.scenarios
    if not has_buildings_alone:
        legend.add_levels(site.settings.grid.levels)
    legend.add_themes(
        _PLACES if zones and rooms else _ROOMS if rooms else _ZONES, merged([*zones, *rooms]), counted=True
    )
    legend.add_themes(_SECTIONS, sections, counted=True)
    legend.add_themes(_SITE, [*plant[::-1], *parcels])
    if not has_buildings_alone:
        legend.add_wind(site)
    return page


def _views(ground: Bounds, close_up: Bounds | None) -> list[View]:
    """The overview, and then the close-up if there is one."""
    top = 16 + _HEADING
    if close_up is None:
        return [View.fitting(ground, Box(_MARGIN, top, _MAP_WIDTH, _MAP_HEIGHT))]
    west, south, east, north = ground
    if east - west > _WIDE * (north - south):
        first = Box(_MARGIN, top, _TWO_MAPS_WIDTH, (_MAP_HEIGHT - _GAP) / 2)
        second = first._replace(top=first.bottom + _GAP)
    else:
        first = Box(_MARGIN, top, (_TWO_MAPS_WIDTH - _GAP) / 2, _MAP_HEIGHT)
        second = first._replace(left=first.right + _GAP)
    return [View.fitting(ground, first), View.fitting(close_up, second)]
