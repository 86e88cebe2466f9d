import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gisrisk.readers.weather.archive import Observation
from gisrisk.readers.weather.rose import count_rose
from gisrisk.readers.wind.rose import make_rose, read_wind_file
from gisrisk.site.settings import Climate
from gisrisk.writers.figures.wind_rose import write_rose_table


def rose(winds, sectors=None):
    return count_rose([Observation("", None, *wind) for wind in winds], 1, (3, 5), sectors)


def test_a_hand_count():
    counted = rose([(0, 2), (0, 3), (90, 2.5), (90, 4), (180, 9), (180, 1), (None, 0), (None, 0.5)])
    assert counted.winds == ((0, 2.5, 2 / 8), (90, 2.5, 1 / 8), (90, 4, 1 / 8), (180, 9, 1 / 8))
    assert (counted.calm, counted.sector_deg) == (3 / 8, 45)


@pytest.mark.parametrize("bearing_deg", [22.5, 23])
def test_a_point_between_two_sectors_is_shared(bearing_deg):
    assert rose([(bearing_deg, 2)], 8).winds == ((0, 2, 0.5), (45, 2, 0.5))


@pytest.mark.parametrize("sectors", [8, 16])
@pytest.mark.parametrize("bearings_deg", [range(0, 360, 10), range(360), [22.5 * i for i in range(16)], [None]])
def test_even_winds_give_a_round_rose(bearings_deg, sectors):
    shares = [wind.share for wind in rose([(deg, 2) for deg in bearings_deg], sectors).winds]
    assert shares == pytest.approx([1 / sectors] * sectors)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.lists(st.tuples(st.none() | st.integers(0, 359), st.integers(0, 300).map(lambda n: n / 10)), min_size=1),
    st.none() | st.integers(4, 72),
)
def test_a_project_reads_back_the_calm_the_mean_and_the_sectors(tmp_path_factory, winds, sectors):
    folder, counted = tmp_path_factory.mktemp("rose"), rose(winds, sectors)
    write_rose_table(folder / "wind.csv", counted)
    rows, where = read_wind_file("wind.csv", folder)
    read = make_rose(rows, Climate(temperature_c=30), where)
    assert read.calm == pytest.approx(sum(speed <= 1 for _, speed in winds) / len(winds), abs=1e-6)
    assert read.mean_speed_ms == pytest.approx(sum(speed for _, speed in winds if speed > 1) / len(winds), abs=0.01)
    assert read.sector_deg == pytest.approx(counted.sector_deg)
