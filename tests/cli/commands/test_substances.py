import json

from tests.cli.invoking import gisrisk


def test_the_list_gives_each_substance_and_its_sources():
    assert len(json.loads(gisrisk("substances", "--json").stdout)) >= 30
    assert all(words in gisrisk("substances").stdout for words in ("methanol", "Мазут", "MChS Order No. 533"))


def test_one_substance_is_found_by_any_name():
    assert "beta = 2.73" in gisrisk("substances", "Водород").stdout
    assert '"hydrogen"?' in gisrisk("substances", "hydrogne", status=2).stderr
