"""Terms that give the same risk as the original ones, and are quicker to sum."""

from collections.abc import Sequence

import numpy as np

from gisrisk.field.tables import Table
from gisrisk.field.terms import Terms
from gisrisk.footprints.shape import FloatArray

_MAX_CHAIN, _MIN_CHAIN = 41, 5


def with_equivalent_terms(
    originals: Terms, tables: Sequence[Table], is_shielded: np.ndarray
) -> tuple[Terms, np.ndarray]:
    """Returns the original terms followed by the new ones, and the indices of those to sum, in order."""
    in_chains, chains = _chains(originals)
    was_split, halves = _split_line_sources(originals, tables, is_shielded)
    terms = Terms.joined(originals, chains, halves)
    summands = np.flatnonzero(np.append(~in_chains & ~was_split, np.ones(len(chains.terms) + len(halves.terms), bool)))
    # Cheap terms come first: the more risk is known at a point, the less exact the costly ones need to be.
    chosen = terms.terms[summands]
    is_costly = ((chosen["length"] > 0) | (chosen["end_member"] > 0)) & (chosen["profile"] >= 0)
    return terms, summands[np.lexsort((-chosen["frequency"] * is_costly, is_costly))].astype(np.int32)


def _chains(originals: Terms) -> tuple[np.ndarray, Terms]:
    """Joins point sources that follow one another closely, as the leaks of a pipe in a bund do, into chains.

    Returns which of the original terms are in a chain, and a term for each chain.
    """
    terms, discs = originals.terms, (_discs(originals.lethals), _discs(originals.origins))
    step_m = np.abs(np.diff(discs[0][0])) + np.abs(np.diff(discs[0][1]))
    follows = (step_m < 0.1 * discs[0][1][1:]) & (terms["length"][1:] == 0) & (terms["sector"][1:] > 0)
    for name in ("profile", "sector", "windy", "frequency"):
        follows &= np.isclose(terms[name][1:], terms[name][:-1], rtol=1e-9, atol=0)
    runs = np.flatnonzero(np.diff(np.concatenate([[0], follows, [0]]))).reshape(-1, 2) + np.array([0, 1])
    cuts = [np.linspace(first, end, -((first - end) // _MAX_CHAIN) + 1).astype(int) for first, end in runs]
    spans = np.concatenate([np.empty((0, 2), int), *(np.column_stack([cut[:-1], cut[1:]]) for cut in cuts)])
    first, end = spans[np.diff(spans)[:, 0] >= _MIN_CHAIN].T

    middle, members = (first + end) // 2, np.minimum(first[:, None] + np.arange(_MAX_CHAIN), end[:, None] - 1)
    chains, in_chains = originals.take(middle), np.zeros(len(terms), bool)
    in_chains[members] = True
    chains.terms["frequency"] *= end - first
    chains.terms["first_member"], chains.terms["end_member"], chains.terms["lethal_is_origin"] = first, end, False
    curvature_m = step_m[1:] ** 2 / (discs[0][1][1:-1] + 1e-9) + sum(np.abs(np.diff(each, 2)) for each in discs[0])
    chains.terms["curvature"] = curvature_m[np.minimum(members, end[:, None] - 3)].max(axis=1)
    for slack, shapes, own, (centres, radii_m) in zip(
        ("lethal_slack", "origin_slack"), chains[1:], originals[1:], discs, strict=True
    ):
        apart_m = np.abs(centres[members] - centres[middle, None])
        shapes[:] = 0
        shapes["x"], shapes["y"] = centres[middle].real, centres[middle].imag
        shapes["margin"] = (radii_m[members] + apart_m).max(axis=1)
        chains.terms[slack] = shapes["margin"] - (own["margin"][members] - apart_m).min(axis=1)
    return in_chains, chains


def _discs(shapes: np.ndarray) -> tuple[np.ndarray, FloatArray]:
    """Returns the centre x + iy and the radius of a disc that holds each shape. An uncut polygon has radius NaN."""
    is_cut = shapes["cut_radius"] > 0
    centres = np.where(is_cut, shapes["cut_x"] + 1j * shapes["cut_y"], shapes["x"] + 1j * shapes["y"])
    is_polygon = ~is_cut & (shapes["first_edge"] < shapes["end_edge"])
    return centres, np.where(is_polygon, np.nan, shapes["margin"] + shapes["cut_radius"])


def _split_line_sources(originals: Terms, tables: Sequence[Table], is_shielded: np.ndarray) -> tuple[np.ndarray, Terms]:
    """Splits line sources in two: the jump at the edge of the lethal disc, in closed form, and the smooth rest.

    Returns which of the original terms are split, and their halves.
    """
    terms = originals.terms
    is_split = (terms["length"] > 0) & (terms["sector"] > 0) & (terms["profile"] >= 0) & (terms["windy"] == 0)
    is_split &= ~is_shielded
    smooth, rings = originals.take(is_split), originals.take(is_split)
    edges = np.column_stack([smooth.terms["profile"], smooth.lethals["margin"] - smooth.origins["margin"]])
    distinct, which = np.unique(edges, axis=0, return_inverse=True)
    at_edge = np.array([tables[int(profile)].probability_at(distance_m) for profile, distance_m in distinct])[which]
    smooth.terms["engulfed"] = np.minimum(at_edge, 1 - 1e-9)
    rings.terms["frequency"] *= 1 - smooth.terms["engulfed"]
    rings.terms["profile"] = -1
    return is_split, Terms.joined(smooth, rings)
