"""Runs the manual's commands, code and files, as they are printed."""

import gzip
import io
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import geopandas
import pandas
import pytest
from pyproj import CRS

import gisrisk
from gisrisk.diagnostics import Where
from gisrisk.readers.project.settings import read_settings
from gisrisk.resources import EXAMPLES
from tests.cli import invoking
from tests.docs.manual import ROOT, examples, pages_with, text_of
from tests.readers.cadastre.documents import land_record, plan, square, zipped
from tests.sites import near

# What needs a program or a machine of its own, and the file that runs it.
RUN_ELSEWHERE = {
    "python3 -m venv ": ".ci/run",
    "pip install ": "tests/test_install.py",
    "python -m build": "tests/test_install.py",
    "dask ": "tests/field/test_cluster.py",
    "gisrisk run data/trunk -o out --scheduler ": "tests/field/test_cluster.py",
    "qgis_process ": "tests/qgis_plugin/test_qgis_process.py",
    "python qgis_plugin/build.py": "tests/qgis_plugin/conftest.py",
    "GISRISK_SEEDS=": "tests/understating/random_sources.py",
    "python -m benchmarks.": "tests/test_benchmarks.py",
}


def download_what_a_user_would():
    Path("msk.prj").write_text(CRS(gisrisk.load(EXAMPLES / "depot").crs).to_wkt(), encoding="utf-8")
    Path("kpt.zip").write_bytes(zipped({"kpt.xml": plan(land_record("29:00:1:1", square(90)))}))
    Path("extracts").mkdir()
    Path("extracts/1.xml").write_text(plan(land_record("29:00:1:2", square(120))), encoding="utf-8")
    for year, name in enumerate(("archive.csv.gz", "2022.xls.gz", "2023.xls.gz"), 2021):
        rows = [(f"{year}-01-{day:02} 12:00", day * 45 % 360, day % 7) for day in range(1, 29)]
        table = pandas.DataFrame(rows, columns=["time", "direction", "speed"])
        with io.BytesIO() as file:
            (table.to_csv if "csv" in name else table.to_excel)(file, index=False)
            Path(name).write_bytes(gzip.compress(file.getvalue()))


def do_what_the_page_asks(page, arguments):
    """The steps between commands: a project to work on, a site drawn in it, and the page's own settings."""
    named = {part for argument in arguments for part in Path(argument).parts[:1]} & {"depot", "mysite"}
    for name in named if arguments[0] != "init" else ():
        if not Path(name).exists():
            gisrisk.init(name, example="depot")
        elif arguments[0] == "check":
            shutil.copy(EXAMPLES / "depot" / "site.gpkg", name)
            settings = Path(name, "project.toml").read_text(encoding="utf-8")
            if page == "qgis.md":  # Its imported rose has its own calm.
                settings = re.sub(r"(?m)^calm_pct.*", "", settings)
            Path(name, "project.toml").write_text("\n".join([settings, *examples(page, "toml")]), encoding="utf-8")


@pytest.mark.parametrize("page", pages_with("sh"))
def test_commands(page):
    download_what_a_user_would()
    for line in "".join(examples(page, "sh")).splitlines():
        if tested_in := [file for start, file in RUN_ELSEWHERE.items() if line.startswith(start)]:
            assert (ROOT / tested_in[0]).exists()
            continue
        program, *arguments = shlex.split(line, comments=True)
        assert program == "gisrisk", line
        do_what_the_page_asks(page, arguments)
        invoking.gisrisk(*arguments)


def test_the_readme_gives_the_command_of_ci_and_one_that_maps_the_depot():
    main_job, tests = (example.strip() for example in examples("README.md", "sh"))
    assert tests in (ROOT / ".ci" / "run").read_text(encoding="utf-8")
    arguments = shlex.split(main_job.partition("/gisrisk ")[2].replace("data/", f"{EXAMPLES.as_posix()}/"))
    subprocess.run([sys.executable, "-m", "gisrisk", *arguments], check=True, capture_output=True)
    assert Path("out/map.png").exists()


@pytest.mark.parametrize("page", pages_with("python"))
def test_python(page):
    for example in examples(page, "python"):
        exec(example, {"__name__": __name__})


@pytest.mark.parametrize("page", pages_with("toml"))
def test_toml_is_valid_settings(page):
    for example in examples(page, "toml"):
        given = {"climate": {"temperature_c": 30}} | tomllib.loads(example)
        assert read_settings(given, Path(), Where()).problems == []


def test_both_wind_tables_give_one_rose():
    gisrisk.init("depot", example="depot")
    risks = []
    for table in examples("files.md", "csv"):
        Path("depot/wind.csv").write_text(table, encoding="utf-8")
        risks.append(gisrisk.load("depot").explain(2519261, 651387)["potential_risk"])
    assert risks[1:] == [near(risks[0])]


def test_commands_named_in_the_text_exist():
    named = {
        found for page in pages_with("sh") for found in re.findall(r"`gisrisk ((?:import )?[a-z]+)", text_of(page))
    }
    assert len(named) > 8
    for command in named:
        invoking.gisrisk(*command.split(), "--help")


def test_the_own_trees_and_substances_work_in_the_lpg_store():
    gisrisk.init("lpg", example="lpg")
    with Path("lpg/project.toml").open("a", encoding="utf-8") as file:
        file.write("\n".join(examples("sources.md", "toml")))
        file.write('\n[layers.tanks]\nfile = "tank.csv"\ncrs = "EPSG:28407"\n')
    x, y = geopandas.read_file("lpg/site.gpkg", layer="equipment").get_coordinates().iloc[0]
    Path("lpg/tank.csv").write_text(f"name,substance,volume_m3,diameter_m,x,y\nT,condensate,400,8,{x},{y}\n")
    parts = gisrisk.load("lpg").explain(x, y)["contributions"]
    frequencies = {(part["source"], part["event"], part["fire"]): part["frequency"] for part in parts}
    assert frequencies["Vessel 1", "leak_100mm", "explosion"] == near(1.7e-6 * 0.2 * 0.08 * 0.6)
    assert {("Road tanker", "drive_off", "vertical_jet"), ("T", "rupture", "explosion")} <= set(frequencies)
