"""The legend of a map: a column that is filled from the top down."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.patches import Rectangle

from gisrisk.i18n import Lang, Locale
from gisrisk.norms.limits import OFF_SITE_INDIVIDUAL, WORKER
from gisrisk.site.declaration import Label
from gisrisk.site.site import Site
from gisrisk.writers.figures.cartography.furniture import draw_wind_rose
from gisrisk.writers.figures.cartography.page import MUTED, Box, Page, text_width, wrapped
from gisrisk.writers.figures.cartography.shapes import artists
from gisrisk.writers.figures.cartography.themes import Theme, band_pen
from gisrisk.writers.styles.labels import level_text
from gisrisk.writers.styles.palette import isoline_colour

_LIMITS = (
    (WORKER.ordinary, "legend.worker_limit"),
    (WORKER.relaxed, "legend.worker_relaxed_limit"),
    (OFF_SITE_INDIVIDUAL.ordinary, "legend.off_site_limit"),
    (OFF_SITE_INDIVIDUAL.relaxed, "legend.off_site_relaxed_limit"),
)
_ROW_PT, _LINE_PT = 14.5, 10.0
_SWATCH_PT = 20.0
_RAMP_PT = 115.0


class Legend:
    def __init__(self, page: Page, box: Box, lang: Lang) -> None:
        self._page, self._box, self._locale = page, box, Locale(lang)
        self._y = box.top + 5

    def add_levels(self, levels: Sequence[float]) -> None:
        """Adds the colour scale, the highest band on top, with each isoline's level and the legal limits."""
        self._heading(self._locale("legend.potential_risk"))
        left, step = self._box.left, min(23.0, _RAMP_PT / len(levels))
        labels = {level: level_text(level, self._locale.lang) for level in levels[:: math.ceil(10 / step)]}
        notes_left = left + _SWATCH_PT + 14 + max(map(text_width, labels.values()))
        self._y -= 5
        for level in reversed(levels):
            self._page.add(Rectangle((left, self._y), _SWATCH_PT, step, fc=band_pen(level).fill))
            self._y += step
            self._page.add(Rectangle((left, self._y), _SWATCH_PT + 4, -0.9, fc=isoline_colour(level).hex))
            if level in labels:
                self._page.text(left + _SWATCH_PT + 7, self._y, labels[level])
                notes = ";\n".join(self._locale(note) for limit, note in _LIMITS if limit == level)
                self._page.text(notes_left, self._y, notes, 7, color=MUTED, va="center")
        note = self._locale("legend.limits_note")
        self._page.text(left, self._y + 12, note, 7, color=MUTED, va="top")
        self._y += 38 + 6 * note.count("\n")

    def add_themes(self, heading: Label | str, themes: Sequence[Theme], counted: bool = False) -> None:
        if not themes:
            return
        self._heading(self._locale.show(heading))
        for theme in themes:
            for artist in artists(np.array([self._swatch(theme)]), theme.pen):
                self._page.add(artist)
            text = self._locale.show(theme.label) + (f" ({len(theme.geometries)})" if counted else "")
            indent = _SWATCH_PT + 7
            for line in wrapped(text, self._box.width - indent):
                self._page.text(self._box.left + indent, self._y, line)
                self._y += _LINE_PT
            self._y += _ROW_PT - _LINE_PT
        self._y += 9

    def add_wind(self, site: Site) -> None:
        self._heading(self._locale("legend.wind"))
        calm = self._locale("legend.calm", percent=100 * site.wind.calm)
        if not any(wind.share for wind in site.wind.winds):
            self._page.text(self._box.left, self._y, calm)
            return
        radius = min(max((self._box.bottom - self._y - 8) / 2, 16), 40)
        centre = self._box.left + radius + 2, self._y + radius + 8
        draw_wind_rose(self._page, centre, radius, site.wind, site.true_north_deg, self._locale.lang)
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
