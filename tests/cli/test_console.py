"""The real program on consoles and in locales that are not UTF-8, and how little it loads to answer at once."""

import io
import json
import os
import subprocess
import sys

import pytest

from gisrisk.cli.streams import prepare_streams
from tests.readers.cadastre.documents import land_record, plan, square

LISTING_IMPORTS = """
import atexit, sys
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
from gisrisk.cli import main
main()
"""
SLOW_TO_LOAD = {"numpy", "gisrisk.site.declaration", "pyproj", "shapely", "matplotlib", "jinja2", "docx", "distributed"}
# Every command in one process, where Python refuses to open a text file without being told its encoding.
EVERY_COMMAND = """
import json, os, sys, warnings
from gisrisk.cli.app import app
from gisrisk.cli.streams import prepare_streams
warnings.filterwarnings("error", category=EncodingWarning, module="gisrisk")
prepare_streams()
for line in json.loads(sys.argv[1]):
    assert not app([os.fsdecode(word.encode()) for word in line.split()], standalone_mode=False), line
"""
ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": "ascii"}


def python(*arguments, cwd=None, **environment):
    command = [sys.executable, *arguments]
    done = subprocess.run(command, capture_output=True, cwd=cwd, env=os.environ | environment)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done


def completing(*words):
    return {"_GISRISK_COMPLETE": "complete_bash", "COMP_WORDS": " ".join(words), "COMP_CWORD": str(len(words) - 1)}


@pytest.mark.parametrize(
    ("arguments", "environment", "answer"),
    [
        (["--help"], {}, b"--install-completion"),
        (["import", "wind", "--help"], {"PYTHONIOENCODING": "cp866"}, b"--sectors"),
        ([], completing("gisrisk", "haz"), b"hazard"),
        ([], completing("gisrisk", "init", "--example", "de"), b"depot"),
    ],
)
def test_help_and_completion_load_nothing_slow(arguments, environment, answer):
    done = python("-c", LISTING_IMPORTS, *arguments, **environment)
    loaded = set(done.stderr.decode().split())
    assert answer in done.stdout
    assert "typer" in loaded
    assert not loaded & SLOW_TO_LOAD


@pytest.mark.parametrize(
    ("encoding", "is_terminal", "shown"),
    [
        ("cp866", True, '"Дом" 5 kW/m2 >= 1·10^-6'.encode("cp866")),
        ("cp1251", True, "«Дом» 5 kW/m2 >= 1·10^-6".encode("cp1251")),
        ("ascii", True, rb'"\u0414\u043e\u043c" 5 kW/m2 >= 1*10^-6'),
        ("cp1251", False, "«Дом» 5 kW/m² ≥ 1·10⁻⁶".encode()),
    ],
)
def test_a_terminal_keeps_its_code_page_and_a_pipe_gets_utf8(monkeypatch, encoding, is_terminal, shown):
    class Device(io.BytesIO):
        def isatty(self):
            return is_terminal

    stream = io.TextIOWrapper(Device(), encoding)
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", None)
    prepare_streams()
    print("«Дом» 5 kW/m² ≥ 1·10⁻⁶", end="", flush=True)
    assert stream.buffer.getvalue() == shown


def test_every_command_works_in_russian_folders_in_an_ascii_locale(tmp_path):
    home = tmp_path / "Мои проекты"
    home.mkdir()
    (home / "КПТ.xml").write_text(plan(land_record("29:00:1:1", square(90))), encoding="utf-8")
    (home / "погода.csv").write_text("направление;скорость\nС;3\nЮ;0\n", encoding="utf-8")
    lines = [
        "init Пусто --crs EPSG:32637 --lang ru",
        "init База --example depot",
        "check База",
        "run База -o Итог --cell 20 --lang ru --export dxf,kml,geojson",
        "explain База --at 2519261,651387",
        "report База -o отчёт.docx -o отчёт.html --cell 20",
        "import cadastre КПТ.xml -o участки.gpkg --crs EPSG:28407",
        "import wind погода.csv -o ветер.csv",
        "substances",
    ]
    python("-X", "warn_default_encoding", "-c", EVERY_COMMAND, json.dumps(lines), cwd=home, **ASCII_LOCALE)
    assert 'name = "Пусто"' in (home / "Пусто" / "project.toml").read_text(encoding="utf-8")
    assert {"results.gpkg", "risk.dxf"} <= {path.name for path in (home / "Итог").iterdir()}
    assert {"отчёт.docx", "участки.gpkg", "ветер.png"} <= {path.name for path in home.iterdir()}
