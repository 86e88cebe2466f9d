"""The part of section 5 on buildings: each room's risk, its fires, and the working of the leading rooms."""

from collections.abc import Iterator

from gisrisk.assessment.results import RoomRisk
from gisrisk.buildings.results import Factor, Quantities
from gisrisk.i18n import catalogue
from gisrisk.i18n.locale import lowered
from gisrisk.report.document import Cell, Math
from gisrisk.report.draft import Draft
from gisrisk.report.locale import ReportLocale
from gisrisk.site.buildings import FireLoad, Room
from gisrisk.site.declaration import field_specs

_MAX_ROOMS, _MAX_FIRES = 40, 4
_TIMES = ("blocking_s", "evacuation_s", "delay_s")
_CHANCES = ("p_escape", "p_other_exits", "p_protection")
_ROUTE = ("length_m", "width_m", "people", "density", "intensity_m_min", "speed_m_min", "queue_delay_s", "time_s")


def write(draft: Draft) -> None:
    say = draft.locale
    draft.heading(2, "buildings.heading")
    draft.add(Math(say("buildings.how")))
    ranked = sorted(draft.assessment.rooms, key=lambda each: -each.individual_risk)
    shown = draft.first(ranked, _MAX_ROOMS)
    rows: Iterator[list[Cell]] = (
        [
            each.room.name,
            *map(say.risk, (each.indoors.fire_frequency, each.indoors.risk, each.outdoor_risk)),
            say.number(each.presence),
            say.risk(each.individual_risk),
            draft.verdict(each.verdict),
        ]
        for each in shown
    )
    draft.table("buildings.rooms", rows)
    draft.note_cut(len(shown), len(ranked))
    draft.table("buildings.fires", (row for each in shown for row in _fire_rows(draft, each)))

    # One room is worked for each way in which the times are found.
    burning = [each for each in reversed(ranked) if each.indoors.exposures]
    unlike = {(each.indoors.exposures[0].blocking_method, bool(each.indoors.passages)): each for each in burning}
    for each in reversed(burning) if draft.is_full else sorted(unlike.values(), key=ranked.index):
        _work(draft, each)


def label_of(say: ReportLocale, name: str) -> str:
    """Of a quantity in a room's working."""
    if f"quantity.{name}" in catalogue():
        return Math(say(f"quantity.{name}"))
    if name.removesuffix("_s") in set(Factor):
        return say("buildings.critical", factor=say(Factor(name.removesuffix("_s"))))
    labels = {spec.name: spec.label for model in (Room, FireLoad) for spec in field_specs(model)}
    return say.titled(labels[name]) if name in labels else name


def _fire_rows(draft: Draft, risk: RoomRisk) -> Iterator[list[Cell]]:
    say, exposures = draft.locale, risk.indoors.exposures
    shown = draft.first(exposures, _MAX_FIRES)
    if shown:
        yield [risk.room.name]
    for each in shown:
        name = each.origin.name if each.case == "fire" else f"{each.origin.name} ({say(f'case.{each.case}').lower()})"
        figures = map(say.number, map(each.quantities.get, (*_TIMES, *_CHANCES)))
        yield [name, say.risk(each.frequency), *figures, say.number(each.lethality), say.risk(each.risk)]
    if rest := exposures[len(shown) :]:
        yield [say("risks.others", count=len(rest)), *[""] * 8, say.risk(sum(each.risk for each in rest))]


def _work(draft: Draft, risk: RoomRisk) -> None:
    say, name, fire = draft.locale, risk.room.name, risk.indoors.exposures[0]
    draft.heading(3, "buildings.title", room=name)
    factor = lowered(say(fire.factor))
    method = say(f"blocking.{fire.blocking_method}") if f"blocking.{fire.blocking_method}" in catalogue() else ""
    draft.text("buildings.case", origin=fire.origin.name, factor=factor, method=method)
    origin = next(each.indoors for each in draft.assessment.rooms if each.room is fire.origin)
    # The integral model has an `a` of its own.
    of_frequency = {f"table_{key}" if key in ("a", "b") else key: value for key, value in origin.quantities.items()}
    quantities: Quantities = {**of_frequency, "frequency": fire.frequency, **fire.quantities}
    quantities = {**quantities, "lethality": fire.lethality, "risk": fire.risk}
    draft.table(
        "buildings.steps", ([label_of(say, key), say.number(value, 4)] for key, value in quantities.items()), room=name
    )
    rows = (
        [each.route.name or say(each.route.kind), *(say.number(each.quantities.get(name)) for name in _ROUTE)]
        for each in risk.indoors.passages
    )
    draft.table("buildings.route", rows, room=name)
