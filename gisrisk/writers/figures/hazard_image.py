"""Writes hazard.png: a small map of each of one source's scenarios. Lengths on the page are in points."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import shapely

from gisrisk.assessment.contours.isolines import Contours, level_label
from gisrisk.norms.fires import HAZARD_LEVELS
from gisrisk.site.buildings import Room
from gisrisk.site.declaration import Label
from gisrisk.site.features import Zone
from gisrisk.site.site import Site
from gisrisk.writers.figures.cartography.captions import NOTE_LINE_PT, NOTE_PT
from gisrisk.writers.figures.cartography.legend import Legend
from gisrisk.writers.figures.cartography.page import MUTED, Box, Page, shortened
from gisrisk.writers.figures.cartography.panel import Panel
from gisrisk.writers.figures.cartography.shapes import Pen, smoothed
from gisrisk.writers.figures.cartography.themes import Theme, site_themes
from gisrisk.writers.figures.cartography.view import View
from gisrisk.writers.styles.hazards import EFFECTS, HazardMap, hazard_colour
from gisrisk.writers.styles.palette import WHITE
from gisrisk.writers.wording import Lang, decimal, say

_MARGIN, _TOP, _SIDE, _CAPTION = 26, 64, 250, 28
_LEGEND_WIDTH, _LEGEND_HEIGHT = 196, 440
_MAX_MAPS = 25
_BAND_OPACITY = 0.5
_DASHES = {"heat_flux": "solid", "overpressure": "dashed"}

_SUBTITLE = Label(
    "What each scenario does if it happens, the most harmful first. Each map has its own scale.",
    "Последствия каждого сценария в порядке убывания площади поражения. Масштаб у каждой карты свой.",
)
_FREQUENCY = Label("{} a year", "{} в год")
_SITE, _PLACES = Label("Site", "Объект"), Label("Zones and rooms", "Зоны и помещения")
_NOTES = (
    Label(
        "The chance of death is the mean over the weather, a jet's aim and the leak's place.",
        "Вероятность поражения усреднена по погоде, направлению струи и месту утечки.",
    ),
    Label(
        "Heat flux and overpressure are the worst at each point outside the flame.",
        "Тепловой поток и избыточное давление — наибольшие возможные в каждой точке вне пламени.",
    ),
)
_CUT = Label(
    "Scenarios shown: {} of {}. hazard.qgz has them all.", "Показано сценариев: {} из {}. Все они есть в hazard.qgz."
)
_LINE, _AREA = np.array([shapely.LineString([(0, 0), (1, 0)])]), np.array([shapely.box(0, 0, 1, 1)])


class _HazardPanel(Panel):
    def draw_effects(self, contours: Mapping[str, Contours]) -> None:
        """The chance of death as bands, and the others as lines."""
        self._levels: list[tuple[shapely.Geometry, str, float]] = []
        for band in contours["lethality"].bands:
            self._draw(self._view.on_page([band.geometry]), _pen("lethality", band.level_min))
        for effect in _DASHES:
            for line in contours[effect].isolines if effect in contours else ():
                shown = self._view.on_page(line.geometry)
                self._draw([smoothed(shown)], _pen(effect, line.level))
                self._obstacles.append(shown)
                self._levels.append((shown, effect, line.level))

    def draw_levels(self, lang: Lang) -> None:
        labeller = self._labeller()
        for line, effect, level in reversed(self._levels):
            labeller.isoline(line, decimal(f"{level:g}", lang), hazard_colour(effect, level).hex, may_cross=True)


def draw_hazards(site: Site, source: str, maps: Sequence[HazardMap], lang: Lang) -> Page:
    shown = maps[:_MAX_MAPS]
    notes = [say(note, lang) for note in _NOTES]
    notes += [say(_CUT, lang).format(len(shown), len(maps))] if len(shown) < len(maps) else []
    columns = max(math.ceil(math.sqrt(len(shown))), 2)
    across, down = _SIDE + _MARGIN, _CAPTION + _SIDE + _MARGIN
    legend_box = Box(_MARGIN + columns * across - 6, _TOP, _LEGEND_WIDTH, _LEGEND_HEIGHT)
    bottom = max(_TOP + math.ceil(len(shown) / columns) * down, legend_box.bottom) + 6
    page = Page(legend_box.right + 14, bottom + len(notes) * NOTE_LINE_PT + 4)
    page.text(_MARGIN, 24, shortened(source, legend_box.right - _MARGIN, 16, "bold"), 16, weight="bold")
    page.text(_MARGIN, 44, say(_SUBTITLE, lang), 9.5, color=MUTED)
    for number, note in enumerate(notes):
        page.text(_MARGIN, bottom + number * NOTE_LINE_PT, note, NOTE_PT, color=MUTED)

    outlines = np.array([each.geometry for each in (*site.features(Zone), *site.features(Room))], dtype=object)
    places = [Theme(_PLACES, Pen(MUTED, width=0.6, marker="s"), outlines)] if len(outlines) else []
    plant = site_themes(site)
    for number, each in enumerate(shown):
        box = Box(_MARGIN + number % columns * across, _TOP + _CAPTION + number // columns * down, _SIDE, _SIDE)
        _draw_caption(page, box, each, lang)
        panel = _HazardPanel(page, View.fitting(each.bounds, box))
        panel.draw_effects(each.contours)
        panel.draw_areas([*places, *plant])
        panel.draw_frame(site.true_north_deg, lang)
        panel.draw_levels(lang)

    legend = Legend(page, legend_box, lang)
    for effect, heading in EFFECTS.items():
        if any(effect in each.contours for each in shown):
            legend.add_themes(heading, [_swatch(effect, level, lang) for level in HAZARD_LEVELS[effect][::-1]])
    legend.add_themes(_SITE, [*plant[::-1], *places])
    return page


def write_hazard_image(path: Path, site: Site, source: str, maps: Sequence[HazardMap], lang: Lang) -> None:
    draw_hazards(site, source, maps, lang).canvas.print_png(path, pil_kwargs={"compress_level": 3})


def _draw_caption(page: Page, above: Box, shown: HazardMap, lang: Lang) -> None:
    frequency = say(_FREQUENCY, lang).format(decimal(level_label(float(f"{shown.frequency:.2e}")), lang))
    page.text(above.left, above.top - 21, shortened(shown.fire, _SIDE, weight="bold"), weight="bold")
    page.text(above.left, above.top - 9, shortened(shown.event, _SIDE - 78, NOTE_PT), NOTE_PT)
    page.text(above.right, above.top - 9, frequency, NOTE_PT, color=MUTED, ha="right")


def _pen(effect: str, level: float) -> Pen:
    colour = hazard_colour(effect, level)
    if effect == "lethality":
        return Pen(fill=WHITE.towards(colour, _BAND_OPACITY).hex)
    return Pen(colour.hex, width=1.1, dashes=_DASHES[effect])


def _swatch(effect: str, level: float, lang: Lang) -> Theme:
    text = decimal(f"≥ {100 * level:g} %" if effect == "lethality" else f"{level:g}", lang)
    return Theme(Label(text, text), _pen(effect, level), _AREA if effect == "lethality" else _LINE)
