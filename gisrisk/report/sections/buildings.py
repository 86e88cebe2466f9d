"""The part of section 5 on buildings: each room's risk, its fires, and the traces of the rooms at most risk."""

from collections.abc import Iterator

from gisrisk.assessment.results import RoomRisk
from gisrisk.buildings.results import Factor, Quantities
from gisrisk.i18n import catalogue
from gisrisk.i18n.locale import lowered
from gisrisk.report.document import Math
from gisrisk.report.draft import Draft, Row
from gisrisk.report.locale import ReportLocale
from gisrisk.site.buildings import FireLoad, Room
from gisrisk.site.declaration import field_specs

_MAX_ROOMS, _MAX_FIRES = 40, 4
_TIMES = ("blocking_s", "evacuation_s", "delay_s")
_PROBABILITIES = ("p_escape", "p_other_exits", "p_protection")
_ROUTE = ("length_m", "width_m", "people", "density", "intensity_m_min", "speed_m_min", "queue_delay_s", "time_s")


def write(draft: Draft) -> None:
    locale = draft.locale
    draft.heading(2, "buildings.heading")
    draft.add(Math(locale("buildings.how")))
    ranked = sorted(draft.assessment.rooms, key=lambda each: -each.individual_risk)
    shown = draft.first(ranked, _MAX_ROOMS)
    draft.table("buildings.rooms", (_room_row(locale, each) for each in shown))
    draft.note_cut(len(shown), len(ranked))
    draft.table("buildings.fires", (row for each in shown for row in _fire_rows(draft, each)))

    # One room is traced for each way in which the times are found.
    burning = [each for each in reversed(ranked) if each.indoors.exposures]
    unlike = {(each.indoors.exposures[0].blocking_method, bool(each.indoors.passages)): each for each in burning}
    for each in reversed(burning) if draft.is_full else sorted(unlike.values(), key=ranked.index):
        _trace(draft, each)


def _room_row(locale: ReportLocale, risk: RoomRisk) -> Row:
    potential = map(locale.risk, (risk.indoors.fire_frequency, risk.indoors.risk, risk.outdoor_risk))
    return [risk.room.name, *potential, risk.presence, locale.risk(risk.individual_risk), risk.verdict]


def _quantity_name(locale: ReportLocale, name: str) -> str:
    """Returns the name and unit of a quantity in a room's trace."""
    if f"quantity.{name}" in catalogue():
        return Math(locale(f"quantity.{name}"))
    if name.removesuffix("_s") in set(Factor):
        return locale("buildings.critical", factor=locale(Factor(name.removesuffix("_s"))))
    labels = {spec.name: spec.label for model in (Room, FireLoad) for spec in field_specs(model)}
    return locale.with_unit(labels[name]) if name in labels else name


def _fire_rows(draft: Draft, risk: RoomRisk) -> Iterator[Row]:
    locale, exposures = draft.locale, risk.indoors.exposures
    shown = draft.first(exposures, _MAX_FIRES)
    if shown:
        yield [risk.room.name]
    for each in shown:
        name = each.origin.name + ("" if each.case == "fire" else f" ({locale(f'case.{each.case}').lower()})")
        figures = map(each.quantities.get, (*_TIMES, *_PROBABILITIES))
        yield [name, locale.risk(each.frequency), *figures, each.lethality, locale.risk(each.risk)]
    if rest := exposures[len(shown) :]:
        yield [locale("risks.others", count=len(rest)), *[""] * 8, locale.risk(sum(each.risk for each in rest))]


def _trace(draft: Draft, risk: RoomRisk) -> None:
    locale, name, fire = draft.locale, risk.room.name, risk.indoors.exposures[0]
    draft.heading(3, "buildings.title", room=name)
    factor = lowered(locale(fire.factor))
    method = locale(f"blocking.{fire.blocking_method}") if f"blocking.{fire.blocking_method}" in catalogue() else ""
    draft.text("buildings.case", origin=fire.origin.name, factor=factor, method=method)
    origin = next(each.indoors for each in draft.assessment.rooms if each.room is fire.origin)
    # The integral model has an `a` of its own.
    of_frequency = {f"table_{key}" if key in ("a", "b") else key: value for key, value in origin.quantities.items()}
    quantities: Quantities = {**of_frequency, "frequency": fire.frequency, **fire.quantities}
    quantities = {**quantities, "lethality": fire.lethality, "risk": fire.risk}
    steps = ([_quantity_name(locale, key), locale.number(value, 4)] for key, value in quantities.items())
    draft.table("buildings.steps", steps, room=name)
    passages = risk.indoors.passages
    rows = ([each.route.name or locale(each.route.kind), *map(each.quantities.get, _ROUTE)] for each in passages)
    draft.table("buildings.route", rows, room=name)
