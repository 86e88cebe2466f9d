"""Writes the results of verification as JSON data for scripts, and as tables for people."""

import math
import platform
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from html import escape
from typing import Any

from gisrisk.i18n import Lang, Locale
from gisrisk.verification.cases import CaseResult
from gisrisk.verification.checks import Check, phrase
from gisrisk.version import __version__

Document = Mapping[str, Any]

_HEADINGS = ("quantity", "reference", "ours", "deviation", "tolerance", "remark")
_STYLE = (
    "body{font:15px sans-serif;max-width:75em;margin:2em auto;padding:0 1em}table{border-collapse:collapse;width:100%}"
    "td,th{border-bottom:1px solid #ccc;padding:.2em .6em;text-align:left}th:first-child{width:42%}"
    "tr>:nth-child(n+2):nth-child(-n+5){text-align:right;white-space:nowrap}"
)


def document(results: Sequence[CaseResult], lang: Lang) -> dict[str, Any]:
    locale = Locale(lang)
    checks = [check for result in results for check in result.checks]
    passed, stopped = all(each.passed for each in results), sum(bool(each.error) for each in results)
    counts = {"count": len(checks), "failed": sum(not check.passed for check in checks), "stopped": stopped}
    return {
        "version": __version__,
        "platform": f"Python {platform.python_version()}, {platform.system()} {platform.machine()}",
        "passed": passed,
        "conclusion": locale("verification.table.all_passed" if passed else "verification.table.some_failed", **counts),
        "headings": [locale(f"verification.table.{heading}") for heading in _HEADINGS],
        "cases": [
            {
                "key": case.key,
                "title": locale(f"verification.title.{case.key}"),
                "source": locale(f"verification.source.{case.key}"),
                "error": error and locale("verification.table.stopped", reason=error),
                "checks": [_check(check, locale) for check in found],
            }
            for case, found, error in results
        ],
    }


def _check(check: Check, locale: Locale) -> dict[str, Any]:
    is_finite = math.isfinite(check.ours)
    remarks = (
        "" if check.passed else locale("verification.table.failed"),
        check.misprint and locale("verification.table.mistake", figure=locale.decimal(check.misprint)),
        check.note and locale(phrase(check.note)),
    )
    figures = check.expected, _ours(check), _deviation(check), _tolerance(check, locale)
    return {
        "quantity": locale.show(check.quantity),
        "published": float(check.misprint or check.expected),
        "is_mistake": bool(check.misprint),
        "expected": float(check.expected),
        "ours": float(check.ours) if is_finite else None,
        "deviation": check.deviation if is_finite else None,
        "bounds": list(check.bounds),
        "passed": check.passed,
        "row": [locale.show(check.quantity), *map(locale.decimal, figures), " ".join(filter(None, remarks))],
    }


def _is_rough(check: Check) -> bool:
    return check.up_to is not None or (check.relative or 0) > 0.005


def _ours(check: Check) -> str:
    """Writes our value in the figure's notation, with one digit more unless the tolerance is wide."""
    _, digits, exponent = Decimal(check.expected).as_tuple()
    more = not _is_rough(check)
    if "e" in check.expected:
        return f"{check.ours:.{len(digits) - 1 + more}e}".replace("e-0", "e-").replace("e+0", "e")
    return f"{check.ours:.{more - int(exponent)}f}" if float(check.expected) else f"{check.ours:.3g}"


def _deviation(check: Check) -> str:
    percent = f"{100 * check.deviation:+.{1 if _is_rough(check) else 2}f}"
    return f"{percent if float(percent) else 0} %"


def _tolerance(check: Check, locale: Locale) -> str:
    if check.up_to is not None:
        low, high = (100 * (bound / float(check.expected) - 1) for bound in check.bounds)
        return f"{low:.0f} … +{high:.0f} %"
    if check.relative is not None:
        return f"±{100 * check.relative:g} %" if check.relative else locale("verification.table.exact")
    return locale("verification.table.last_digit") if check.absolute is None else f"±{check.absolute:g}"


def markdown_table(found: Document, case: Document) -> str:
    rows = (found["headings"], *(check["row"] for check in case["checks"]))
    lines = [f"| {' | '.join(row)} |".replace("*", r"\*") for row in rows]
    return "\n".join([lines[0], "|---|--:|--:|--:|--:|---|", *lines[1:]])


def as_markdown(found: Document, lang: Lang) -> str:
    title, *preamble = _front(found, lang)
    parts = [f"# {title}", *preamble]
    for case in found["cases"]:
        parts += [f"## {case['title']}", f"{case['source']} {case['error']}".strip(), markdown_table(found, case)]
    return "\n\n".join(parts) + "\n"


def as_html(found: Document, lang: Lang) -> str:
    def tagged(tag: str, *texts: str) -> str:
        return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)

    title, *preamble = _front(found, lang)
    parts = [
        f'<!DOCTYPE html><html lang="{lang}"><meta charset="utf-8">{tagged("title", title)}<style>{_STYLE}</style>',
        tagged("h1", title) + tagged("p", *preamble),
    ]
    for case in found["cases"]:
        parts += [
            tagged("h2", case["title"]) + tagged("p", f"{case['source']} {case['error']}"),
            f"<table><thead><tr>{tagged('th', *found['headings'])}</tr></thead>",
            *(f"<tr>{tagged('td', *check['row'])}</tr>" for check in case["checks"]),
            "</table>",
        ]
    return "\n".join([*parts, "</html>\n"])


def _front(found: Document, lang: Lang) -> Iterator[str]:
    yield Locale(lang)("verification.table.title", version=found["version"])
    yield found["conclusion"]
    yield Locale(lang)("verification.table.units", platform=found["platform"])
