"""The tools in QGIS's own Python, with a project open. Each test is one session, since QGIS is slow to start."""

import json
import re
from pathlib import Path
from zipfile import ZipFile

import geopandas
import pytest

import gisrisk
from tests.i18n.english import english_in

MSK = (
    "+proj=tmerc +lat_0=0 +lon_0=38.03333333333 +k=1 +x_0=2400000 +y_0=-6511057.628 +ellps=krass "
    "+towgs84=23.57,-140.95,-79.8,0,0.35,0.79,-0.22 +units=m"
)


def session(profile, **steps):
    script = Path(__file__).with_name("desktop.py")
    done = profile.run(profile.qgis.python, script, profile.folder, json.dumps(steps, default=str))
    assert done.returncode == 0, done.stderr
    reports = json.loads(done.stdout.splitlines()[-1])
    assert reports["unloaded"]
    return [reports[name] for name in steps]


def test_loading_cancelling_and_running_again(profile, project):
    values = {"PROJECT": project, "OUTPUT": project.parent / "Результаты"}
    first, cancelled, second = session(
        profile,
        first={"tool": "run", "values": values | {"CELL": 20}},
        cancelled={"tool": "run", "values": values | {"CELL": 2}, "cancel_at": "Computing the raster"},
        second={"tool": "run", "values": values | {"CELL": 25}},
    )
    assert first["done"], first["errors"]
    assert first["results"]["VERDICT"] == gisrisk.load(project).assess()["verdict"]
    assert first["steps"] == sorted(first["steps"])
    assert len(set(first["steps"])) > 5
    assert first["steps"][-1] == 100
    assert any('"Sketch" has unsaved edits' in text for text in first["warnings"])
    (layers,) = first["groups"]
    assert list(layers).index("Risk isolines") < list(layers).index("Risk bands")
    assert layers["Risk isolines"]["labelled"]
    assert layers["Risk bands"]["shown"]
    assert layers["Potential risk"]["style"] == "singlebandpseudocolor"
    assert "singleSymbol" not in {layers[name]["style"] for name in ("Risk isolines", "Risk bands", "Zones")}

    assert not cancelled["done"]
    assert cancelled["stages"][-1] == "Computing the raster"
    assert cancelled["files"] == first["files"]

    assert second["done"], second["errors"]
    assert second["files"]["potential_risk.tif"] != first["files"]["potential_risk.tif"]
    assert second["held"] == ["Sketch"]
    assert second["groups"] == cancelled["groups"] == first["groups"]


def test_checking_importing_and_failing(profile, project, extract):
    broken, out = project.with_name("broken.toml"), extract.with_suffix(".gpkg")
    broken.write_text(project.read_text(encoding="utf-8").replace("site.gpkg", "объект.gpkg"), encoding="utf-8")
    good, bad, cadastre, lost = session(
        profile,
        good={"tool": "check", "values": {"PROJECT": project}},
        bad={"tool": "check", "values": {"PROJECT": broken}},
        cadastre={"tool": "import_cadastre", "values": {"FILES": [extract], "CRS": f"PROJ:{MSK}", "OUTPUT": out}},
        lost={"tool": "check", "values": {"PROJECT": project}, "command": project.with_name("gisrisk")},
    )
    assert (good["done"], bad["done"], lost["done"]) == (True, False, False)
    assert "объект.gpkg: The file does not exist" in bad["errors"][0]
    assert "Providers > gisrisk" in lost["errors"][0]
    assert cadastre["done"], cadastre["errors"]
    assert geopandas.read_file(out, layer="parcels").area.tolist() == [30 * 40]
    shift = re.search(r"towgs84=(\S+)", cadastre["groups"][0]["Parcels"]["crs"])[1]
    assert list(map(float, shift.split(","))) == pytest.approx([23.57, -140.95, -79.8, 0, 0.35, 0.79, -0.22])


def test_a_russian_qgis_has_a_russian_log_even_with_english_legends(profile, project):
    profile.configure(locale="ru")
    out = project.parent / "out"
    run, bad = session(
        profile,
        run={"tool": "run", "values": {"PROJECT": project, "OUTPUT": out, "CELL": 20, "LANG": 0}},
        bad={"tool": "check", "values": {"PROJECT": project.with_name("absent.toml")}},
    )
    assert run["done"], run["errors"]
    assert "Расчёт растра" in run["stages"]
    assert "Изолинии риска" in run["groups"][0]
    assert "absent.toml" in bad["errors"][0]
    assert english_in("\n".join(run["stages"] + run["warnings"] + bad["errors"])) == []
    with ZipFile(next(out.glob("*.qgz"))) as archive:
        assert any(b"Isolines of risk" in archive.read(name) for name in archive.namelist())
