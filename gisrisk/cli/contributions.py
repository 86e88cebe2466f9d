"""Prints which sources contribute to each risk that is above its ordinary limit."""

import math
from typing import Any

from gisrisk.cli.console import console
from gisrisk.cli.language import say

_MAX_SOURCES, _MIN_SHARE = 4, 0.005


def print_excesses(excesses: list[dict[str, Any]]) -> None:
    """Prints each exceeded limit, and how many times the risk must fall to meet it."""
    for each in excesses:
        worst = say("cli.contributions.worst", count=each["count"]) if each["count"] > 1 else ""
        _print_risk("cli.contributions.exceeded", each, worst=worst, times=_rounded_up(each["reduction"]))


def print_relaxed(risks: list[dict[str, Any]], excesses: list[dict[str, Any]]) -> None:
    """Prints the worst risk under each limit that is met only in its relaxed form. `risks` run from the worst down."""
    printed = {each["limit_kind"] for each in excesses}
    for each in risks:
        if each["verdict"] == "acceptable_with_measures" and each["limit_kind"] not in printed:
            printed.add(each["limit_kind"])
            _print_risk("cli.contributions.relaxed", each)


def _print_risk(key: str, risk: dict[str, Any], **values: Any) -> None:
    kind, where = say(f"cli.contributions.{risk['limit_kind']}"), ""
    if risk["subject"] != "society":
        where = say("cli.contributions.where", subject=say(f"cli.subject.{risk['subject']}"), name=risk["name"])
    console().print(say(key, kind=kind, limit=risk["limit"], where=where, **values))

    main = [each for each in risk["sources"][:_MAX_SOURCES] if each["share"] >= _MIN_SHARE] or risk["sources"][:1]
    shares = [(each["source"], each["share"]) for each in main]
    if (rest := 1 - sum(each["share"] for each in main)) >= _MIN_SHARE:
        shares.append((say("cli.contributions.others"), rest))
    named = [say("cli.contributions.share", name=name, share=share) for name, share in shares]
    console().print(f"  {say('cli.contributions.caused_by', sources=named)}")


def _rounded_up(factor: float) -> float:
    """Rounds a factor up to three figures, so that the reduction as printed is enough.

    >>> _rounded_up(1.003), _rounded_up(12.31), _rounded_up(4567.2)
    (1.01, 12.4, 4570.0)
    """
    step = 10.0 ** (math.floor(math.log10(factor)) - 2)
    return float(f"{math.ceil(factor / step) * step:.10g}")
