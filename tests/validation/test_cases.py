"""The cases of `gisrisk verify`, the command itself, and the manual's tables."""

import json
import math
from dataclasses import replace

import pytest

from docs import build
from gisrisk.api import verification
from gisrisk.norms import frequencies
from gisrisk.physics.fire import flame
from gisrisk.verification import common, farm, station, tables
from gisrisk.verification.cases import CASES, Case, CaseResult, recompute
from gisrisk.verification.checks import Check
from tests.cli.invoking import gisrisk

FARM, STATION = Case("farm", farm.checks), Case("station", station.checks)


@pytest.fixture(scope="module")
def outcomes():
    return {case.key: recompute(case) for case in CASES}


@pytest.mark.parametrize(
    ("key", "count"), [("farm", 49), ("depot", 52), ("station", 12), ("blast_and_jets", 13), ("cross_check", 74)]
)
def test_every_figure_is_within_tolerance(outcomes, key, count):
    _, checks, error = outcomes[key]
    assert (error, len(checks)) == ("", count)
    assert [(check.quantity, check.expected, check.ours) for check in checks if not check.passed] == []


def test_no_mistake_of_a_source_is_reproduced(outcomes):
    mistakes = [check for outcome in outcomes.values() for check in outcome.checks if check.misprint]
    assert [replace(check, expected=check.misprint).passed for check in mistakes] == [False] * 6


def test_the_manuals_tables_are_current(outcomes):
    page = build.VALIDATION.read_text(encoding="utf-8")
    assert all(f"<!-- {key} -->" in page for key in outcomes)
    assert page == build.with_tables(page, list(outcomes.values())), "Run: python docs/build.py"


@pytest.mark.parametrize(
    ("tolerance", "inside", "outside"),
    [
        ({}, (1.951, 2.049), (1.949, 2.051)),
        ({"relative": 0.1}, (1.81, 2.19), (1.79, 2.21)),
        ({"relative": 0}, (2,), (2.0001,)),
        ({"absolute": 0.5}, (1.51, 2.49), (1.49, 2.51)),
        ({"up_to": 3}, (2, 2.99), (1.99, 3.01)),
    ],
)
def test_tolerances(tolerance, inside, outside):
    for ours in (*inside, *outside, math.nan):
        check = Check("", "2.0", ours, **tolerance)
        found = tables.document([CaseResult(FARM, (check,))], "en")
        assert json.loads(json.dumps(found, allow_nan=False))["passed"] == (ours in inside)


def test_the_command_passes_and_writes_its_table(tmp_path):
    found = json.loads(gisrisk("verify", "--json", "--lang", "ru", "-o", tmp_path / "table.html").stdout)
    page = (tmp_path / "table.html").read_text(encoding="utf-8")
    assert found["passed"]
    assert page.count("<tr><td>") == sum(len(case["checks"]) for case in found["cases"])
    assert "В источнике ошибочно 2,569e-5." in page


def test_a_changed_frequency_fails_the_command(monkeypatch, tmp_path):
    monkeypatch.setattr(verification, "CASES", [STATION])
    gisrisk("verify")
    monkeypatch.setitem(frequencies.LARGE_TANK, "rupture", 5.01e-6)
    assert "OUT OF TOLERANCE" in gisrisk("verify", "-o", tmp_path / "table.md", status=1).stdout
    assert "FAILED" in (tmp_path / "table.md").read_text(encoding="utf-8")


def test_a_changed_constant_fails_the_command(monkeypatch):
    monkeypatch.setattr(verification, "CASES", [FARM])
    monkeypatch.setattr(flame, "GRAVITY_M_S2", 9.8)
    assert "OUT OF TOLERANCE" in gisrisk("verify", status=1).stdout


def test_a_missing_example_fails_the_command(monkeypatch, tmp_path):
    monkeypatch.setattr(verification, "CASES", [STATION])
    monkeypatch.setattr(common, "EXAMPLES", tmp_path)
    assert "could not be finished" in gisrisk("verify", status=1).stdout


def test_the_variable_chooses_the_language_unless_an_argument_does(monkeypatch):
    monkeypatch.setattr(verification, "CASES", [])
    monkeypatch.setenv("GISRISK_LANG", "ru")
    assert [verification.verify(**asked)["headings"][0] for asked in ({}, {"lang": "en"})] == ["величина", "quantity"]


def test_an_unknown_format_is_refused():
    assert ".html" in gisrisk("verify", "-o", "table.pdf", status=2).stderr
