"""A project of buildings alone, with no climate."""

import json

import geopandas
import pytest
import shapely

from gisrisk.assessment.assess import assess
from gisrisk.assessment.contours.isolines import Contours
from gisrisk.assessment.study import Study
from gisrisk.field.grid import Grid
from gisrisk.readers.project.files import read_project
from gisrisk.writers.figures.map_image import map_notes
from tests.cli.invoking import gisrisk
from tests.readers.test_devices import FDS
from tests.sites import near

OUTLINE = shapely.box(500_000, 6_200_000, 500_020, 6_200_010)


def project(folder, outlines=(OUTLINE,), **fields):
    fields = {"name": "Цех", "use": "office", "evacuation_s": 40, "delay_s": 20} | fields
    rooms = geopandas.GeoDataFrame([fields] * len(outlines), geometry=list(outlines), crs=32637)
    rooms.to_file(folder / "site.gpkg", layer="rooms")
    (folder / "staff.csv").write_text("group,place,presence\nTurners,цех,0.2\n", encoding="utf-8")
    (folder / "project.toml").write_text('site = "site.gpkg"\n[layers]\nstaff = { file = "staff.csv" }\n')
    return folder


def test_buildings_alone(tmp_path):
    done = gisrisk("run", project(tmp_path, blocking_s=300, alarm="yes", warning="да"), "-o", tmp_path / "out")
    summary = json.loads((tmp_path / "out" / "summary.json").read_text(encoding="utf-8"))
    risk = 1.2e-5 * 200 * 0.001 * 0.999 * 0.36
    assert (summary["workers"][0]["individual_risk"], summary["verdict"]) == (near(0.2 * risk), "acceptable")
    assert (done.stderr, "Turners" in done.stdout) == ("", True)
    (found,) = geopandas.read_file(tmp_path / "out" / "results.gpkg", layer="rooms").itertuples()
    assert (found.potential_risk, found.blocking_s, found.limiting_factor) == (near(risk), 300, "given")


def test_explain_says_that_it_leaves_the_building_out(tmp_path):
    assert "outdoor risk alone" in gisrisk("explain", project(tmp_path, blocking_s=9), "--at", "500005,6200005").stderr


def test_a_device_file_sets_the_blocking_time_and_the_fingerprint(tmp_path):
    project(tmp_path, device_file="fire_devc.csv")
    summaries = []
    for text in (FDS, FDS.replace("2.5000000E+001", "1.0000000E+001")):
        (tmp_path / "fire_devc.csv").write_text(text)
        summaries.append(json.loads(gisrisk("run", tmp_path, "-o", tmp_path / "out", "--json").stdout))
    assert [each["rooms"][0]["blocking_s"] for each in summaries] == [near(62.5), near(25)]
    assert summaries[0]["inputs_sha256"] != summaries[1]["inputs_sha256"]


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "field blocking_s"),
        ({"device_file": "lost.csv"}, "lost.csv: The file does not exist"),
        ({"blocking_s": 300, "outlines": (OUTLINE, None)}, "has no geometry"),
    ],
)
def test_bad_input(tmp_path, fields, words):
    assert words in gisrisk("check", project(tmp_path, **fields), status=2).stderr


def test_the_maps_note_gives_a_rooms_risk_if_that_is_the_workers_greatest(tmp_path):
    folder = project(tmp_path, blocking_s=300, alarm="yes", warning="да", presence=0.5)
    study = Study.of(read_project(folder))
    found = assess(study, study.make_field())
    lines = map_notes(found, Contours((), (), ()), Grid(0, 0, 1, 1, 1), 0, 5000, "en")
    # 1.2e-5 × 200 × 0.001 × 0.999 × 0.36 × 0.5, while the turners are there for 0.2 of the year.
    assert "greatest individual risk 4.32·10⁻⁷" in lines[0]
