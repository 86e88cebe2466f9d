from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gisrisk.diagnostics import Where
from gisrisk.readers.weather.archive import Archive, Observation, count_rose, merge
from gisrisk.readers.wind import make_rose, read_wind_file
from gisrisk.site.settings import Climate
from gisrisk.writers.figures.wind_rose import write_rose_table

YEAR = [datetime(2021, 1, 1) + timedelta(hours=6 * step) for step in range(4 * 365)]


def archive(times, station="1", speed_ms=3):
    return Archive(Where("file"), [Observation(station, time, 90, speed_ms) for time in times])


def faults(record):
    return " ".join(problem.message for problem in record.warnings)


def test_overlap_counts_once_even_where_one_file_names_no_station():
    record = merge([archive(YEAR[:1000] + YEAR[:5]), archive(YEAR[900:], station="")])
    assert (len(record.observations), record.repeated, record.warnings) == (1460, 105, [])


def test_the_first_file_holds_where_they_differ():
    record = merge([archive(YEAR), archive(YEAR[:7], speed_ms=9)])
    assert {seen.speed_ms for seen in record.observations} == {3}
    assert "left out: 7" in faults(record)


def test_stations_are_pooled_with_a_warning():
    record = merge([archive(YEAR), archive(YEAR, station="2")])
    assert len(record.observations) == 2920
    assert "2 stations" in faults(record)


def test_rows_of_one_day_without_a_clock_are_all_kept():
    days = [datetime(time.year, time.month, time.day) for time in YEAR]
    assert len(merge([archive(days), archive(days[400:])]).observations) == 1460


def test_rows_without_dates_repeat_only_in_a_copy():
    record = merge([archive([None] * 5), archive([None] * 5), archive([None] * 3)])
    assert len(record.observations) == 8
    assert "can't be checked for overlap" in faults(record)


def test_a_lopsided_year_is_reported():
    assert "observations: Nov, Dec." in faults(merge([archive([time for time in YEAR if time.month < 11])]))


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
