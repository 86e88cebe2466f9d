"""What changed, as columns, spreadsheets and comparison.json."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from gisrisk.assessment.comparison.changes import not_acceptable
from gisrisk.assessment.comparison.results import Change, Comparison, Judged, ParcelChanges
from gisrisk.assessment.contours.isolines import level_label
from gisrisk.assessment.parcels.results import LIMITS
from gisrisk.assessment.results import Assessment
from gisrisk.crs import crs_text
from gisrisk.site.declaration import Choice, Label
from gisrisk.site.features.parcels import Parcel
from gisrisk.version import __version__
from gisrisk.writers.vector.parcels import above_field
from gisrisk.writers.vector.table import Table, column, table
from gisrisk.writers.vector.workbook import Heading, write_workbook
from gisrisk.writers.wording import Lang, say

FORMAT = 1

_SHEET = Label("Changes", "Изменения")
_SIDES = {"before": Label("before", "было"), "after": Label("after", "стало")}
_CHANGE_FIELDS = {
    "subject": (str, Label("What", "Что")),
    "name": (str, Label("Name", "Название")),
    "trend": (str, Label("Change", "Изменение")),
    "risk_before": (float, Label("Risk before, per year", "Риск: было, 1/год")),
    "risk_after": (float, Label("Risk after, per year", "Риск: стало, 1/год")),
    "verdict_before": (str, Label("Verdict before", "Вывод: было")),
    "verdict_after": (str, Label("Verdict after", "Вывод: стало")),
}
_PARCEL_NAMES = {"name": Label("Name", "Название"), "cadastral_number": Label("Cadastral number", "Кадастровый номер")}
_PARCEL_RISKS = {
    "risk_max": Label("Greatest risk {}, per year", "Наибольший риск: {}, 1/год"),
    "risk_mean": Label("Mean risk {}, per year", "Средний риск: {}, 1/год"),
}
_ABOVE = Label("Area above {} {}, m²", "Площадь с риском выше {}: {}, м²")


def _row(change: Change, lang: Lang | None = None) -> list[Any]:
    """Codes, or their words if a language is given."""

    def word(code: Choice) -> str:
        return say(code, lang) if lang else code.value

    sides: tuple[Judged | None, ...] = change.before, change.after
    risks, verdicts = (each and each.risk for each in sides), (each and word(each.verdict) for each in sides)
    return [word(change.latest.subject), change.latest.name, word(change.trend), *risks, *verdicts]


def change_table(changes: Sequence[Change], lang: Lang | None = None) -> Table:
    return table({name: kind for name, (kind, _) in _CHANGE_FIELDS.items()}, (_row(each, lang) for each in changes))


def write_change_sheet(path: Path, changes: Sequence[Change], lang: Lang) -> None:
    columns = zip(_CHANGE_FIELDS.values(), change_table(changes, lang).values(), strict=True)
    headed = [
        (Heading(say(label, lang), 15 if kind is float else 28, "risk"), cells) for (kind, label), cells in columns
    ]
    write_workbook(path, say(_SHEET, lang), headed, np.arange(len(changes)))


def parcel_columns(parcels: ParcelChanges, lang: Lang) -> tuple[Table, list[Heading]]:
    chosen, sides = parcels.changed, list(zip(_SIDES.items(), parcels[:2], strict=True))
    columns: Table = {}
    headings = []
    for name, label in _PARCEL_NAMES.items():
        columns[name] = column([getattr(parcels.after.parcels[index], name) for index in chosen], str)
        headings.append(Heading(say(label, lang), 22))
    for name, label in _PARCEL_RISKS.items():
        for (side, when), risks in sides:
            columns[f"{name}_{side}"] = column(getattr(risks, name)[chosen], float)
            headings.append(Heading(say(label, lang).format(say(when, lang)), 17, "risk"))
    for place, limit in enumerate(LIMITS):
        for (side, when), risks in sides:
            columns[f"{above_field(limit)}_{side}"] = column(risks.above_m2[chosen, place].round(2), float)
            headings.append(Heading(say(_ABOVE, lang).format(level_label(limit), say(when, lang)), 18, "area"))
    return columns, headings


def write_parcel_sheet(path: Path, parcels: ParcelChanges, lang: Lang) -> None:
    columns, headings = parcel_columns(parcels, lang)
    headed = list(zip(headings, columns.values(), strict=True))
    write_workbook(path, say(Parcel.label, lang), headed, np.arange(len(parcels.changed)))


def summarise(comparison: Comparison) -> dict[str, Any]:
    grid = comparison.grid
    return {
        "format": FORMAT,
        "version": __version__,
        "before": _side(comparison.before),
        "after": _side(comparison.after),
        "crs": crs_text(comparison.after.site.crs),
        "grid": {"cell_m": grid.cell_m, "extent": list(grid.bounds), "width": grid.width, "height": grid.height},
        "areas": [_areas(comparison, level) for level in comparison.levels],
        "changes": [dict(zip(_CHANGE_FIELDS, _row(change), strict=True)) for change in comparison.changes],
        "unchanged": comparison.unchanged,
        "not_acceptable": [
            {"subject": each.subject.value, "name": each.name, "risk": each.risk, "verdict": each.verdict.value}
            for each in not_acceptable(comparison.after)
        ],
        "parcels": comparison.parcels and _parcels(comparison.parcels),
        "warnings": list(comparison.warnings),
    }


def _side(assessment: Assessment) -> dict[str, Any]:
    settings = assessment.site.settings
    return {
        "name": settings.name,
        "edition": settings.method.edition,
        "method": settings.method.changed,
        "special_process": settings.special_process,
        "inputs_sha256": assessment.site.inputs_sha256,
        "verdict": assessment.verdict.value if assessment.zones or assessment.rooms else None,
    }


def _areas(comparison: Comparison, level: float) -> dict[str, float]:
    before, after = (
        sum(band.geometry.area for band in contours.bands if band.level_min >= level)
        for contours in comparison.surfaces[:2]
    )
    return {"level": level, "before_m2": round(before), "after_m2": round(after)}


def _parcels(parcels: ParcelChanges) -> dict[str, Any]:
    was, now = parcels.before.risk_max[:, None] > LIMITS, parcels.after.risk_max[:, None] > LIMITS
    crossings = zip(LIMITS, (now & ~was).sum(axis=0).tolist(), (was & ~now).sum(axis=0).tolist(), strict=True)
    return {
        "count": len(was),
        "changed": len(parcels.changed),
        "limits": [{"limit": limit, "newly_above": up, "no_longer_above": down} for limit, up, down in crossings],
    }
