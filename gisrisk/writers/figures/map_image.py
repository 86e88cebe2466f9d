"""Writes map.png: the result at a glance. Lengths on the page are in points."""

from pathlib import Path

from gisrisk.assessment.contours.isolines import Contours
from gisrisk.assessment.results import Assessment
from gisrisk.field.grid import Bounds, Grid
from gisrisk.i18n import Lang, Locale, Text
from gisrisk.writers.figures.cartography import captions, themes
from gisrisk.writers.figures.cartography.legend import Legend
from gisrisk.writers.figures.cartography.page import NOTE_LINE_PT, Box, Page
from gisrisk.writers.figures.cartography.panel import Panel
from gisrisk.writers.figures.cartography.view import View, close_up_bounds, overview_bounds

_MARGIN, _GAP = 26, 24
_HEADING = 46
_MAP_WIDTH, _MAP_HEIGHT, _TWO_MAPS_WIDTH = 540, 470, 740
_LEGEND_WIDTH = 186
_WIDE = 1.8
"""A site this many times as wide as tall has its close-up beneath it, not beside it."""


def write_map(path: Path, assessment: Assessment, contours: Contours, grid: Grid, lang: Lang) -> None:
    draw_map(assessment, contours, grid, lang).save(path)


def draw_map(assessment: Assessment, contours: Contours, grid: Grid, lang: Lang) -> Page:
    site = assessment.site
    extent = overview_bounds(assessment, contours, grid)
    views = _views(extent, close_up_bounds(contours, extent))
    legend_box = Box(views[-1].box.right + _GAP - 6, views[0].box.top, _LEGEND_WIDTH, _MAP_HEIGHT)
    text_width = legend_box.right - _MARGIN
    hidden_zones = int((~views[0].shows([risk.zone.geometry for risk in assessment.zones])).sum())
    notes = captions.notes(assessment, contours, grid, hidden_zones, text_width, lang)

    notes_top = legend_box.bottom + 26
    page = Page(legend_box.right + 14, notes_top + len(notes) * NOTE_LINE_PT + 4)
    captions.draw_heading(page, Box(_MARGIN, 16, text_width, _HEADING), assessment, lang)
    page.notes(_MARGIN, notes_top, notes)

    facility, zones, parcels = themes.site_themes(site), themes.zone_themes(assessment), themes.parcel_themes(site)
    rooms, sections = themes.room_themes(assessment), themes.section_themes(assessment)
    for view in views:
        panel = Panel(page, view)
        panel.draw_risk(contours, parcels)
        panel.draw_zones(zones, [source.geometry for source in site.sources])
        panel.draw_site([*rooms, *sections, *facility])
        if contours.open_levels:
            panel.draw_outline(grid.bounds)
        if view is not views[0]:
            panel.draw_caption(Locale(lang)("risk_map.close_up"))
        elif view is not views[-1]:
            panel.mark_close_up(views[-1].bounds)
        panel.draw_frame(site.true_north_deg, lang)
        panel.draw_labels(assessment, contours, lang)

    legend = Legend(page, legend_box, lang)
    has_buildings_alone = rooms and not assessment.scenarios
    if not has_buildings_alone:
        legend.add_levels(site.settings.grid.levels)
    places = "legend.zones_and_rooms" if zones and rooms else "legend.rooms" if rooms else "legend.zones"
    legend.add_themes(Text(places), themes.merged([*zones, *rooms]), counted=True)
    legend.add_themes(Text("legend.sections"), sections, counted=True)
    legend.add_themes(Text("map.site"), [*facility[::-1], *parcels])
    if not has_buildings_alone:
        legend.add_wind(site)
    return page


def _views(extent: Bounds, close_up: Bounds | None) -> list[View]:
    """Returns the overview, and then the close-up if there is one."""
    top = 16 + _HEADING
    if close_up is None:
        return [View.fitting(extent, Box(_MARGIN, top, _MAP_WIDTH, _MAP_HEIGHT))]
    west, south, east, north = extent
    if east - west > _WIDE * (north - south):
        first = Box(_MARGIN, top, _TWO_MAPS_WIDTH, (_MAP_HEIGHT - _GAP) / 2)
        second = first._replace(top=first.bottom + _GAP)
    else:
        first = Box(_MARGIN, top, (_TWO_MAPS_WIDTH - _GAP) / 2, _MAP_HEIGHT)
        second = first._replace(left=first.right + _GAP)
    return [View.fitting(extent, first), View.fitting(close_up, second)]
