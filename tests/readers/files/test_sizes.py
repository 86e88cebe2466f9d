"""Input beyond the limits is refused, with a cure, by a process that has too little memory to take it in."""

import gzip
import json
import re
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely

from gisrisk.site import size_limits
from gisrisk.site.size_limits import (
    MAX_BYTES,
    MAX_FEATURES,
    MAX_LAYER_FILE_BYTES,
    MAX_PEOPLE,
    MAX_ROWS,
    MAX_SETTINGS_BYTES,
    MAX_SOURCES,
    MAX_TABLE_CELLS,
    MAX_VERTICES,
    MAX_WIND_SPEEDS,
)
from tests.docs.manual import text_of
from tests.readers.projects import UTM, X, Y, add_view, editing, errors, from_frames, layer, save, square, tanks, zones

CAPPED = """
import json, resource, sys
import psutil
from gisrisk import check

folders = sys.argv[1:]
check(folders.pop(0))
most_bytes = psutil.Process().memory_info().vms + 768 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
print(json.dumps([[str(problem) for problem in check(folder) if problem.is_error] for folder in folders]))
"""


def sparse(start, size):
    def write(path):
        with path.open("wb") as file:
            file.write(start)
            file.truncate(size)

    return write


def text(content):
    return lambda path: path.write_text(content())


def gzip_bomb(path):
    path.write_bytes(gzip.compress(bytes(2**20)) * 4096)


def zip_bomb(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("a.shp", "")
        archive.getinfo("a.shp").file_size = MAX_LAYER_FILE_BYTES + 1


def far_cell(path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "name"
    book.save(path)


def endless_view(path):
    with editing(save(path.parent, stock=tanks())) as database:
        numbers = "WITH RECURSIVE n(fid) AS (SELECT 1 UNION ALL SELECT fid + 1 FROM n)"
        add_view(database, "tanks", f"{numbers} SELECT fid, NULL AS geom FROM n")


def vast_outlines(path):
    with editing(save(path.parent, stock=tanks())) as database:
        numbers = "WITH RECURSIVE n(fid) AS (SELECT 1 UNION ALL SELECT fid + 1 FROM n LIMIT 1000)"
        add_view(database, "tanks", f"{numbers} SELECT fid, zeroblob(1000000) AS geom FROM n")


def vast_shapefile(path):
    tanks().to_file(path)
    with path.open("r+b") as file:
        file.seek(24)
        file.write((2**30).to_bytes(4, "big"))


def nested_blocks():
    blocks = "".join(f"0 BLOCK 2 B{n} " + f"0 INSERT 2 B{n - 1} " * 10 + "0 ENDBLK " for n in range(1, 10))
    blocks = f"0 SECTION 2 BLOCKS 0 BLOCK 2 B0 0 POINT 10 0 20 0 0 ENDBLK {blocks}0 ENDSEC"
    return f"{blocks} 0 SECTION 2 ENTITIES 0 INSERT 2 B9 0 ENDSEC 0 EOF ".replace(" ", "\n")


def array_of_circles():
    blocks = "0 SECTION 2 BLOCKS 0 BLOCK 2 B 0 CIRCLE 10 0 20 0 40 1 0 ENDBLK 0 ENDSEC"
    return f"{blocks} 0 SECTION 2 ENTITIES 0 INSERT 2 B 70 1000 71 1000 0 ENDSEC 0 EOF ".replace(" ", "\n")


FEATURES, VERTICES = f"more than {MAX_FEATURES:,} features. Keep", f"more than {MAX_VERTICES:,} vertices. Simplify"
CELLS = f"more than {MAX_TABLE_CELLS:,} cells. Delete"
CASES = {
    "large.csv": (sparse(b"name", MAX_BYTES + 1), "larger than 512 MiB. Keep"),
    "large.gml": (sparse(b"<", MAX_BYTES + 1), "larger than 512 MiB. Keep"),
    "large.gpkg": (sparse(b"SQLite", MAX_LAYER_FILE_BYTES + 1), "larger than 16 GiB. Keep"),
    "bomb.zip": (zip_bomb, "unpacks to more than 16 GiB. Keep"),
    "wind.gz": (gzip_bomb, "unpacks to more than 512 MiB. Keep"),
    "long.csv": (text(lambda: "1\n" * (MAX_ROWS + 1)), f"the limit is {MAX_ROWS:,}. Split"),
    "wide.csv": (text(lambda: "x;y\n" + ";" * 4 * MAX_TABLE_CELLS), CELLS),
    "far.xlsx": (far_cell, CELLS),
    "many.geojson": (text(lambda: "[" + '{"type":"Feature"},' * (MAX_FEATURES + 1)), FEATURES),
    "endless/site.gpkg": (endless_view, FEATURES),
    "nested.dxf": (text(nested_blocks), FEATURES),
    "vast/site.gpkg": (vast_outlines, VERTICES),
    "vast.shp": (vast_shapefile, VERTICES),
    "circles.dxf": (text(array_of_circles), VERTICES),
    "sources.csv": (text(lambda: "x;y\n" + "1;1\n" * (MAX_SOURCES + 1)), f"the limit is {MAX_SOURCES:,}. Check"),
    "collections.csv": (text(lambda: "name;wkt\na;" + "GEOMETRYCOLLECTION (" * 20_000), "64 collections. Split"),
    "large/project.toml": (sparse(b"#", MAX_SETTINGS_BYTES + 1), "larger than 1 MiB"),
    "dotted/project.toml": (text(lambda: "a." * 100_000 + "a = 1"), "more than 64 deep. Flatten"),
    "nested/project.toml": (text(lambda: "a = " + "[" * 100_000), "more than 64 deep. Flatten"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
def test_vast_input_is_refused_under_a_memory_cap(tmp_path):
    folders = []
    for number, (name, (write, _)) in enumerate(CASES.items()):
        path = tmp_path / str(number) / name.rpartition("/")[2]
        folders.append(path.parent)
        path.parent.mkdir()
        write(path)
        if path.stem == "wind":
            save(path.parent, climate=f'[climate]\ntemperature_c = 30\nwind = "{name}"', tanks=tanks())
        elif "/" not in name:
            save(path.parent, f'[layers]\ntanks = {{ file = "{name}", crs = "{UTM}" }}')
    command = [sys.executable, "-c", CAPPED, save(tmp_path / "sound", tanks=tanks()), *folders]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    for name, folder in zip(CASES, folders, strict=True):
        (folder / name.rpartition("/")[2]).unlink()
    assert done.returncode == 0, done.stderr
    found = dict(zip(CASES, json.loads(done.stdout), strict=True))
    assert {name: texts for name, texts in found.items() if not any(CASES[name][1] in each for each in texts)} == {}


def test_vertices_are_counted_over_a_whole_layer(monkeypatch):
    monkeypatch.setattr(size_limits, "MAX_VERTICES", 10)
    assert errors(from_frames(tanks=tanks(), zones=zones(square(200), square(300))).problems) == []
    (error,) = errors(from_frames(tanks=tanks(), zones=zones(square(200), square(300), shapely.Point(X, Y))).problems)
    assert "layer zones: There are more than 10 vertices" in error


@pytest.mark.parametrize("excess", [0, 1])
def test_the_vertices_of_a_bund_and_of_lines(excess):
    turns = np.exp(2j * np.pi * np.linspace(0, 1, size_limits.MAX_OUTLINE_VERTICES - 1 + excess, endpoint=False))
    bunds = layer(shapely.Polygon(np.column_stack([X + 30 * turns.real, Y + 30 * turns.imag])), height_m=2)
    north = np.linspace(Y, Y + 500, size_limits.MAX_LINE_VERTICES // 2 + excess)
    lines = [shapely.linestrings(np.full_like(north, X + east), north) for east in (50, 60)]
    pipes = layer(*lines, substance="diesel", diameter_mm=100, pressure_kpa=300)
    problems = from_frames(tanks=tanks(), bunds=bunds, pipes=pipes).problems
    assert [problem.where.layer for problem in problems if "Simplify" in problem.hint] == ["bunds", "pipes"] * excess


@pytest.mark.parametrize("excess", [0, 1])
def test_people_are_counted_over_all_zones(excess):
    site = from_frames(tanks=tanks(), zones=zones(square(200), square(300), people=[MAX_PEOPLE - 5, 5 + excess]))
    assert [f"the limit is {MAX_PEOPLE:,}" in error for error in errors(site.problems)] == [True] * excess


@pytest.mark.parametrize("excess", [0, 1])
def test_the_speeds_of_a_wind_table(excess):
    count = MAX_WIND_SPEEDS + excess
    wind = pd.DataFrame({"direction": "N", "speed": [1 + n / 100 for n in range(count)], "frequency": 100 / count})
    site = from_frames({"climate": {"temperature_c": 30, "calm_pct": 0}}, wind, tanks=tanks())
    assert ["different speeds" in error for error in errors(site.problems)] == [True] * excess


def test_the_manual_states_every_limit():
    units = {"": 1, "MiB": 2**20, "GiB": 2**30, "days": 86_400, "km": 1000}
    rows = re.findall(r"^\|[^|]+\| ([\d,]+) ?(\w*) \|.*`([A-Z_]+)` \|$", text_of("limits.md"), re.MULTILINE)
    stated = {name: int(number.replace(",", "")) * units[unit] for number, unit, name in rows}
    assert stated == {name: value for name, value in vars(size_limits).items() if name.isupper()}
