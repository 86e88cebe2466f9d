"""Every command that writes, on a machine that fails it."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from gisrisk.resources import EXAMPLES
from tests.cli.invoking import gisrisk
from tests.readers.cadastre.documents import land_record, plan, square
from tests.writers.full_disk import files_limited_to
from tests.writers.windows import hold

FARM = EXAMPLES / "farm"
# The arguments, and the last file to be moved into place.
COMMANDS = {
    "run": (["run", FARM, "-o", "out", "--cell", 50], "summary.json"),
    "report": (["report", FARM, "-o", "out/report.html", "-o", "out/copy.html", "--cell", 50], "report.html"),
    "hazard": (["hazard", EXAMPLES / "depot", "--source", "Tank 1", "-o", "out", "--cell", 50], "hazard.json"),
    "compare": (["compare", FARM, FARM, "-o", "out", "--cell", 50], "comparison.json"),
    "import cadastre": (["import", "cadastre", "kpt.xml", "-o", "out/p.gpkg", "--crs", "EPSG:28407"], "p.gpkg"),
    "import wind": (["import", "wind", "weather.csv", "-o", "out/wind.csv"], "wind.png"),
    "init": (["init", "out", "--example", "farm"], "wind.csv"),
}
# The real program, whose command is stopped as it is about to write.
STOPPED = """
import signal, sys, threading, time
import gisrisk
from gisrisk.cli import main
from gisrisk.writers.output.folder import replacing_file

def plainly():
    signal.raise_signal(number)
def twice():
    try:
        plainly()
    finally:
        plainly()
def in_a_library():
    try:
        plainly()
    except KeyboardInterrupt:
        raise ImportError("initialization failed")
def swallowed():
    type("Doomed", (), {"__del__": lambda _: plainly()})()
    for _ in range(6000):
        time.sleep(0.01)
def init(folder, **_):
    threading.Thread(target=threading.Event().wait).start()
    with replacing_file(folder / "notes.txt") as draft:
        draft.write_bytes(b"new")
        how()

signal.signal(signal.SIGINT, signal.default_int_handler)
number, how, gisrisk.init = int(sys.argv[1]), globals()[sys.argv[2]], init
sys.argv[1:] = "init", "out"
main()
"""


def contents():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.fixture(autouse=True)
def inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("kpt.xml").write_text(plan(land_record("29:00:1:1", square(90))), encoding="utf-8")
    Path("weather.csv").write_bytes(b"direction;speed\n90;3\n180;0\n")
    Path("out").mkdir()
    Path("out/notes.txt").write_bytes(b"mine")


@pytest.fixture(params=COMMANDS)
def command(request):
    arguments, last = COMMANDS[request.param]
    if request.param != "init":
        Path("out", last).write_bytes(b"old")
    return arguments, last


def test_a_full_disk_changes_nothing(command):
    before = contents()
    with files_limited_to(1024):
        said = gisrisk(*command[0], status=1).stderr
    assert f"error: {Path('out').resolve()}: " in said
    assert "Nothing was changed. Free some space" in said
    assert contents() == before


def test_a_failure_at_the_last_file_changes_nothing(command, monkeypatch):
    (arguments, last), before = command, contents()
    hold(monkeypatch, lambda source, _: source.parts[-2:] == ("new", last))
    assert f"{last}: Can't be replaced: The file is in use. Close it in QGIS" in gisrisk(*arguments, status=2).stderr
    assert contents() == before


@pytest.mark.parametrize(
    ("number", "how"),
    [(signal.SIGTERM, "plainly"), *((signal.SIGINT, how) for how in ("twice", "in_a_library", "swallowed"))],
)
def test_an_interruption_clears_up_and_says_so(number, how):
    before = contents()
    done = subprocess.run([sys.executable, "-c", STOPPED, str(number.value), how], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr.strip()) == (128 + number, b"Interrupted. No result is left half-written.")
    assert contents() == before


def test_an_interruption_is_reported_in_russian():
    command = [sys.executable, "-c", STOPPED, str(signal.SIGINT.value), "plainly"]
    done = subprocess.run(command, capture_output=True, timeout=120, env=os.environ | {"GISRISK_LANG": "ru"})
    assert done.stderr.decode().startswith("Работа прервана.")
