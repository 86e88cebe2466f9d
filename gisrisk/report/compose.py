"""Puts the sections together."""

from gisrisk.report.document import Document
from gisrisk.report.draft import Draft
from gisrisk.report.findings import Findings
from gisrisk.report.locale import ReportLocale
from gisrisk.report.sections import events, fields, hazards, method, risks, verdicts
from gisrisk.version import __version__
from gisrisk.writers.wording import Lang

_SECTIONS = (verdicts.result, hazards.write, events.write, fields.write, risks.write, verdicts.conclusion, method.write)


def compose(findings: Findings, lang: Lang, is_full: bool = False) -> Document:
    say, settings = ReportLocale(lang), findings.assessment.site.settings
    draft = Draft(findings, say, is_full)
    for section in _SECTIONS:
        section(draft)
    address = [say("cover.address", address=settings.address)] if settings.address else []
    return Document(
        lang=lang,
        title=say("cover.title"),
        facility=settings.facility or settings.name or say("cover.unnamed"),
        cover=[*address, say(f"cover.edition_{settings.method.edition}")],
        imprint=say("cover.imprint", version=__version__),
        contents_title=say("cover.contents"),
        blocks=draft.blocks,
    )
