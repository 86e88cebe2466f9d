"""The column beside the map, filled from the top down."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.patches import Rectangle

from gisrisk.assessment.contours.isolines import level_label
from gisrisk.norms.limits import OFF_SITE_INDIVIDUAL, WORKER
from gisrisk.site.declaration import Label
from gisrisk.site.site import Site
from gisrisk.writers.figures.cartography.furniture import draw_wind_rose
from gisrisk.writers.figures.cartography.page import MUTED, Box, Page, text_width, wrapped
from gisrisk.writers.figures.cartography.shapes import artists
from gisrisk.writers.figures.cartography.themes import Theme, band_pen
from gisrisk.writers.styles.palette import isoline_colour
from gisrisk.writers.wording import POTENTIAL_RISK, Lang, say

_LIMITS = (
    (WORKER.ordinary, Label("limit for workers", "норматив для работников")),
    (WORKER.relaxed, Label("relaxed limit for workers", "допустимое значение\nдля работников")),
    (OFF_SITE_INDIVIDUAL.ordinary, Label("limit off site", "норматив для населения")),
    (OFF_SITE_INDIVIDUAL.relaxed, Label("relaxed limit off site", "допустимое значение\nдля населения")),
)
_LIMITS_NOTE = Label("The limits apply to individual risk.", "Нормативы относятся\nк индивидуальному риску.")
_WIND, _CALM = Label("Wind blows from", "Откуда дует ветер"), Label("calm", "штиль")
_ROW_PT, _LINE_PT = 14.5, 10.0
_SWATCH_PT = 20.0
_RAMP_PT = 115.0


class Legend:
    def __init__(self, page: Page, box: Box, lang: Lang) -> None:
        self._page, self._box, self._lang = page, box, lang
        self._y = box.top + 5

    def add_levels(self, levels: Sequence[float]) -> None:
        """A ramp of the bands, the highest on top, with each isoline's level and the limits that it stands for."""
        self._heading(say(POTENTIAL_RISK, self._lang))
        left, step = self._box.left, min(23.0, _RAMP_PT / len(levels))
        labelled = levels[:: math.ceil(10 / step)]
        notes_left = left + _SWATCH_PT + 14 + max(text_width(level_label(level)) for level in labelled)
        self._y -= 5
        for level in reversed(levels):
            self._page.add(Rectangle((left, self._y), _SWATCH_PT, step, fc=band_pen(level).fill))
            self._y += step
            self._page.add(Rectangle((left, self._y), _SWATCH_PT + 4, -0.9, fc=isoline_colour(level).hex))
            if level in labelled:
                self._page.text(left + _SWATCH_PT + 7, self._y, level_label(level))
                notes = ";\n".join(say(note, self._lang) for limit, note in _LIMITS if limit == level)
                self._page.text(notes_left, self._y, notes, 7, color=MUTED, va="center")
        note = say(_LIMITS_NOTE, self._lang)
        self._page.text(left, self._y + 12, note, 7, color=MUTED, va="top")
        self._y += 38 + 6 * note.count("\n")

    def add_themes(self, heading: Label, themes: Sequence[Theme], counted: bool = False) -> None:
        if not themes:
            return
        self._heading(say(heading, self._lang))
        for theme in themes:
            for artist in artists(np.array([self._swatch(theme)]), theme.pen):
                self._page.add(artist)
            text = say(theme.label, self._lang) + (f" ({len(theme.geometries)})" if counted else "")
            indent = _SWATCH_PT + 7
            for line in wrapped(text, self._box.width - indent):
                self._page.text(self._box.left + indent, self._y, line)
                self._y += _LINE_PT
            self._y += _ROW_PT - _LINE_PT
        self._y += 9

    def add_wind(self, site: Site) -> None:
        self._heading(say(_WIND, self._lang))
        calm = f"{say(_CALM, self._lang)} {100 * site.wind.calm:.0f} %"
        if not any(wind.share for wind in site.wind.winds):
            self._page.text(self._box.left, self._y, calm)
            return
        radius = min(max((self._box.bottom - self._y - 8) / 2, 16), 40)
        centre = self._box.left + radius + 2, self._y + radius + 8
        draw_wind_rose(self._page, centre, radius, site.wind, site.true_north_deg, self._lang)
        self._page.text(centre[0] + radius + 3, centre[1] + radius - 4, calm, 7.5, color=MUTED)

    def _heading(self, text: str) -> None:
        self._page.text(self._box.left, self._y, text, weight="bold")
        self._y += _ROW_PT + 2

    def _swatch(self, theme: Theme) -> shapely.Geometry:
        left, middle, y = self._box.left, self._box.left + _SWATCH_PT / 2, self._y
        dimension = shapely.get_dimensions(theme.geometries).max()
        if dimension == 1:
            return shapely.LineString([(left, y), (left + _SWATCH_PT, y)])
        if dimension == 0:
            return shapely.Point(middle, y)
        if theme.pen.marker == "o":
            return shapely.Point(middle, y).buffer(5)
        return shapely.box(left + 1, y - 4.5, left + _SWATCH_PT - 1, y + 4.5)
