import numpy as np
import pytest

from gisrisk.assessment.contours.windows import Blocks
from gisrisk.field.grid import Grid, Tile

GRID = Grid(0, 0, 1, width=15, height=20)


def test_a_tile_is_cut_at_multiples_of_the_block():
    blocks = Blocks(GRID, 4).split(Tile(8, 8, np.ones((8, 7))))
    assert [(row, column, values.shape) for row, column, values in blocks] == [
        (8, 8, (4, 4)),
        (8, 12, (4, 3)),
        (12, 8, (4, 4)),
        (12, 12, (4, 3)),
    ]


@pytest.mark.parametrize(("row", "column"), [(4, 4), (4, 0), (0, 8)])
def test_a_repeated_or_late_tile_is_refused(row, column):
    blocks = Blocks(GRID, 4)
    blocks.split(Tile(4, 4, np.ones((4, 4))))
    with pytest.raises(ValueError, match="order"):
        blocks.split(Tile(row, column, np.ones((4, 4))))


@pytest.mark.parametrize(("row", "column", "shape"), [(2, 0, (4, 4)), (0, 12, (4, 4)), (0, 0, (4, 3))])
def test_a_tile_that_is_misaligned_or_of_the_wrong_size_is_refused(row, column, shape):
    with pytest.raises(ValueError, match="fit"):
        Blocks(GRID, 4).split(Tile(row, column, np.ones(shape)))
