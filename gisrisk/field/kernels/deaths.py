"""How many people each fire kills, for each place of its leak and each direction of its wind or jet."""

import math
from typing import NamedTuple

import numpy as np

from gisrisk.field.kernels.bounds import point_source_bounds
from gisrisk.field.kernels.geometry import bearing, norm, signed_distance
from gisrisk.field.kernels.jit import entry, inlined, kernel
from gisrisk.field.kernels.layout import Model
from gisrisk.field.kernels.lookup import covers_at, locate, probability_in_wind
from gisrisk.footprints.shape import ON_OUTLINE_M
from gisrisk.footprints.surroundings import TILT_HALF_ANGLE_DEG

BRANCHING = 4
BEARINGS = 720

# A stretch's leaks are this many to the size of its fire, and finer where the chance of a disaster changes.
_LEAKS_PER_SCALE = 12
_FINER = 16
# A group of people counts as standing at its centre if the chance of death falls across it by less than this, and it
# is seen within this angle where direction matters; or if that can miscount no more than a few deaths in a thousand.
_EVEN_ENOUGH, _NARROW_RAD = 1.4, 0.03
_FEW_DEATHS, _NO_DEATHS = 4e-3, 1e-4
# Safely less than one death.
_NOBODY = 0.9


class Crowd(NamedTuple):
    """A tree of groups of people. The first `singles` are points; the last is everyone."""

    x: np.ndarray
    y: np.ndarray
    radius: np.ndarray
    people: np.ndarray
    first_child: np.ndarray
    end_child: np.ndarray
    singles: int


class Tally(NamedTuple):
    """One thread's sums and working memory. `by_deaths[n]` is the frequency of n deaths, or more but not n + 1.

    `winds[speed, bearing]` is the share of the windy time in which the wind blows so; speed 0 is unused.
    """

    disaster: int
    by_deaths: np.ndarray
    winds: np.ndarray
    by_bearing: np.ndarray
    stack: np.ndarray

    @classmethod
    def empty(cls, disaster: int, people: float, winds: np.ndarray) -> "Tally":
        return cls(disaster, np.zeros(int(people) + 2), winds, np.zeros_like(winds), np.empty(32 * BRANCHING, np.int64))


@entry
def tally_deaths(model: Model, crowd: Crowd, first: int, tally: Tally, disasters: np.ndarray) -> None:
    """Tallies the terms from `first` on, and gives each one's chance of killing `tally.disaster` people or more."""
    for index in range(first, first + len(disasters)):
        term = model.terms[index]
        if not _may_kill(model, crowd, tally.stack, index):
            tally.by_deaths[0] += term.frequency
        elif term.length == 0:
            disasters[index - first], _ = _tally_leak(model, crowd, tally, index, 0.0, term.frequency)
        else:
            disasters[index - first] = _tally_line_source(model, crowd, tally, index)


@kernel
def _may_kill(model: Model, crowd: Crowd, stack: np.ndarray, index: int) -> bool:
    """Whether a fire could kill one person, in any wind and wherever on a stretch it starts."""
    term = model.terms[index]
    half, most, height = term.length / 2, 0.0, 1
    stack[0] = len(crowd.x) - 1
    while height and most < _NOBODY:
        height -= 1
        group = stack[height]
        x, y = crowd.x[group] - half * term.ux, crowd.y[group] - half * term.uy
        high = point_source_bounds(model, index, x, y, crowd.radius[group] + half)[1]
        # The bound is a mean over a jet's directions, but one of them may kill everyone within its length.
        deaths = crowd.people[group] * (1.0 if 0 < term.sector <= high else high)
        if deaths < 0.03 or group < crowd.singles or crowd.radius[group] < half / 2:
            most += deaths
        else:
            height = _push_children(crowd, group, stack, height)
    return most >= _NOBODY


@inlined
def _push_children(crowd: Crowd, group: int, stack: np.ndarray, height: int) -> int:
    for child in range(crowd.first_child[group], crowd.end_child[group]):
        stack[height] = child
        height += 1
    return height


@kernel
def _tally_line_source(model: Model, crowd: Crowd, tally: Tally, index: int) -> float:
    term = model.terms[index]
    scale = max(model.lethals[index].margin, model.profiles[term.profile].scale / 2 if term.profile >= 0 else 0.0)
    steps = math.ceil(term.length * _LEAKS_PER_SCALE / max(scale, 1.0))
    step, disasters = term.length / steps, 0.0
    before, was_harmless = _tally_leak(model, crowd, tally, index, 0.0, 0.0)
    for end in range(1, steps + 1):
        after, is_harmless = _tally_leak(model, crowd, tally, index, end * step, 0.0)
        if is_harmless and was_harmless:
            tally.by_deaths[0] += term.frequency / steps
        else:
            leaks = _FINER if abs(after - before) > 0.2 * max(after, before) else 1
            for leak in range(leaks):
                slid, share = (end - (leak + 0.5) / leaks) * step, 1 / steps / leaks
                disasters += share * _tally_leak(model, crowd, tally, index, slid, share * term.frequency)[0]
        before, was_harmless = after, is_harmless
    return disasters


@kernel
def _tally_leak(
    model: Model, crowd: Crowd, tally: Tally, index: int, slid: float, frequency: float
) -> tuple[float, bool]:
    """Turns the wind, or the jet, through every bearing. Gives the chance of a disaster, and whether nobody dies."""
    term, by_bearing = model.terms[index], tally.by_bearing
    deaths, is_directed = _count(model, crowd, index, slid * term.ux, slid * term.uy, by_bearing, tally.stack)
    if not is_directed:
        return _add(tally, deaths, frequency, 1.0), deaths < _NOBODY
    windy, most = term.windy, deaths
    disasters = _add(tally, deaths, frequency, 1 - windy) if windy > 0 else 0.0
    half = round(BEARINGS * (TILT_HALF_ANGLE_DEG / 360 if windy > 0 else term.sector / 2))
    for speed in range(1, len(by_bearing)) if windy > 0 else range(1):
        swept = deaths
        for column in range(-half, half):
            swept += by_bearing[speed, column]
        for aim in range(BEARINGS):
            share = windy * tally.winds[speed, aim] if windy > 0 else 1 / BEARINGS
            if share > 0:
                disasters, most = disasters + _add(tally, swept, frequency, share), max(most, swept)
            swept += by_bearing[speed, (aim + half) % BEARINGS] - by_bearing[speed, aim - half]
        for column in range(BEARINGS):
            by_bearing[speed, column] = 0.0
    return disasters, most < _NOBODY


@inlined
def _count(
    model: Model, crowd: Crowd, index: int, east: float, north: float, by_bearing: np.ndarray, stack: np.ndarray
) -> tuple[float, bool]:
    """Deaths with no wind and the jet aimed away, and whether `by_bearing` gained what those would add."""
    term, origin = model.terms[index], model.origins[index]
    deaths, is_directed, height = 0.0, False, 1
    stack[0] = len(crowd.x) - 1
    while height:
        height -= 1
        group = stack[height]
        x, y, people = crowd.x[group] - east, crowd.y[group] - north, crowd.people[group]
        if group >= crowd.singles:
            radius = crowd.radius[group] + 2 * ON_OUTLINE_M
            _, high, fall, rough = point_source_bounds(model, index, x, y, radius)
            if high * people < _NO_DEATHS:
                continue
            is_aimed = term.windy > 0 or (0 < term.sector <= high and term.sector < 1)
            is_wide = is_aimed and 2 * radius > _NARROW_RAD * norm(x - origin.x, y - origin.y)
            if high * people > _FEW_DEATHS and (fall > _EVEN_ENOUGH or is_wide or rough * people > _FEW_DEATHS):
                height = _push_children(crowd, group, stack, height)
                continue

        is_engulfed = term.sector > 0 and signed_distance(model.edges, model.lethals[index], x, y) <= ON_OUTLINE_M
        if is_engulfed and term.sector == 1:
            deaths += people
            continue
        column = int((bearing(x - origin.x, y - origin.y) / (2 * math.pi) + 1) * BEARINGS) % BEARINGS
        upright = 0.0
        if term.profile >= 0:
            distance = signed_distance(model.edges, origin, x, y)
            parabola, through = locate(model, term.profile, distance)
            covers = covers_at(model, index, distance, crowd.x[group], crowd.y[group], x - origin.x, y - origin.y)
            upright = probability_in_wind(model, term.profile, 0, parabola, through, covers)
            for speed in range(1, len(by_bearing) if term.windy > 0 else 0):
                tilted = probability_in_wind(model, term.profile, speed, parabola, through, covers)
                by_bearing[speed, column] += people * (tilted - upright)
        deaths += people * upright
        by_bearing[0, column] += people * (1 - upright) * is_engulfed
        is_directed |= is_engulfed or term.windy > 0
    return deaths, is_directed


@inlined
def _add(tally: Tally, deaths: float, frequency: float, share: float) -> float:
    """Gives `share` if that is a disaster."""
    # Ten people who all die must count as ten, though their shares were summed with rounding.
    whole = min(int(deaths + 1e-7), len(tally.by_deaths) - 1)
    tally.by_deaths[whole] += frequency * share
    return share * (whole >= tally.disaster)
