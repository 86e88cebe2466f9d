"""Says in the terminal what causes each risk that is not plainly acceptable."""

import math
from typing import Any

from gisrisk.cli.console import console, per_year

_SOURCES_NAMED, _MIN_SHARE = 4, 0.005
_LIMITS = {"off_site": "limit off the site", "worker": "limit for workers", "societal": "societal limit"}


def print_excesses(excesses: list[dict[str, Any]]) -> None:
    for each in excesses:
        more = f", the worst of {each['count']}" if each["count"] > 1 else ""
        console().print(
            f"The {_LIMITS[each['limit_kind']]}, {per_year(each['limit'])}, is exceeded{_where(each)}{more}. "
            f"The risk must fall {_rounded_up(each['reduction'])} times.\n{_caused_by(each['sources'])}"
        )


def print_relaxed(accounts: list[dict[str, Any]], excesses: list[dict[str, Any]]) -> None:
    """The worst risk under each limit that is met only in its relaxed form. `accounts` run from the worst down."""
    told = {each["limit_kind"] for each in excesses}
    for each in accounts:
        if each["verdict"] == "acceptable_with_measures" and each["limit_kind"] not in told:
            told.add(each["limit_kind"])
            console().print(
                f"Only the relaxed {_LIMITS[each['limit_kind']]}, {per_year(each['limit'])}, is met{_where(each)}, "
                f"so measures are required.\n{_caused_by(each['sources'])}"
            )


def _where(account: dict[str, Any]) -> str:
    return f' for {account["subject"]} "{account["name"]}"' if account["subject"] != "society" else ""


def _caused_by(sources: list[dict[str, Any]]) -> str:
    main = [cause for cause in sources[:_SOURCES_NAMED] if cause["share"] >= _MIN_SHARE] or sources[:1]
    named = [f"{cause['source']} {cause['share']:.0%}" for cause in main]
    if (rest := 1 - sum(cause["share"] for cause in main)) >= _MIN_SHARE:
        named.append(f"others {rest:.0%}")
    return f"  Caused by: {', '.join(named)}."


def _rounded_up(factor: float) -> str:
    """So that the reduction as printed is enough.

    >>> _rounded_up(1.003), _rounded_up(12.31), _rounded_up(4567.2)
    ('1.01', '12.4', '4,570')
    """
    step = 10.0 ** (math.floor(math.log10(factor)) - 2)
    return f"{math.ceil(factor / step) * step:,.10g}"
