"""What the map draws over the bands: the site's layers, and the zones by verdict."""

from collections.abc import Iterable
from itertools import cycle
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from gisrisk.assessment.results import Assessment
from gisrisk.site.buildings import Room, Route
from gisrisk.site.declaration import Choice, Label
from gisrisk.site.features import Barrier, Boundary, Bund, Equipment, Feature, Pipe, Tank, Zone
from gisrisk.site.features.parcels import Parcel
from gisrisk.site.features.trunk_lines import TrunkLine
from gisrisk.site.layers import LAYERS
from gisrisk.site.site import Site
from gisrisk.writers.figures.cartography.shapes import Pen
from gisrisk.writers.styles.palette import BAND_OPACITY, INK, VERDICT_COLOURS, Colour, band_colour

WHITE = Colour(255, 255, 255)

# From the bottom up. Layers that are not named here go on top, with the spare pens.
_PENS = {
    Boundary.layer: Pen(INK.hex, width=0.9, dashes="dashdot"),
    Bund.layer: Pen(INK.hex, width=1.3),
    Pipe.layer: Pen("#0b3c78", width=1.2),
    TrunkLine.layer: Pen("#0b3c78", width=0.9),
    Tank.layer: Pen(INK.hex, "#ffffff00", width=1.0, marker="o"),  # Filled, so that labels keep off; but clear.
    Equipment.layer: Pen(INK.hex, "#ffffffb0", width=1.0, marker="^"),
    Barrier.layer: Pen("#00564d", width=2.6),
}
_PARCEL_PEN = Pen("#20242c80", width=0.35)
_SPARE_PENS = (
    Pen("#00564d", "#ffffffb0", width=1.0, marker="^"),
    Pen(INK.hex, "#9aa3adb0", width=1.8, marker="D"),
    Pen("#0b3c78", "#cfe0f5b0", width=1.2, dashes="dashed", marker="v"),
    Pen("#00564d", "#bfe3dcb0", width=1.2, dashes="dotted", marker="p"),
    Pen("#4a2c00", "#e8d8bfb0", width=0.7, marker="h"),
)


class Theme(NamedTuple):
    """Geometries that share a pen and a line of the legend."""

    label: Label | Choice
    pen: Pen
    geometries: NDArray


def band_pen(level: float) -> Pen:
    """The colour that QGIS shows over a white ground."""
    return Pen(fill=WHITE.towards(band_colour(level), BAND_OPACITY).hex)


def site_themes(site: Site) -> list[Theme]:
    others = [layer for layer in LAYERS if layer not in (*_PENS, Zone.layer, Parcel.layer, Room.layer, Route.layer)]
    pens = _PENS | dict(zip(others, cycle(_SPARE_PENS)))
    return [
        Theme(LAYERS[layer].label, pen, np.array([outline_of(feature) for feature in site.layers[layer]], dtype=object))
        for layer, pen in pens.items()
        if site.layers.get(layer) and LAYERS[layer].geometry_kinds
    ]


def parcel_themes(site: Site) -> list[Theme]:
    parcels = site.features(Parcel)
    shapes = np.fromiter((parcel.geometry for parcel in parcels), object, len(parcels))
    return [Theme(Parcel.label, _PARCEL_PEN, shapes)] if parcels else []


def zone_themes(assessment: Assessment) -> list[Theme]:
    """The worst verdict comes last, and so lies on top."""
    themes = []
    for verdict, colour in VERDICT_COLOURS.items():
        shapes = [risk.zone.geometry for risk in assessment.zones if risk.verdict == verdict]
        if shapes:
            themes.append(Theme(verdict, Pen(INK.hex, colour.hex, marker="s"), np.array(shapes, dtype=object)))
    return themes


def room_themes(assessment: Assessment) -> list[Theme]:
    """The worst verdict comes last, and so hides the other floors."""
    themes = []
    for verdict, colour in VERDICT_COLOURS.items():
        if shapes := [risk.room.geometry for risk in assessment.rooms if risk.verdict == verdict]:
            themes.append(
                Theme(verdict, Pen(INK.hex, colour.hex, width=0.4, marker="s"), np.array(shapes, dtype=object))
            )
    return themes


def section_themes(assessment: Assessment) -> list[Theme]:
    """Wide enough to show on both sides of the trunk line that is drawn over them."""
    themes = []
    for verdict, colour in VERDICT_COLOURS.items():
        if lines := [section.line for section in assessment.societal.sections if section.verdict == verdict]:
            themes.append(Theme(verdict, Pen(colour.hex, width=3.6), np.array(lines, dtype=object)))
    return themes


def merged(themes: Iterable[Theme]) -> list[Theme]:
    """One theme of each verdict, for a legend of zones and rooms together."""
    by_verdict: dict[Label | Choice, Theme] = {}
    for theme in themes:
        first = by_verdict.setdefault(theme.label, theme._replace(geometries=theme.geometries[:0]))
        by_verdict[theme.label] = first._replace(geometries=np.concatenate([first.geometries, theme.geometries]))
    return [by_verdict[verdict] for verdict in VERDICT_COLOURS if verdict in by_verdict]


def outline_of(feature: Feature) -> shapely.Geometry:
    if isinstance(feature, Tank) and feature.diameter_m and not feature.geometry.area:
        return feature.geometry.buffer(feature.diameter_m / 2)
    return feature.geometry
