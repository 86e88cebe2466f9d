import subprocess
import sys

import pytest

from gisrisk.readers.project.language import peek_lang


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
@pytest.mark.parametrize(
    ("text", "lang"),
    [
        ('lang = "ru"', "ru"),
        ("name = «Нефтебаза»\r\n  lang\xa0= 'en'  # язык\r\n[climate\r\n", "en"),
        ('# lang = "ru"\n[map]\nlang = "ru"', None),
        ('lang = "de"', None),
    ],
)
def test_the_language_is_found_in_a_faulty_file(tmp_path, text, lang, encoding):
    (tmp_path / "project.toml").write_bytes(text.encode(encoding))
    assert peek_lang(tmp_path) == peek_lang(tmp_path / "project.toml") == lang


def test_a_missing_project_has_no_language(tmp_path):
    assert [peek_lang(path) for path in (tmp_path, tmp_path / "absent.toml", "x" * 5000)] == [None] * 3


def test_nothing_heavy_is_imported():
    code = "import sys, gisrisk.readers.project.language; assert not {'numpy', 'pydantic'} & sys.modules.keys()"
    subprocess.run([sys.executable, "-c", code], check=True)
