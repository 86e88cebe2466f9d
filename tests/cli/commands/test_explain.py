import json
import re

import pytest

from tests.cli.invoking import gisrisk


def test_the_greatest_contribution_comes_first(depot):
    rows = [line.split() for line in gisrisk("explain", depot, "--at", "2519215.6,651396.7").stdout.splitlines()]
    assert [row[:2] for row in rows[4:6]] == [["Tank", "1"]] * 2
    assert {row[2] for row in rows[4:6]} == {"vent_fire", "surface_fire"}


def test_a_point_with_north_first_gets_a_warning(depot):
    assert "Give east, then north" in gisrisk("explain", depot, "--at", "651400,2519200").stderr


@pytest.mark.parametrize("point", ["1", "1,2,3", "here,there", "nan,0"])
def test_a_malformed_point_is_bad_input(depot, point):
    assert "east and north" in gisrisk("explain", depot, "--at", point, status=2).stderr


def test_the_working_of_a_row_ends_in_that_row_s_risk(depot):
    at = "2519290,651400"
    found = json.loads(gisrisk("explain", depot, "--at", at, "--scenario", 2, "--json").stdout)
    assert found["worked"]["steps"][-1]["value"] == found["contributions"][1]["risk"] > 0
    printed = gisrisk("explain", depot, "--at", at, "--scenario", 2).stdout
    assert "Probit of fatality by heat (П4.7)" in printed
    assert f"P = Q_dj·Q_j = {found['contributions'][1]['risk']:.5g} 1/year" in printed


@pytest.mark.parametrize("number", [0, -1, 10_000])
def test_a_scenario_that_is_not_there_is_bad_input(depot, number):
    assert "no scenario" in gisrisk("explain", depot, "--at", "0,0", f"--scenario={number}", status=2).stderr


@pytest.mark.parametrize("options", [(), ("--scenario", 1)])
def test_a_vanishing_risk_is_only_said_to_be_below_1e_12(depot, options):
    printed = gisrisk("explain", depot, "--at", "2519700,651400", *options).stdout
    assert ": < 1e-12 a year" in printed
    assert [power for power in re.findall(r"\de-(\d+)", printed) if int(power) > 12] == []
