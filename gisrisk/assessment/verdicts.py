"""Holds risks against the law's limits (paragraph 4)."""

from collections.abc import Iterable

from gisrisk.assessment.results import Verdict
from gisrisk.norms.limits import Limit
from gisrisk.site.site import Site


def judge(risk: float, limit: Limit, special_process: bool) -> Verdict:
    """Returns the verdict on a risk. One that equals its limit does not exceed it.

    >>> [judge(risk, Limit(1e-8, 1e-6), True).value for risk in (1e-8, 1e-7, 2e-6)]
    ['acceptable', 'acceptable_with_measures', 'exceeded']
    """
    risk = float(f"{risk:.12g}")  # In binary, 0.1 × 1e-5 is a little over 1e-6.
    if risk <= limit.ordinary:
        return Verdict.ACCEPTABLE
    return Verdict.ACCEPTABLE_WITH_MEASURES if special_process and risk <= limit.relaxed else Verdict.EXCEEDED


def is_judged_by_mean(site: Site) -> bool:
    return site.settings.method.zone_statistic == "mean"


def judged_value(site: Site, greatest: float, mean: float) -> float:
    """Returns the potential risk by which a zone or room is judged: its greatest (paragraph 36), or its mean."""
    return mean if is_judged_by_mean(site) else greatest


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=list(Verdict).index, default=Verdict.ACCEPTABLE)
