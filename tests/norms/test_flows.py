"""Table П5.1, typed again in the order's own layout."""

import pytest

from gisrisk.norms.flows import FLOW_TABLES, MAX_INTENSITY, jammed_intensity
from tests.sites import near

# Density; speed and intensity on the level; intensity in a door; speed and intensity down stairs, and up.
TABLE = [
    (0.01, 100, 1.0, 1.0, 100, 1.0, 60, 0.6),
    (0.05, 100, 5.0, 5.0, 100, 5.0, 60, 3.0),
    (0.10, 80, 8.0, 8.7, 95, 9.5, 53, 5.3),
    (0.20, 60, 12.0, 13.4, 68, 13.6, 40, 8.0),
    (0.30, 47, 14.1, 16.5, 52, 15.6, 32, 9.6),
    (0.40, 40, 16.0, 18.4, 40, 16.0, 26, 10.4),
    (0.50, 33, 16.5, 19.6, 31, 15.6, 22, 11.0),
    (0.60, 28, 16.3, 19.05, 24.5, 14.1, 18.5, 10.75),
    (0.70, 23, 16.1, 18.5, 18, 12.6, 15, 10.5),
    (0.80, 19, 15.2, 17.3, 13, 10.4, 13, 10.4),
    (0.90, 15, 13.5, 8.5, 8, 7.2, 11, 9.9),
]
INTENSITY_COLUMNS = {"level": 2, "door": 3, "stairs_down": 5, "stairs_up": 7}


@pytest.mark.parametrize("kind", FLOW_TABLES)
def test_each_cell(kind):
    column = INTENSITY_COLUMNS[kind]
    assert [FLOW_TABLES[kind].at_density(row[0]) for row in TABLE] == [row[column - 1 : column + 1] for row in TABLE]


@pytest.mark.parametrize(("kind", "column"), INTENSITY_COLUMNS.items())
def test_the_greatest_intensity_and_that_of_a_jam(kind, column):
    assert MAX_INTENSITY[kind] == max(row[column] for row in TABLE)
    assert jammed_intensity(kind, 1.6) == TABLE[-1][column]


def test_beyond_the_first_and_last_rows():
    assert [FLOW_TABLES["level"].at_density(density) for density in (0.005, 2)] == [(100, 0.5), (15, 13.5)]


def test_a_free_flow_never_takes_the_speed_of_a_denser_one_of_the_same_intensity():
    assert [FLOW_TABLES["level"].speed_at(intensity) for intensity in (16.3, 16.5)] == near([35.8, 33])
