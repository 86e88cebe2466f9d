"""What the terminal says of a site that needs measures."""

import json

import pytest
import shapely

from tests.cli.invoking import gisrisk
from tests.readers.projects import X, Y, layer, save, zones


@pytest.fixture
def siding(tmp_path):
    """Two like rail cars, each with a warning, and a place of work midway."""
    cars = layer(
        shapely.Point(X - 20, Y), shapely.Point(X + 20, Y), name=["A", "B"], kind="tanker", substance="gasoline"
    ).assign(volume_m3=70.0)
    work = zones(shapely.Point(X, Y), name="Rack", kind="site", presence=0.2)
    return save(tmp_path / "siding", "special_process = true", equipment=cars, zones=work)


def test_a_run_names_the_causes_and_gives_a_repeated_warning_once(siding, tmp_path):
    done = gisrisk("run", siding, "-o", tmp_path / "out", "--cell", 20)
    assert 'Only the relaxed limit for workers, 1.00e-04, is met for zone "Rack"' in done.stdout
    assert "Caused by: A 50%, B 50%." in done.stdout.replace("B 50%, A 50%", "A 50%, B 50%")
    for printed in (done.stderr, gisrisk("check", siding).stderr):
        (line,) = (line for line in printed.splitlines() if "relief_kpa" in line)
        assert 'feature "A" (fid 1), "B" (fid 2), field' in line
    summary = json.loads((tmp_path / "out" / "summary.json").read_text(encoding="utf-8"))
    assert sum("relief_kpa" in text for text in summary["warnings"]) == 2


def test_a_comparison_shows_what_is_unchanged_but_not_acceptable(siding, tmp_path):
    done = gisrisk("compare", siding, siding, "-o", tmp_path / "out", "--cell", 20)
    assert "Before: siding, Order 533: acceptable with measures" in done.stdout
    assert "Changed: 0" in done.stdout
    (row,) = (line for line in done.stdout.splitlines() if line.startswith("Rack (zone)"))
    assert "acceptable with measures" in row
    assert done.stderr.count("relief_kpa") == 1
