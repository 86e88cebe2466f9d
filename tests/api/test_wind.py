import json

import gisrisk
from gisrisk.i18n import Locale


def test_the_warnings_are_english_in_json_and_can_be_shown_in_russian(tmp_path):
    (tmp_path / "log.csv").write_text("direction,speed\nN,2\nN,6\ncalm,0\nQ,3\n")
    summary = gisrisk.import_wind(tmp_path / "log.csv", tmp_path / "rose.csv", lang="ru")
    assert "a direction that can't be read: 1 of 4 rows" in json.loads(json.dumps(summary))["warnings"][0]
    assert 'строка 5. Значение "Q" — не направление.' in Locale("ru").show(summary["warnings"][0])
