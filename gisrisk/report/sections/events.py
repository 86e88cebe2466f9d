"""Section 3: events and their frequencies, event trees, and scenarios."""

from collections import defaultdict
from collections.abc import Iterator

from gisrisk.norms.trunk_lines import BASE_FREQUENCY
from gisrisk.report.document import Cell, Figures
from gisrisk.report.draft import Draft
from gisrisk.report.figures.trees import event_tree
from gisrisk.report.locale import NONE, ReportLocale
from gisrisk.scenarios.contents import Contents
from gisrisk.scenarios.events import Event, events_of
from gisrisk.scenarios.scenario import Scenario
from gisrisk.scenarios.sources.trunk_lines import correction_factors
from gisrisk.site.features import Source
from gisrisk.site.features.trunk_lines import TrunkLine


def write(draft: Draft) -> None:
    draft.heading(1, "events.heading")
    if not draft.assessment.scenarios:
        draft.text("events.none")
        return
    say, trees = draft.locale, _trees(draft)
    draft.heading(2, "events.frequencies")
    draft.text("events.frequencies_how")
    draft.table("events.events", _event_rows(draft, list(trees)))
    _trunk_factors(draft)
    note_unlisted(draft)

    if trees:
        draft.heading(2, "events.trees")
        draft.text("events.trees_how")
    for number, (source, event) in enumerate(trees.values(), 1):
        figure = event_tree(event, draft.site.wind.calm, say)
        draft.picture("events.tree", figure, number=number, source=source.name, event=say.event(event.name))

    draft.heading(2, "events.scenarios")
    draft.text("events.scenarios_how")
    by_fire = defaultdict(list)
    for scenario in draft.assessment.scenarios:
        by_fire[say(f"fire.{scenario.fire}")].append(scenario.frequency)
    by_fire[say("word.total")] = [scenario.frequency for scenario in draft.assessment.scenarios]
    draft.table("events.totals", ([name, say.number(len(own)), say.risk(sum(own))] for name, own in by_fire.items()))
    draft.table("events.list", _scenario_rows(draft))
    note_unlisted(draft)


def numbered(draft: Draft) -> Iterator[tuple[str, list[tuple[Figures, Scenario]]]]:
    """Each listed family's names, and its scenarios with their numbers."""
    for first, family in enumerate(draft.listed, 1):
        own = [(Figures(f"{first}.{second}"), each) for second, each in enumerate(family.scenarios, 1)]
        yield draft.names(family.sources), own


def note_unlisted(draft: Draft) -> None:
    shown, total = (sum(len(family.sources) for family in each) for each in (draft.listed, draft.findings.families))
    draft.note_cut(shown, total, "events.cut")


def _events(draft: Draft, source: Source) -> list[Event]:
    return [event for event in events_of(Contents(draft.site, source)) if event.frequency]


def _form(event: Event) -> tuple:
    """What trees that differ only in their chances share. It is empty for an event that is its own fire."""
    branches = tuple((each.ignition, each.weather, each.fire) for each in event.event_tree.tree if each.probability)
    own = event.own_tree.branches if event.own_tree else ()
    return (branches, own) if len(branches) > 1 or own else ()


def _trees(draft: Draft) -> dict[tuple, tuple[Source, Event]]:
    """An example of each form of tree, whether its source is listed or not."""
    unlike = {
        (type(family.sources[0]), *(each.fire for each in family.scenarios)): family
        for family in reversed(draft.findings.families)
    }
    trees: dict[tuple, tuple[Source, Event]] = {}
    for source in (family.sources[0] for family in (*draft.listed, *unlike.values())):
        for event in _events(draft, source):
            if form := _form(event):
                trees.setdefault(form, (source, event))
    return trees


def _event_rows(draft: Draft, forms: list[tuple]) -> Iterator[list[Cell]]:
    say = draft.locale
    for family in draft.listed:
        source = family.sources[0]
        yield [draft.names(family.sources)]
        for event in events_of(Contents(draft.site, source)):
            if not event.frequency:
                if _is_given(source, event) and event.multiplier:
                    excluded = say("events.excluded", origin=_origin(say, source, event))
                    yield [say.event(event.name), NONE, NONE, say.risk(0), excluded, *[NONE] * 4]
                continue
            factor = event.multiplier
            base = (say.risk(event.frequency / factor), say.number(factor, 4)) if factor != 1 else (NONE, NONE)
            tree = say.number(forms.index(_form(event)) + 1 if _form(event) else None)
            origin = _origin(say, source, event)
            yield [say.event(event.name), *base, say.risk(event.frequency), origin, tree, *_ignition(say, event)]


def _trunk_factors(draft: Draft) -> None:
    say = draft.locale
    rows = [
        [draft.names(family.sources), *(say.number(factor, 4) for factor in correction_factors(line)[:5])]
        for family in draft.listed
        if isinstance(line := family.sources[0], TrunkLine)
    ]
    if rows:
        draft.text("events.trunk_how", gas=say.number(BASE_FREQUENCY["gas"]), oil=say.number(BASE_FREQUENCY["oil"]))
        draft.table("events.factors", rows)


def _is_given(source: Source, event: Event) -> bool:
    """Whether its frequency is the project's own."""
    return event.name in source.own_frequencies or bool(event.own_tree and event.own_tree.frequency is not None)


def _origin(say: ReportLocale, source: Source, event: Event) -> str:
    tree = event.own_tree
    if _is_given(source, event):
        return event.reference or say("events.unsourced")
    origin = say.term("origin", "external_fire" if event.name == "external_fire" else event.origin)
    return (
        say("events.own_tree", origin=origin, reference=event.reference or say("events.unsourced")) if tree else origin
    )


def _ignition(say: ReportLocale, event: Event) -> list[Cell]:
    """The chances of table П2.1, read back from the tree."""
    tree = event.event_tree.tree
    if not any(branch.ignition for branch in tree):
        return [NONE] * 3
    immediate = sum(branch.probability for branch in tree if branch.ignition == "immediate" and not branch.is_added)
    unlit = sum(branch.probability for branch in tree if branch.ignition == "none")
    cloud = {each.fire: each.probability for each in tree if each.ignition == "delayed"}
    blast = cloud["explosion"] / (cloud["explosion"] + cloud["flash_fire"]) if "flash_fire" in cloud else None
    return [say.number(probability) for probability in (immediate, 1 - unlit / (1 - immediate), blast)]


def _scenario_rows(draft: Draft) -> Iterator[list[Cell]]:
    say = draft.locale
    for names, scenarios in numbered(draft):
        yield [names]
        for number, scenario in scenarios:
            yield [number, say.event(scenario.event), say(f"fire.{scenario.fire}"), say.risk(scenario.frequency)]
