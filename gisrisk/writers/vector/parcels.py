"""The parcels' results, as a styled layer and as a spreadsheet."""

from itertools import pairwise
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from gisrisk.assessment.contours.isolines import level_label
from gisrisk.assessment.parcels.results import LIMITS, ParcelRisks
from gisrisk.site.declaration import Label, field_specs
from gisrisk.site.features.parcels import Parcel
from gisrisk.writers.styles import palette
from gisrisk.writers.styles import qml as styles
from gisrisk.writers.vector.layer_file import Layer
from gisrisk.writers.vector.table import Column, Table, column, with_extras
from gisrisk.writers.vector.workbook import Heading, write_workbook
from gisrisk.writers.wording import Lang, say

OUTLINE = palette.Colour(110, 116, 126)

_AREA = Label("Area, m²", "Площадь, м²")
_RISKS = {
    "risk_min": Label("Least potential risk, per year", "Наименьший потенциальный риск, 1/год"),
    "risk_mean": Label("Mean potential risk, per year", "Средний потенциальный риск, 1/год"),
    "risk_max": Label("Greatest potential risk, per year", "Наибольший потенциальный риск, 1/год"),
}
_ABOVE = Label("Area above {}, m²", "Площадь с риском выше {}, м²")
_UP_TO, _OVER = Label("Risk up to {}", "Риск до {}"), Label("Risk above {}", "Риск выше {}")


def above_field(limit: float) -> str:
    """
    >>> above_field(1e-8)
    'area_above_1e_8_m2'
    """
    return f"area_above_{limit:.0e}_m2".replace("-0", "_")


def parcel_table(risks: ParcelRisks) -> Table:
    texts = {
        spec.name: column([getattr(each, spec.name) for each in risks.parcels], str) for spec in field_specs(Parcel)
    }
    numbers = {
        "area_m2": risks.area_m2.round(2),
        **{name: getattr(risks, name) for name in _RISKS},
        **{above_field(limit): areas.round(2) for limit, areas in zip(LIMITS, risks.above_m2.T, strict=True)},
    }
    never = np.zeros(len(risks.parcels), bool)
    own = texts | {name: Column(values, never) for name, values in numbers.items()}
    return with_extras(own, [parcel.extra for parcel in risks.parcels])


def parcel_layer(risks: ParcelRisks, columns: Table, lang: Lang) -> Layer:
    is_single = (shapely.get_type_id(risks.geometries) == shapely.GeometryType.POLYGON).all()
    return Layer(
        Parcel.layer, "Polygon" if is_single else "MultiPolygon", risks.geometries.tolist(), columns, parcel_style(lang)
    )


def parcel_style(lang: Lang) -> Element:
    """Outlines alone, so that they read through the bands. They darken with each limit that a parcel passes."""
    lowest = f'"risk_max" <= {LIMITS[0]}'
    rules = [styles.Rule(say(_UP_TO, lang).format(level_label(LIMITS[0])), lowest, "fill", _line(OUTLINE, 0.15))]
    for low, high in pairwise((*LIMITS, None)):
        picks = f'"risk_max" > {low}' + (f' AND "risk_max" <= {high}' if high else "")
        colour = palette.band_colour(low or 0).towards(palette.INK, 0.7)
        rules.append(styles.Rule(say(_OVER, lang).format(level_label(low or 0)), picks, "fill", _line(colour, 0.3)))
    return styles.ruled_style("parcels", rules)


def _line(colour: palette.Colour, width_mm: float) -> dict[str, str]:
    return {"line_color": styles.rgba(colour), "line_width": str(width_mm)}


def write_parcel_sheet(path: Path, columns: Table, lang: Lang) -> None:
    """The parcels at most risk come first."""
    known = {
        spec.name: Heading(say(spec.label, lang), 40 if "use" in spec.name else 22) for spec in field_specs(Parcel)
    }
    known["area_m2"] = Heading(say(_AREA, lang), 13, "area")
    known |= {name: Heading(say(label, lang), 17, "risk") for name, label in _RISKS.items()}
    known |= {above_field(limit): Heading(say(_ABOVE, lang).format(level_label(limit)), 15, "area") for limit in LIMITS}
    if (columns["name"].values == columns["cadastral_number"].values).all():
        columns = {name: cells for name, cells in columns.items() if name != "name"}
    order = np.argsort(-columns["risk_max"].values, kind="stable")
    headed = [(known.get(name) or Heading(name, 19), cells) for name, cells in columns.items()]
    write_workbook(path, say(Parcel.label, lang), headed, order)
