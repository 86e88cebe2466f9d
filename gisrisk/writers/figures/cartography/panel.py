"""One framed map: bands, isolines, the site, zones and their labels."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.patches import Rectangle
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike, NDArray

from gisrisk.assessment.contours.isolines import Contours
from gisrisk.assessment.results import Assessment
from gisrisk.field.grid import Bounds
from gisrisk.i18n import Lang
from gisrisk.writers.figures.cartography import furniture
from gisrisk.writers.figures.cartography.labels import Labeller
from gisrisk.writers.figures.cartography.page import MUTED, POINTS_PER_MM, Box, Page, View, text_width
from gisrisk.writers.figures.cartography.shapes import Pen, artists, outline_artists, smoothed
from gisrisk.writers.figures.cartography.themes import Theme, band_pen
from gisrisk.writers.styles.labels import level_text
from gisrisk.writers.styles.palette import INK, isoline_colour, isoline_width_mm

_MAX_NAMES = 14
_TINY_ZONE_PT, _LARGE_ZONE_PT = 10, 50  # Sides of a square of the same area.
_COMPUTED_AREA_PEN = Pen(INK.hex, width=1, dashes="dotted")

Named = tuple[str, shapely.Geometry]


class Panel:
    def __init__(self, page: Page, view: View) -> None:
        self._page, self._view = page, view
        box = view.box
        self._clip = Bbox(page.transform.transform([(box.left, box.bottom), (box.right, box.top)]))
        self._obstacles: list[shapely.Geometry] = []
        self._reserved: list[Box] = []
        self._has_close_up = False

    def draw_risk(self, contours: Contours, parcels: Sequence[Theme] = ()) -> None:
        """Draws the bands, then the parcels, then the isolines."""
        for band in contours.bands:
            self._draw(self._view.on_page([band.geometry]), band_pen(band.level_min))
        for theme in parcels:
            for artist in outline_artists(theme.geometries, self._view, theme.pen):
                self._page.add(artist).set_clip_box(self._clip)
        for line in contours.isolines:
            pen = Pen(isoline_colour(line.level).hex, width=0.8 * isoline_width_mm(line.level) * POINTS_PER_MM)
            self.draw_isoline(line.geometry, pen)

    def draw_isoline(self, line: shapely.Geometry, pen: Pen) -> None:
        shown = self._view.on_page(shapely.clip_by_rect(line, *self._view.bounds))
        self._draw([smoothed(shown)], pen)
        self._obstacles.append(shown)

    def draw_zones(self, themes: Sequence[Theme], sources: Sequence[shapely.Geometry] = ()) -> None:
        """Draws zones. One that is large or holds a source is only outlined, so that the risk shows through."""
        source_index = shapely.STRtree(self._shown(np.array(sources, dtype=object)))
        for theme in themes:
            shapes = self._shown(theme.geometries)
            has_source = np.isin(np.arange(len(shapes)), source_index.query(shapes, "intersects")[0])
            is_open = np.sqrt(shapely.area(shapes)) > np.where(has_source, _TINY_ZONE_PT, _LARGE_ZONE_PT)
            self._draw(shapes[is_open], Pen(theme.pen.edge, width=2.8))
            self._draw(shapes[is_open], Pen(theme.pen.fill, width=1.8))
            self._draw(shapes[~is_open], theme.pen)
            self._obstacles.extend([*shapely.boundary(shapes[is_open]), *shapes[~is_open]])

    def draw_areas(self, themes: Sequence[Theme]) -> None:
        """Draws shapes that labels may cover."""
        for theme in themes:
            self._draw(self._shown(theme.geometries), theme.pen)

    def draw_site(self, themes: Sequence[Theme]) -> None:
        """Draws shapes that labels must keep off."""
        for theme in themes:
            shapes = self._shown(theme.geometries)
            self._draw(shapes, theme.pen)
            is_outline = (shapely.get_dimensions(shapes) == 2) & (theme.pen.fill == "none")
            self._obstacles.extend(np.where(is_outline, shapely.boundary(shapes), shapes))

    def draw_outline(self, bounds: Bounds, pen: Pen = _COMPUTED_AREA_PEN) -> None:
        self._draw(self._view.on_page([shapely.box(*bounds).exterior]), pen)

    def mark_close_up(self, bounds: Bounds) -> None:
        """Frames the area that another panel shows, and leaves the crowded labels to that panel."""
        self.draw_outline(bounds, Pen(INK.hex, width=0.7))
        self._obstacles.append(self._view.on_page(shapely.box(*bounds)))
        self._has_close_up = True

    def draw_caption(self, text: str) -> None:
        space = Box(self._view.box.left, self._view.box.top, text_width(text) + 16, 20)
        self._page.add(Rectangle((space.left, space.top), space.width, space.height, fc="white", ec=MUTED, lw=0.6))
        self._page.text(space.left + 8, space.top + 10, text)
        self._reserved.append(space)

    def draw_frame(self, true_north_deg: float, lang: Lang) -> None:
        page, view, box = self._page, self._view, self._view.box
        self._reserved.append(furniture.draw_scale_bar(page, view, lang))
        self._reserved.append(furniture.draw_north_arrow(page, view, true_north_deg, lang))
        furniture.draw_coordinates(page, view)
        page.add(Rectangle((box.left, box.top), box.width, box.height, fc="none", ec=MUTED, lw=0.8))

    def draw_labels(self, assessment: Assessment, contours: Contours, lang: Lang) -> None:
        """Labels every isoline that has room, and the zones and buildings at most risk. Call it last."""
        labeller = self.labeller()
        for line in reversed(contours.isolines):
            text, colour = level_text(line.level, lang), isoline_colour(line.level).hex
            labeller.isoline(self._view.on_page(line.geometry), text, colour, may_cross=not self._has_close_up)
        shown = self._view.shows([risk.zone.geometry for risk in assessment.zones])
        named = [risk for risk, is_shown in zip(assessment.zones, shown, strict=True) if is_shown and risk.zone.name]
        for risk in sorted(named, key=lambda risk: -risk.individual_risk)[:_MAX_NAMES]:
            labeller.name(self._view.on_page(risk.zone.geometry), risk.zone.name)
        buildings: dict[str, list[shapely.Geometry]] = {}
        for room in (risk.room for risk in sorted(assessment.rooms, key=lambda risk: -risk.individual_risk)):
            buildings.setdefault(room.building or room.name, []).append(room.geometry)
        for name, outlines in list(buildings.items())[:_MAX_NAMES]:
            labeller.name(self._view.on_page(shapely.GeometryCollection(outlines)), name)

    def draw_names(self, named: Sequence[Named]) -> None:
        """Names features in this order: a line at its middle, an area at its visible part. Call it last."""
        labeller = self.labeller()
        for name, geometry in named:
            shape = self._view.on_page([shapely.clip_by_rect(geometry, *self._view.bounds)])[0]
            if not shape.is_empty:
                is_line = shapely.get_dimensions(shape) == 1
                labeller.name(shape.interpolate(0.5, normalized=True) if is_line else shape, name, may_use_leader=True)

    def labeller(self) -> Labeller:
        return Labeller(self._page, self._view.box, np.array(self._obstacles, dtype=object), self._reserved)

    def _shown(self, geometries: NDArray) -> NDArray:
        return self._view.on_page(geometries[self._view.shows(geometries)])

    def _draw(self, shapes: ArrayLike, pen: Pen) -> None:
        for artist in artists(np.asarray(shapes), pen):
            self._page.add(artist).set_clip_box(self._clip)
