"""The outcomes as a document for scripts, and as tables for people."""

import math
import platform
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from html import escape
from typing import Any

from gisrisk.site.declaration import Label
from gisrisk.verification.cases import CaseResult
from gisrisk.verification.checks import Check
from gisrisk.version import __version__
from gisrisk.writers.wording import Lang, decimal, say

Document = Mapping[str, Any]

_HEADINGS = (
    Label("quantity", "величина"),
    Label("reference", "эталон"),
    Label("ours", "расчёт"),
    Label("deviation", "отклонение"),
    Label("tolerance", "допуск"),
    Label("remark", "примечание"),
)
_TITLE = Label("Verification of gisrisk {}", "Верификация gisrisk {}")
_LAST_DIGIT, _EXACT = Label("last digit", "последний знак"), Label("exact", "точно")
_MISTAKE = Label("The source has {}, a mistake.", "В источнике ошибочно {}.")
_FAILED = Label("OUT OF TOLERANCE.", "ВНЕ ДОПУСКА.")
_STOPPED = Label("The case could not be finished: {}", "Пример не удалось досчитать: {}")
_ALL_PASSED = Label("All {count} figures are within tolerance.", "Все значения ({count}) в пределах допуска.")
_SOME_FAILED = Label(
    "FAILED. Out of tolerance: {failed} of {count}. Unfinished cases: {stopped}.",
    "ПРОВЕРКА НЕ ПРОЙДЕНА. Вне допуска: {failed} из {count}. Недосчитанных примеров: {stopped}.",
)
_UNITS = Label("Risks and frequencies are per year.", "Риски и частоты даны в 1/год.")
_STYLE = (
    "body{font:15px sans-serif;max-width:75em;margin:2em auto;padding:0 1em}table{border-collapse:collapse;width:100%}"
    "td,th{border-bottom:1px solid #ccc;padding:.2em .6em;text-align:left}th:first-child{width:42%}"
    "tr>:nth-child(n+2):nth-child(-n+5){text-align:right;white-space:nowrap}"
)


def document(outcomes: Sequence[CaseResult], lang: Lang) -> dict[str, Any]:
    checks = [check for outcome in outcomes for check in outcome.checks]
    passed, stopped = all(each.passed for each in outcomes), sum(bool(each.error) for each in outcomes)
    counts = {"count": len(checks), "failed": sum(not check.passed for check in checks), "stopped": stopped}
    return {
        "version": __version__,
        "platform": f"Python {platform.python_version()}, {platform.system()} {platform.machine()}",
        "passed": passed,
        "conclusion": say(_ALL_PASSED if passed else _SOME_FAILED, lang).format(**counts),
        "headings": [say(heading, lang) for heading in _HEADINGS],
        "cases": [
            {
                "key": case.key,
                "title": say(case.title, lang),
                "source": say(case.source, lang),
                "error": error and say(_STOPPED, lang).format(error),
                "checks": [_check(check, lang) for check in found],
            }
            for case, found, error in outcomes
        ],
    }


def _check(check: Check, lang: Lang) -> dict[str, Any]:
    is_finite = math.isfinite(check.ours)
    remarks = (
        "" if check.passed else say(_FAILED, lang),
        check.misprint and say(_MISTAKE, lang).format(decimal(check.misprint, lang)),
        say(check.note, lang) if check.note else "",
    )
    figures = check.expected, _ours(check), _deviation(check), _tolerance(check, lang)
    return {
        "quantity": say(check.quantity, lang),
        "published": float(check.misprint or check.expected),
        "is_mistake": bool(check.misprint),
        "expected": float(check.expected),
        "ours": float(check.ours) if is_finite else None,
        "deviation": check.deviation if is_finite else None,
        "bounds": list(check.bounds),
        "passed": check.passed,
        "row": [say(check.quantity, lang), *(decimal(each, lang) for each in figures), " ".join(filter(None, remarks))],
    }


def _is_rough(check: Check) -> bool:
    return check.up_to is not None or (check.relative or 0) > 0.005


def _ours(check: Check) -> str:
    """In the figure's own notation, with a digit more unless the tolerance is far wider than that."""
    _, digits, exponent = Decimal(check.expected).as_tuple()
    more = not _is_rough(check)
    if "e" in check.expected:
        return f"{check.ours:.{len(digits) - 1 + more}e}".replace("e-0", "e-").replace("e+0", "e")
    return f"{check.ours:.{more - int(exponent)}f}" if float(check.expected) else f"{check.ours:.3g}"


def _deviation(check: Check) -> str:
    percent = f"{100 * check.deviation:+.{1 if _is_rough(check) else 2}f}"
    return f"{percent if float(percent) else 0} %"


def _tolerance(check: Check, lang: Lang) -> str:
    if check.up_to is not None:
        low, high = (100 * (bound / float(check.expected) - 1) for bound in check.bounds)
        return f"{low:.0f} … +{high:.0f} %"
    if check.relative is not None:
        return f"±{100 * check.relative:g} %" if check.relative else say(_EXACT, lang)
    return say(_LAST_DIGIT, lang) if check.absolute is None else f"±{check.absolute:g}"


def markdown_table(found: Document, case: Document) -> str:
    rows = (found["headings"], *(check["row"] for check in case["checks"]))
    lines = [f"| {' | '.join(row)} |".replace("*", r"\*") for row in rows]
    return "\n".join([lines[0], "|---|--:|--:|--:|--:|---|", *lines[1:]])


def as_markdown(found: Document, lang: Lang) -> str:
    parts = [f"# {say(_TITLE, lang).format(found['version'])}", *_preamble(found, lang)]
    for case in found["cases"]:
        parts += [f"## {case['title']}", f"{case['source']} {case['error']}".strip(), markdown_table(found, case)]
    return "\n\n".join(parts) + "\n"


def as_html(found: Document, lang: Lang) -> str:
    def tagged(tag: str, *texts: str) -> str:
        return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)

    title = say(_TITLE, lang).format(found["version"])
    parts = [
        f'<!DOCTYPE html><html lang="{lang}"><meta charset="utf-8">{tagged("title", title)}<style>{_STYLE}</style>',
        tagged("h1", title) + tagged("p", *_preamble(found, lang)),
    ]
    for case in found["cases"]:
        parts += [
            tagged("h2", case["title"]) + tagged("p", f"{case['source']} {case['error']}"),
            f"<table><thead><tr>{tagged('th', *found['headings'])}</tr></thead>",
            *(f"<tr>{tagged('td', *check['row'])}</tr>" for check in case["checks"]),
            "</table>",
        ]
    return "\n".join([*parts, "</html>\n"])


def _preamble(found: Document, lang: Lang) -> Iterator[str]:
    yield found["conclusion"]
    yield f"{found['platform']}. {say(_UNITS, lang)}"
