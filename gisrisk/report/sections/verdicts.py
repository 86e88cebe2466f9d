"""Sections 1 and 6: the result on one page, and the conclusion under article 93 of Federal Law 123-ФЗ."""

from collections.abc import Sequence
from typing import NamedTuple

from gisrisk.assessment.contributions.results import Excess, LimitKind, SourceContribution
from gisrisk.assessment.results import Assessment, Verdict
from gisrisk.assessment.verdicts import worst
from gisrisk.diagnostics import grouped
from gisrisk.report.document import Cell, Judged
from gisrisk.report.draft import Draft
from gisrisk.report.locale import NONE, ReportLocale
from gisrisk.site.features import ZoneKind
from gisrisk.writers.wording import in_full

_MAIN_SOURCES, _MAX_SOURCES = 3, 6
_MIN_SHARE, _ALIKE = 0.01, 0.9


class Peak(NamedTuple):
    """The greatest of the risks that one limit governs."""

    risk: float
    name: str
    verdict: Verdict


def result(draft: Draft) -> None:
    say, assessment = draft.locale, draft.assessment
    draft.heading(1, "result.heading")
    sources = sum(1 for _ in draft.site.sources)
    counts = {"sources": sources, "scenarios": len(assessment.scenarios), "zones": len(assessment.zones)}
    counts |= {"rooms": len(assessment.rooms), "groups": len(assessment.workers)}
    draft.text("result.scope", counts="; ".join(say(f"count.{name}", n=n) for name, n in counts.items() if n))
    draft.table("result.risks", _limit_rows(draft))
    _state_verdict(draft)
    for kind in LimitKind:
        if account := next((each for each in assessment.causes.accounts if each.kind is kind), None):
            draft.text(f"result.main_{kind}", "item", sources=_main_sources(say, account.causes))
    if assessment.warnings:
        draft.text("result.warnings", count=len(grouped(assessment.warnings)))


def conclusion(draft: Draft) -> None:
    say, found = draft.locale, peaks(draft.assessment)
    is_special = draft.site.settings.special_process
    draft.heading(1, "conclusion.heading")
    draft.text("conclusion.law")
    for kind in LimitKind:
        if peak := found.get(kind):
            ordinary, relaxed = map(say.per_year, kind.limit)
            against = f"conclusion.{peak.verdict}" + (
                "_relaxed" if is_special and peak.verdict is Verdict.EXCEEDED else ""
            )
            judged = say(against, ordinary=ordinary, relaxed=relaxed)
            draft.text(f"conclusion.{kind}", "item", risk=say.per_year(peak.risk), name=peak.name, judged=judged)
        else:
            draft.text(f"conclusion.no_{kind}", "item")
    _state_verdict(draft)

    above = {kind for kind, peak in found.items() if peak.verdict is not Verdict.ACCEPTABLE}
    if is_special and above:
        draft.heading(2, "conclusion.measures")
        draft.text("conclusion.special")
        measures = ["training", "compensation"] if LimitKind.WORKER in above else []
        measures += ["warning", "protection"] if above - {LimitKind.WORKER} else []
        for measure in measures:
            draft.text(f"conclusion.{measure}", "item")
    if excesses := draft.assessment.causes.excesses:
        draft.heading(2, "conclusion.reduction")
        draft.text("conclusion.reduction_how")
        draft.table("conclusion.excesses", (_excess_row(draft, excess) for excess in excesses))
        if not is_special:
            draft.text("conclusion.not_claimed")


def peaks(assessment: Assessment) -> dict[LimitKind, Peak]:
    """Only of the limits for which there is someone to judge."""
    found: dict[LimitKind, list[Peak]] = {kind: [] for kind in LimitKind}
    found[LimitKind.WORKER] += [Peak(each.individual_risk, each.group, each.verdict) for each in assessment.workers]
    found[LimitKind.WORKER] += [Peak(each.individual_risk, each.room.name, each.verdict) for each in assessment.rooms]
    for each in assessment.zones:
        kind = LimitKind.WORKER if each.zone.kind is ZoneKind.SITE else LimitKind.OFF_SITE
        found[kind].append(Peak(each.judged_risk, each.zone.name, each.verdict))
    if any(each.zone.people and each.zone.kind is not ZoneKind.SITE for each in assessment.zones):
        found[LimitKind.SOCIETAL].append(Peak(assessment.societal.frequency, "", assessment.societal.verdict))
    return {
        kind: max(own, key=lambda peak: peak.risk)._replace(verdict=worst(peak.verdict for peak in own))
        for kind, own in found.items()
        if own
    }


def _main_sources(say: ReportLocale, causes: Sequence[SourceContribution]) -> str:
    """The list doesn't end between two sources of like shares, and says what it leaves out."""
    last = causes[:_MAIN_SOURCES][-1].share if causes else 0
    main = [each for each in causes[:_MAX_SOURCES] if each.share >= max(_ALIKE * last, _MIN_SHARE)] or causes[:1]
    shares = [(cause.source.name, cause.share) for cause in main]
    if (rest := sum(cause.share for cause in causes[len(main) :])) >= _MIN_SHARE:
        shares.append((say("result.others"), rest))
    return "; ".join(f"{name} ({say.percent(share)}\u00a0%)" for name, share in shares)


def _limit_rows(draft: Draft) -> list[list[Cell]]:
    say, found = draft.locale, peaks(draft.assessment)
    rows: list[list[Cell]] = []
    for kind in LimitKind:
        limits = (
            say.number(kind.limit.ordinary),
            say.number(kind.limit.relaxed if draft.site.settings.special_process else None),
        )
        if peak := found.get(kind):
            verdict = Judged(in_full(peak.verdict, say.lang), peak.verdict)
            rows.append([say(kind), peak.name or NONE, say.risk(peak.risk), *limits, verdict])
        else:
            rows.append([say(kind), NONE, NONE, *limits, say("result.not_judged")])
    return rows


def _state_verdict(draft: Draft) -> None:
    assessment, found = draft.assessment, peaks(draft.assessment)
    if not found:
        draft.text("verdict.none")
        return
    draft.add(Judged(draft.locale(f"verdict.{assessment.verdict}"), assessment.verdict))
    if len(found) < len(LimitKind):
        draft.text("verdict.partial")
    if draft.site.settings.method.edition == "404":
        draft.text("verdict.older_edition")
    if any(problem.where.field == "method.detonation_curve" for problem in assessment.warnings):
        draft.text("verdict.doubtful")


def _excess_row(draft: Draft, excess: Excess) -> list[Cell]:
    say, account = draft.locale, excess.accounts[0]
    culprits = draft.names([cause.source for cause in account.culprits])
    figures = say.risk(account.risk), say.number(account.limit), say.number(account.reduction)
    return [say(excess.kind), account.name or NONE, *figures, culprits, say.number(account.culprits_reduction)]
