"""The causes of risk, as summary.json has them."""

from collections.abc import Iterable
from typing import Any

from gisrisk.assessment.contributions.results import Contributions, Excess, RiskBreakdown, SourceContribution
from gisrisk.assessment.verdicts import judge

_SOURCES_LISTED = 10


def contributions_summary(causes: Contributions) -> dict[str, Any]:
    return {
        "exceeded": [_excess(excess) for excess in causes.excesses],
        "causes": [_account(account) for account in causes.accounts],
    }


def _excess(excess: Excess) -> dict[str, Any]:
    worst = excess.accounts[0]
    culprits = {id(cause.source): cause.source.name for account in excess.accounts for cause in account.culprits}
    return {
        **_figures(worst),
        "count": excess.count,
        "sources": _sources(worst.culprits),
        "sources_reduction": worst.culprits_reduction,
        "other_sources": list(culprits.values())[len(worst.culprits) :],
    }


def _account(account: RiskBreakdown) -> dict[str, Any]:
    return {**_figures(account), "sources": _sources(account.causes[:_SOURCES_LISTED])}


def _figures(account: RiskBreakdown) -> dict[str, Any]:
    return {
        "limit_kind": account.kind.value,
        "subject": account.subject,
        "name": account.name,
        "risk": account.risk,
        "limit": account.limit,
        "verdict": judge(account.risk, account.kind.limit, account.limit > account.kind.limit.ordinary).value,
        "reduction": account.reduction,
    }


def _sources(causes: Iterable[SourceContribution]) -> list[dict[str, Any]]:
    return [{**cause._asdict(), "source": cause.source.name, "layer": cause.source.layer} for cause in causes]
