"""The parcels' results, as a styled layer and as a spreadsheet."""

from itertools import zip_longest
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from gisrisk.assessment.results import LIMITS, ParcelRisks
from gisrisk.i18n import Lang, Locale
from gisrisk.site.declaration import field_specs
from gisrisk.site.features import Parcel
from gisrisk.writers.styles import palette
from gisrisk.writers.styles import qml as styles
from gisrisk.writers.styles.labels import level_text
from gisrisk.writers.vector.layer_file import Layer
from gisrisk.writers.vector.table import Column, Table, column, with_extras
from gisrisk.writers.vector.workbook import Heading, write_workbook

OUTLINE = palette.Colour(110, 116, 126)

_RISKS = ("risk_min", "risk_mean", "risk_max")


def above_field(limit: float) -> str:
    """Names the field that holds the area in which the risk is above `limit`.

    >>> above_field(1e-8)
    'area_above_1e_8_m2'
    """
    return f"area_above_{limit:.0e}_m2".replace("-0", "_")


def parcel_table(risks: ParcelRisks) -> Table:
    names = [spec.name for spec in field_specs(Parcel)]
    texts = {name: column([getattr(each, name) for each in risks.parcels], str) for name in names}
    numbers = {
        "area_m2": risks.area_m2.round(2),
        **{name: getattr(risks, name) for name in _RISKS},
        **{above_field(limit): areas.round(2) for limit, areas in zip(LIMITS, risks.above_m2.T, strict=True)},
    }
    no_nulls = np.zeros(len(risks.parcels), bool)
    own = texts | {name: Column(values, no_nulls) for name, values in numbers.items()}
    return with_extras(own, [parcel.extra for parcel in risks.parcels])


def parcel_layer(risks: ParcelRisks, columns: Table, lang: Lang) -> Layer:
    is_single = (shapely.get_type_id(risks.geometries) == shapely.GeometryType.POLYGON).all()
    geometry_type = "Polygon" if is_single else "MultiPolygon"
    return Layer(Parcel.layer, geometry_type, risks.geometries.tolist(), columns, parcel_style(lang))


def parcel_style(lang: Lang) -> Element:
    """Draws only outlines, so that the bands show through. They darken with each limit that a parcel exceeds."""
    label = Locale(lang)("legend.risk_up_to", level=level_text(LIMITS[0], lang))
    rules = [styles.Rule(label, f'"risk_max" <= {LIMITS[0]}', "fill", styles.line_options(OUTLINE, 0.15))]
    for low, high in zip_longest(LIMITS, LIMITS[1:]):
        label = Locale(lang)("legend.risk_above", level=level_text(low, lang))
        condition = f'"risk_max" > {low}' + (f' AND "risk_max" <= {high}' if high else "")
        colour = palette.band_colour(low).towards(palette.INK, 0.7)
        rules.append(styles.Rule(label, condition, "fill", styles.line_options(colour, 0.3)))
    return styles.ruled_style("parcels", rules)


def write_parcel_sheet(path: Path, columns: Table, lang: Lang) -> None:
    """Writes parcels.xlsx, with the parcels at most risk first."""
    locale = Locale(lang)
    known = {spec.name: Heading(locale(spec.label), 40 if "use" in spec.name else 22) for spec in field_specs(Parcel)}
    known["area_m2"] = Heading(locale("parcel_sheet.area_m2"), 13, "area")
    known |= {name: Heading(locale(f"parcel_sheet.{name}"), 17, "risk") for name in _RISKS}
    for limit in LIMITS:
        title = locale("parcel_sheet.area_above", level=level_text(limit, lang))
        known[above_field(limit)] = Heading(title, 15, "area")
    if (columns["name"].values == columns["cadastral_number"].values).all():
        columns = {name: cells for name, cells in columns.items() if name != "name"}
    order = np.argsort(-columns["risk_max"].values, kind="stable")
    headed = [(known.get(name) or Heading(name, 19), cells) for name, cells in columns.items()]
    write_workbook(path, locale(Parcel.label), headed, order)
