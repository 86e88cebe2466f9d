"""From a site to its scenarios: every source's events, through their trees, to footprints."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import shapely

from gisrisk.diagnostics import InputError, Problem, suggest, warning
from gisrisk.footprints.footprint import Footprint
from gisrisk.footprints.shape import segments
from gisrisk.footprints.surroundings import BarrierGroup, Surroundings, WindCase
from gisrisk.scenarios.contents import Contents
from gisrisk.scenarios.events import Event, events_of, place_of
from gisrisk.scenarios.scenario import Scenario
from gisrisk.site.declaration import fold
from gisrisk.site.features import Barrier, Source
from gisrisk.site.site import Site

# A lower share of calms is likelier a fraction typed for a percentage, or a table that leaves calms out.
_RAREST_CALM = 0.01


def build_scenarios(site: Site) -> tuple[tuple[Scenario, ...], list[Problem]]:
    """The scenarios of the site's sources, and what is wrong with them. If there are errors, scenarios are missing."""
    scenarios: list[Scenario] = []
    problems: list[Problem] = []
    users: dict[int, list[Source]] = defaultdict(list)
    for source in site.sources:
        contents, can_burn = Contents(site, source, problems), False
        try:
            for event in events_of(contents):
                users[id(event.own_tree)].append(source)
                scenarios.extend(_scenarios(event, contents, problems))
                can_burn |= any(event.frequency * branch.probability for branch in event.event_tree.tree if branch.fire)
        except InputError as error:
            problems.extend(error.problems)
            continue
        if not can_burn:
            contents.warn("", "No fire of this source is counted.", "Check its uptime, frequencies and trees.")
    if not any(problem.is_error for problem in (*site.problems, *problems)):
        problems.extend(_tree_faults(site, users))
    return tuple(scenarios), list(dict.fromkeys(problems))


def _scenarios(event: Event, contents: Contents, problems: list[Problem]) -> Iterator[Scenario]:
    """One for each fire of the event's tree: branches that end alike are summed."""
    calm, fires = contents.site.wind.calm, event.event_tree.fires
    if calm < _RAREST_CALM and any(each.weather == "calm" and each.fire for each in event.event_tree.tree):
        message = f"Calm is only {100 * calm:.2g} % of the year. A pool's vapour makes a cloud in calm alone, "
        hint = "Give the share of calms in per cent, counting winds under 1 m/s among them."
        where = contents.site.where.at("climate.calm_pct")
        problems.append(warning(where, f"{message}so its explosions and flash fires may be understated.", hint))
    shares: dict[str, float] = defaultdict(float)
    in_wind: dict[str, float] = defaultdict(float)
    for branch in event.event_tree.tree:
        if branch.fire and branch.share(calm) * event.frequency > 0:
            shares[branch.fire] += branch.share(calm)
            in_wind[branch.fire] += 0 if branch.weather == "calm" else branch.probability * (1 - calm)
    for name, share in shares.items():
        try:
            if name not in fires:
                known = (*fires, "jet_fire", "none")
                hint = f"{suggest(name, known)} Name one of: {', '.join(known)}.".lstrip()
                raise contents.refuse("", f'Its tree can\'t end in "{name}".', hint)
            fire = fires[name]()
        except InputError as error:
            problems.extend(_citing_tree(problem, event, contents.site) for problem in error.problems)
            continue
        footprint, frequency = Footprint(fire.places, in_wind[name] / share, fire.sector_deg), event.frequency * share
        yield Scenario(
            contents.source, event.name, fire.outcome, frequency, footprint, fire.quantities, name, event.reference
        )


def _citing_tree(problem: Problem, event: Event, site: Site) -> Problem:
    if event.own_tree is None or problem.where.field:
        return problem
    return replace(problem, hint=f'{problem.hint} See "{event.name}" in {place_of(site, event.own_tree)}.')


def _tree_faults(site: Site, users: Mapping[int, list[Source]]) -> Iterator[Problem]:
    """A tree that misses its source would leave the user trusting a change that was never made."""
    names = {fold(source.name): source.name for source in site.sources}
    for tree in site.settings.trees:
        where = place_of(site, tree)
        unknown = [name for name in tree.sources if fold(name) not in names]
        for name in unknown:
            yield Problem(where, f'There is no source "{name}".', suggest(name, names.values()) or "Check its name.")
        if id(tree) not in users and not unknown:
            message = f'The tree for "{tree.event}" applies to no source, or a later one takes its place.'
            yield Problem(where, message, "Check the event's name; a new one needs `like`. Or remove the tree.")
        if tree.frequency and len({"line" in source.geometry_kinds for source in users.get(id(tree), ())}) > 1:
            message = (
                f'One frequency of "{tree.event}" would count per metre for lines, and per item for other sources.'
            )
            yield Problem(where, message, "Give each kind its own tree, and name its `sources`.")


def build_surroundings(site: Site) -> Surroundings:
    """The rose turned to the grid, and from where the wind comes to where it goes; and the barriers."""
    rose = site.wind
    wind_cases = tuple(
        WindCase((wind.from_deg + 180 + site.true_north_deg) % 360, wind.speed_ms, wind.share / (1 - rose.calm))
        for wind in rose.winds
        if wind.share > 0
    )
    # Like barriers are one screen, so that a wall hides the same however it is cut into features.
    alike = defaultdict(list)
    for barrier in site.features(Barrier):
        alike[barrier.reliability, barrier.height_m, barrier.transmittance].append(segments(barrier.geometry))
    barriers = tuple(
        BarrierGroup(*traits, _distinct(np.vstack(paths))) for traits, paths in sorted(alike.items(), reverse=True)
    )
    return Surroundings(wind_cases, rose.sector_deg, barriers)


def _distinct(path: np.ndarray) -> np.ndarray:
    """Without the parts that were drawn twice, and the joints within a straight wall."""
    merged = shapely.line_merge(shapely.union_all(shapely.linestrings(path.reshape(-1, 2, 2))))
    return segments(shapely.simplify(merged, 1e-3))
