"""Section 7: the method, its assumptions, warnings, references, and how to repeat the calculation."""

from gisrisk.diagnostics import grouped, places_text
from gisrisk.i18n import catalogue
from gisrisk.report.citations import reference
from gisrisk.report.document import Cell
from gisrisk.report.draft import Draft
from gisrisk.report.sections.hazards import cited_sources
from gisrisk.site.declaration import FieldSpec, field_specs
from gisrisk.site.settings import Method
from gisrisk.version import __version__

_MAX_PLACES = 5


def write(draft: Draft) -> None:
    say, site = draft.locale, draft.site
    method = site.settings.method
    draft.heading(1, "method.heading")
    draft.heading(2, "method.edition")
    draft.text(f"method.edition_{method.edition}")
    draft.text("method.keys_changed" if method.changed else "method.keys_usual")
    draft.table("method.keys", (_key_row(draft, spec) for spec in field_specs(Method)))

    draft.heading(2, "method.assumptions")
    draft.text("method.assumptions_how")
    subjects = _subjects(draft)
    for key in catalogue():
        group, _, name = key.partition(".")
        if group == "assumption" and name.rpartition("_")[0] in subjects:
            draft.text(key, "item")

    draft.heading(2, "method.warnings")
    _warnings(draft)

    draft.heading(2, "method.references")
    draft.text("method.references_how")
    references = [say("method.law"), say("method.order_533"), *(reference(say, each) for each in cited_sources(site))]
    references += [say("method.order_404")] if "404" in (method.edition, method.detonation_curve) else []
    references += [say("method.gost")] if "integral" in subjects else []
    references += dict.fromkeys(each.reference for each in draft.assessment.scenarios if each.reference)
    for number, text in enumerate(references, 1):
        draft.add(f"[{number}] {text}", "reference")

    draft.heading(2, "method.program")
    draft.text("method.version", version=__version__)
    draft.text("method.checksum")
    draft.add(site.inputs_sha256, "note")


def _key_row(draft: Draft, spec: FieldSpec) -> list[Cell]:
    say, method = draft.locale, draft.site.settings.method

    def shown(value: object) -> str:
        words = say("choice.by_edition") if value is None else say.term("choice", say.given(value))
        return str(words)

    default = shown(spec.default) if spec.name in method.changed else ""
    return [say.titled(spec.label), spec.name, shown(getattr(method, spec.name)), default]


def _subjects(draft: Draft) -> set[str]:
    """What the site has, by the names that its assumptions go under."""
    scenarios, rooms, method = draft.assessment.scenarios, draft.assessment.rooms, draft.site.settings.method
    subjects = {"all", *(layer for layer, features in draft.site.layers.items() if features)}
    subjects |= {
        name for each in scenarios for name in ("outdoors", each.outcome, each.fire, each.event, *each.quantities)
    }
    subjects |= {fire.blocking_method for each in rooms for fire in each.indoors.exposures}
    if any(each.zone.during_loading for each in draft.assessment.zones):
        subjects.add("loading")
    if subjects & {"tanks", "equipment"}:
        subjects.add("stock")
    if subjects & {"pipes", "equipment", "trunk_lines"}:
        subjects.add("flow")
    if subjects & {"pool_fire", "tank_fire"}:
        subjects.add("flame")
    if "explosion" in subjects and (method.detonation_curve or method.edition) == "533":
        subjects.add("printed_curve")
    if "overtopping" in subjects and method.overtopping == "curve":
        subjects.add("curve")
    return subjects


def _warnings(draft: Draft) -> None:
    """Those that differ only in their place are given once."""
    say, places = draft.locale, grouped(draft.assessment.warnings)
    draft.text("method.warnings_how" if places else "method.no_warnings")
    for problem, own in places.items():
        shown = draft.first(own, _MAX_PLACES)
        where = say(places_text(shown))
        if len(shown) < len(own):
            where = say("word.more", names=where, count=len(own) - len(shown))
        draft.add(f"{where}: {say(problem)}" if where else say(problem), "item")
