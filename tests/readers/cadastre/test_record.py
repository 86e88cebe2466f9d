import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gisrisk.diagnostics import Where, warning
from gisrisk.readers.cadastre.record import assemble
from tests.readers.cadastre.documents import square

# A field, a pond in it, an island in the pond, and a plot apart.
RINGS = [square(0, 0, 10), square(2, 2, 6), square(4, 4, 2), square(20, 0, 3)]


@settings(derandomize=True, deadline=None)
@given(st.permutations(RINGS), st.lists(st.sampled_from([1, -1]), min_size=4, max_size=4), st.booleans())
def test_order_and_winding_mean_nothing(rings, windings, in_one_list):
    chains = [ring[::step] for ring, step in zip(rings, windings, strict=True)]
    outline, defects = assemble([[point for ring in chains for point in ring]] if in_one_list else chains)
    assert (outline.area, outline.is_valid, defects) == (100 - 36 + 4 + 9, True, ())


@pytest.mark.parametrize(
    ("chains", "area", "message"),
    [
        ([square()[:-1]], 100, ""),
        ([square(), square()[::-1]], 100, ""),
        ([square(20 * n) for n in range(30)], 3000, ""),
        ([[(0, 0), (2, 2), (2, 0), (0, 2)]], 2, "repaired"),
        ([square(), [(1, 1), (2, 2)]], 100, "fewer than three"),
        ([[(0, 0), (1, 1), (2, 2)]], None, "no area"),
        ([[(0, 0), (1, 1)]], None, "no area"),
        ([[(0, 0), (1, float("nan")), (2, 0)]], None, "not a number"),
    ],
)
def test_untidy_rings(chains, area, message):
    outline, defects = assemble(chains)
    found = " ".join(warning(Where(), code).message for code in defects)
    assert (outline and outline.area) == area
    assert message in found if message else not found
