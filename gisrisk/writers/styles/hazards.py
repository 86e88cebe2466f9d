"""The look of hazard zones and of the rasters of one scenario: a hue for each effect, darker as it grows."""

from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

import shapely

from gisrisk.assessment.contours.isolines import Contours
from gisrisk.field.grid import Bounds
from gisrisk.norms.fires import HAZARD_LEVELS
from gisrisk.site.declaration import Label
from gisrisk.writers.styles import qml as styles
from gisrisk.writers.styles.palette import Colour
from gisrisk.writers.wording import Lang, decimal, say

EFFECTS = {
    "lethality": Label("Chance of death", "Условная вероятность поражения"),
    "heat_flux": Label("Heat flux, kW/m²", "Тепловой поток, кВт/м²"),
    "overpressure": Label("Overpressure, kPa", "Избыточное давление, кПа"),
}
_WORDS = {
    "heat_flux": Label("Heat flux {}{:g} kW/m²", "Тепловой поток {}{:g} кВт/м²"),
    "overpressure": Label("Overpressure {}{:g} kPa", "Избыточное давление {}{:g} кПа"),
    "lethality": Label("Lethality {}{:.0%}", "Вероятность гибели {}{:.0%}"),
    "flash_fire": Label("Flash fire", "Пожар-вспышка"),
}
# The lightest and darkest colour, and the outline's dashes, which tell the effects apart without colour.
_LOOKS = {
    "heat_flux": (Colour(253, 190, 110), Colour(166, 54, 3), "solid"),
    "overpressure": (Colour(158, 202, 225), Colour(8, 48, 107), "dash"),
    "lethality": (Colour(188, 160, 220), Colour(63, 0, 125), "dot"),
    "flash_fire": (Colour(0, 128, 96), Colour(0, 128, 96), "dash dot"),
}


class HazardMap(NamedTuple):
    """One scenario's rasters and their contours, by effect. Its names are in the reader's language."""

    fire: str
    event: str
    frequency: float
    extent: Bounds
    files: dict[str, str]
    contours: dict[str, Contours]

    @property
    def bounds(self) -> Bounds:
        """Of what is drawn; or the rasters' `extent`, if no level is reached."""
        bands = [band.geometry for each in self.contours.values() for band in each.bands]
        return tuple(shapely.total_bounds(bands)) if bands else self.extent


def hazard_label(effect: str, level: float | None, lang: Lang, sign: str = "") -> str:
    return decimal(say(_WORDS[effect], lang).format(sign, level).replace("%", " %"), lang)


def hazard_zone_style(lang: Lang) -> Element:
    rules = (
        styles.Rule(
            hazard_label(effect, level, lang),
            f"\"effect\" = '{effect}'" + ("" if level is None else f' AND "level" = {level}'),
            "fill",
            {"line_color": styles.rgba(hazard_colour(effect, level)), "line_style": dashes},
        )
        for effect, (_, _, dashes) in _LOOKS.items()
        for level in HAZARD_LEVELS.get(effect, (None,))
    )
    return styles.ruled_style("hazard_zones", rules)


def write_effect_style(path_of_tif: Path, effect: str, lang: Lang) -> None:
    levels = HAZARD_LEVELS[effect]
    spans = zip_longest(levels, levels[1:])
    steps = [(high, hazard_label(effect, low, lang, "≥ "), hazard_colour(effect, low)) for low, high in spans]
    style = styles.stepped_raster_style(levels[0], hazard_label(effect, levels[0], lang, "< "), steps)
    path_of_tif.with_suffix(".qml").write_text(styles.to_qml(style), encoding="utf-8")


def hazard_colour(effect: str, level: float | None) -> Colour:
    light, dark, _ = _LOOKS[effect]
    depth = 1.0 if level is None else HAZARD_LEVELS[effect].index(level) / (len(HAZARD_LEVELS[effect]) - 1)
    return Colour(*(round(pale + depth * (deep - pale)) for pale, deep in zip(light, dark, strict=True)))
