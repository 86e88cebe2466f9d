from datetime import datetime, timedelta

from gisrisk.diagnostics import Where
from gisrisk.readers.weather.archive import Archive, Observation, merge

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
