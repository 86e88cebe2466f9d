"""Section 5: potential, individual and societal risk, and where they come from."""

from collections.abc import Iterator

import numpy as np

from gisrisk.assessment.contours.isolines import level_label
from gisrisk.assessment.contributions.results import LimitKind, RiskBreakdown
from gisrisk.assessment.parcels.results import LIMITS, ParcelRisks
from gisrisk.report.document import Cell
from gisrisk.report.draft import Draft
from gisrisk.report.figures import maps
from gisrisk.report.figures.plots import fn_plot
from gisrisk.report.locale import NONE
from gisrisk.report.sections import buildings
from gisrisk.report.sections.verdicts import peaks
from gisrisk.site.features import ZoneKind
from gisrisk.writers.figures.profile_image import draw_profiles

_MAX_ZONES, _MAX_PARCELS, _MAX_STEPS, _MAX_LINES = 40, 25, 12, 20
_ACCOUNTS_PER_LIMIT, _MAX_CAUSES = 2, 6


def write(draft: Draft) -> None:
    draft.heading(1, "risks.heading")
    _maps(draft)
    if draft.findings.parcels:
        _parcels(draft, draft.findings.parcels)
    if draft.assessment.zones:
        _zones(draft)
    if draft.assessment.rooms:
        buildings.write(draft)
    if draft.assessment.workers:
        _workers(draft)
    if draft.assessment.profiles:
        _trunk_lines(draft)
    _societal(draft)
    if draft.assessment.causes.accounts:
        draft.heading(2, "risks.causes")
        draft.text("risks.causes_how")
        draft.table("risks.shares", _cause_rows(draft))


def _maps(draft: Draft) -> None:
    say, findings = draft.locale, draft.findings
    draft.heading(2, "risks.maps")
    draft.text("risks.maps_how", cell=say.given(findings.grid.cell_m))
    if findings.contours.open_levels:
        draft.text("risks.open", levels=", ".join(map(level_label, findings.contours.open_levels)))
    for name, figure in maps.risk_maps(findings, say.lang).items():
        draft.picture(f"risks.{name}", figure)
    if findings.source_maps:
        draft.picture("risks.source_maps", maps.source_maps(findings, say.lang))


def _parcels(draft: Draft, risks: ParcelRisks) -> None:
    say = draft.locale
    draft.heading(2, "risks.parcels")
    draft.text("risks.parcels_how", count=len(risks.parcels))
    above = zip(LIMITS, risks.above_m2.T, strict=True)
    rows = ([say.number(limit), say.number(int((m2 > 0).sum())), say.number(m2.sum())] for limit, m2 in above)
    draft.table("risks.parcel_totals", rows)
    shown = draft.first(np.argsort(-risks.risk_max, kind="stable").tolist(), _MAX_PARCELS)

    def row(at: int) -> list[Cell]:
        parcel, areas_m2 = risks.parcels[at], (risks.area_m2[at], *risks.above_m2[at])
        name = parcel.cadastral_number or parcel.name or NONE
        return [name, say.risk(risks.risk_max[at]), say.risk(risks.risk_mean[at]), *map(say.number, areas_m2)]

    header = [*say.header("risks.parcel_list_head"), *(say("risks.above", level=level_label(at)) for at in LIMITS)]
    draft.table("risks.parcel_list", map(row, shown), header)
    draft.note_cut(len(shown), len(risks.parcels))


def _zones(draft: Draft) -> None:
    say, assessment = draft.locale, draft.assessment
    draft.heading(2, "risks.zones")
    draft.text(f"risks.zones_by_{draft.site.settings.method.zone_statistic}")
    for key, is_on_site in (("risks.off_site", False), ("risks.on_site", True)):
        zones = [each for each in assessment.zones if (each.zone.kind is ZoneKind.SITE) == is_on_site]
        shown = draft.first(sorted(zones, key=lambda each: -each.judged_risk), _MAX_ZONES)
        rows: Iterator[list[Cell]] = (
            [
                each.zone.name or NONE,
                *map(say.risk, (each.risk_min, each.risk_mean, each.risk_max)),
                say.number(each.zone.presence),
                say.risk(each.judged_risk),
                draft.verdict(each.verdict),
            ]
            for each in shown
        )
        draft.table(key, rows, say.header("risks.zones_head"))
        if len(shown) < len(zones):
            verdicts = [say(each.verdict).lower() for each in zones]
            counts = "; ".join(f"{name} — {verdicts.count(name)}" for name in dict.fromkeys(verdicts))
            draft.text("risks.zones_cut", "note", shown=len(shown), total=len(zones), counts=counts)


def _workers(draft: Draft) -> None:
    say = draft.locale
    draft.heading(2, "risks.workers")
    draft.text("risks.workers_how")
    rows: list[list[Cell]] = []
    for group in sorted(draft.assessment.workers, key=lambda group: -group.individual_risk):
        rows.append([group.group])
        for stay in group.stays:
            indoors = say.risk(stay.indoor_risk) if stay.kind == "room" else NONE
            risks = say.risk(stay.outdoor_risk), indoors, say.risk(stay.individual_risk)
            rows.append([stay.place, say.number(stay.presence), *risks, ""])
        presence = say.number(sum(stay.presence for stay in group.stays))
        rows.append(
            [say("word.total"), presence, "", "", say.risk(group.individual_risk), draft.verdict(group.verdict)]
        )
    draft.table("risks.groups", rows)


def _trunk_lines(draft: Draft) -> None:
    say, profiles = draft.locale, draft.assessment.profiles
    draft.heading(2, "risks.trunk")
    draft.text("risks.trunk_how")
    draft.picture("risks.trunk_figure", draw_profiles(profiles, say.lang))
    shown = draft.first(sorted(profiles, key=lambda each: tuple(each.limits_m.values()), reverse=True), _MAX_LINES)
    rows = (
        [
            draft.names(each.lines),
            say.number(sum(line.geometry.length for line in each.lines)),
            say.risk(sum(each.failures_per_m.values())),
            *map(say.number, each.limits_m.values()),
        ]
        for each in shown
    )
    limits = (say("risks.metres_to", level=level_label(limit)) for limit in profiles[0].limits_m)
    draft.table("risks.lines", rows, [*say.header("risks.lines_head"), *limits])
    draft.note_cut(len(shown), len(profiles))
    sections = sorted(draft.assessment.societal.sections, key=lambda section: -section.societal_risk)
    listed = draft.first(sections, _MAX_LINES)
    draft.table(
        "risks.sections",
        (
            [each.name, say.number(each.line.length), say.risk(each.societal_risk), draft.verdict(each.verdict)]
            for each in listed
        ),
    )
    draft.note_cut(len(listed), len(sections))


def _societal(draft: Draft) -> None:
    say, societal = draft.locale, draft.assessment.societal
    draft.heading(2, "risks.societal")
    if LimitKind.SOCIETAL not in peaks(draft.assessment):
        draft.text("conclusion.no_societal")
        return
    draft.text("risks.societal_how", risk=say.per_year(societal.frequency))
    steps = [step for step in societal.fn_curve if step[1]]
    if not steps:
        draft.text("risks.no_deaths")
        return
    draft.picture("risks.fn_figure", fn_plot(societal.fn_curve, say))
    every = 1 if draft.is_full else -(-len(steps) // _MAX_STEPS)
    shown = [step for at, step in enumerate(steps) if at % every == 0 or step[0] == 10 or step is steps[-1]]
    draft.table("risks.fn", ([say.number(deaths), say.risk(frequency)] for deaths, frequency in shown))
    draft.note_cut(len(shown), len(steps))


def _cause_rows(draft: Draft) -> Iterator[list[Cell]]:
    for kind in LimitKind:
        accounts = [each for each in draft.assessment.causes.accounts if each.kind is kind]
        for account in draft.first(accounts, _ACCOUNTS_PER_LIMIT):
            yield from _account_rows(draft, account)


def _account_rows(draft: Draft, account: RiskBreakdown) -> Iterator[list[Cell]]:
    say = draft.locale
    yield [say(f"risks.of_{account.subject}", name=account.name, risk=say.per_year(account.risk))]
    shown = [cause for cause in account.causes[:_MAX_CAUSES] if cause.share >= 1e-3]
    for cause in shown:
        fire = say.term("case" if cause.event == "room_fire" else "fire", cause.fire)
        yield [cause.source.name, say.event(cause.event), fire, say.risk(cause.risk), say.percent(cause.share)]
    if rest := account.causes[len(shown) :]:
        figures = say.risk(sum(cause.risk for cause in rest)), say.percent(sum(cause.share for cause in rest))
        yield [say("risks.others", count=len(rest)), "", "", *figures]
