"""Terms that give the same risk as the fires' own, and are quicker to sum."""

from collections.abc import Sequence

import numpy as np

from gisrisk.field.tables import Table
from gisrisk.field.terms import Terms
from gisrisk.footprints.shape import FloatArray

_LONGEST_ROW, _SHORTEST_ROW = 41, 5


def with_shortcuts(fires: Terms, tables: Sequence[Table], is_shielded: np.ndarray) -> tuple[Terms, np.ndarray]:
    """The fires' terms followed by the new ones, and which of them all to sum."""
    in_rows, rows = _rows(fires)
    was_split, halves = _split_line_sources(fires, tables, is_shielded)
    terms = Terms.joined(fires, rows, halves)
    summands = np.flatnonzero(np.append(~in_rows & ~was_split, np.ones(len(rows.terms) + len(halves.terms), bool)))
    # The cheap come first: the more risk is known at a point, the less exact the others need to be.
    chosen = terms.terms[summands]
    is_dear = ((chosen["length"] > 0) | (chosen["end_member"] > 0)) & (chosen["profile"] >= 0)
    return terms, summands[np.lexsort((-chosen["frequency"] * is_dear, is_dear))].astype(np.int32)


def _rows(fires: Terms) -> tuple[np.ndarray, Terms]:
    """Which spots follow one another closely, as a walled pipe's leaks do; and a term for each row of them."""
    terms, discs = fires.terms, (_discs(fires.lethals), _discs(fires.origins))
    step_m = np.abs(np.diff(discs[0][0])) + np.abs(np.diff(discs[0][1]))
    follows = (step_m < 0.1 * discs[0][1][1:]) & (terms["length"][1:] == 0) & (terms["sector"][1:] > 0)
    for trait in ("profile", "sector", "windy", "frequency"):
        follows &= np.isclose(terms[trait][1:], terms[trait][:-1], rtol=1e-9, atol=0)
    runs = np.flatnonzero(np.diff(np.concatenate([[0], follows, [0]]))).reshape(-1, 2) + np.array([0, 1])
    cuts = [np.linspace(first, end, -((first - end) // _LONGEST_ROW) + 1).astype(int) for first, end in runs]
    spans = np.concatenate([np.empty((0, 2), int), *(np.column_stack([cut[:-1], cut[1:]]) for cut in cuts)])
    first, end = spans[np.diff(spans)[:, 0] >= _SHORTEST_ROW].T

    middle, members = (first + end) // 2, np.minimum(first[:, None] + np.arange(_LONGEST_ROW), end[:, None] - 1)
    rows, in_rows = fires.take(middle), np.zeros(len(terms), bool)
    in_rows[members] = True
    rows.terms["frequency"] *= end - first
    rows.terms["first_member"], rows.terms["end_member"], rows.terms["lethal_is_origin"] = first, end, False
    curvature_m = step_m[1:] ** 2 / (discs[0][1][1:-1] + 1e-9) + sum(np.abs(np.diff(each, 2)) for each in discs[0])
    rows.terms["curvature"] = curvature_m[np.minimum(members, end[:, None] - 3)].max(axis=1)
    for slack, shapes, own, (centres, radii_m) in zip(
        ("lethal_slack", "origin_slack"), rows[1:], fires[1:], discs, strict=True
    ):
        apart_m = np.abs(centres[members] - centres[middle, None])
        shapes[:] = 0
        shapes["x"], shapes["y"] = centres[middle].real, centres[middle].imag
        shapes["margin"] = (radii_m[members] + apart_m).max(axis=1)
        rows.terms[slack] = shapes["margin"] - (own["margin"][members] - apart_m).min(axis=1)
    return in_rows, rows


def _discs(shapes: np.ndarray) -> tuple[np.ndarray, FloatArray]:
    """The complex centre, which lies in its core, and the radius of a disc that holds each shape; NaN if uncut."""
    is_cut = shapes["cut_radius"] > 0
    centres = np.where(is_cut, shapes["cut_x"] + 1j * shapes["cut_y"], shapes["x"] + 1j * shapes["y"])
    is_polygon = ~is_cut & (shapes["first_edge"] < shapes["end_edge"])
    return centres, np.where(is_polygon, np.nan, shapes["margin"] + shapes["cut_radius"])


def _split_line_sources(fires: Terms, tables: Sequence[Table], is_shielded: np.ndarray) -> tuple[np.ndarray, Terms]:
    """Parts the jump at the edge of the lethal ring from the rest: the one has a closed form, the other is smooth."""
    terms = fires.terms
    is_split = (terms["length"] > 0) & (terms["sector"] > 0) & (terms["profile"] >= 0) & (terms["windy"] == 0)
    is_split &= ~is_shielded
    smooth, rings = fires.take(is_split), fires.take(is_split)
    edges = np.column_stack([smooth.terms["profile"], smooth.lethals["margin"] - smooth.origins["margin"]])
    distinct, which = np.unique(edges, axis=0, return_inverse=True)
    at_edge = np.array([tables[int(profile)].probability_at(distance_m) for profile, distance_m in distinct])[which]
    smooth.terms["engulfed"] = np.minimum(at_edge, 1 - 1e-9)
    rings.terms["frequency"] *= 1 - smooth.terms["engulfed"]
    rings.terms["profile"] = -1
    return is_split, Terms.joined(smooth, rings)
