"""Expected values are worked by hand from the printed formulas."""

import pytest

from gisrisk.physics.fire import jet


def test_length():
    assert jet.jet_length(243, 15) == pytest.approx(135)
    assert jet.hydrogen_jet_length(2, 0.05) == pytest.approx(54 * 10**-0.312)


def test_width():
    assert [jet.jet_width(40, is_hydrogen) for is_hydrogen in (False, True)] == pytest.approx([6, 6.8])
