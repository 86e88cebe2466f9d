"""Projects as the first release stored them. These files are never rebuilt."""

from pathlib import Path

import pytest

import gisrisk

FOLDER = Path(__file__).with_name("format_1")


@pytest.mark.parametrize(
    ("name", "checksum", "counts"),
    [
        ("lpg", "e72e3e7483aac1b503e366f6894a045f67b4c0b0ee8d13ff961b0c2e9dcd75a2", {"equipment": 10, "pipes": 3}),
        ("trunk", "b70a7bace1ca2daff2fea022b3dea1fd359b8cd54540b4646d4986fd44f6c572", {"trunk_lines": 6, "zones": 4}),
    ],
)
def test_it_opens_whole_with_the_checksum_that_its_reports_state(name, checksum, counts):
    project = gisrisk.load(FOLDER / name)
    assert counts.items() <= project.counts.items()
    assert project.assess()["inputs_sha256"] == checksum
