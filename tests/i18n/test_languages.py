import pytest

from gisrisk.i18n import default_lang, output_lang, system_lang


@pytest.mark.parametrize(
    ("argument", "variable", "of_project", "chosen"),
    [
        ("en", "ru", "ru", "en"),
        (default_lang("en"), "ru_RU.UTF-8", "en", "ru"),
        (default_lang("ru"), "", "en", "en"),
        (default_lang("ru"), "de", None, "ru"),
        (default_lang("en"), "", None, "en"),
    ],
)
def test_the_order_of_precedence(monkeypatch, argument, variable, of_project, chosen):
    monkeypatch.setenv("GISRISK_LANG", variable)
    assert output_lang(argument, of_project) == chosen


@pytest.mark.parametrize(("name", "lang"), [("ru_RU.UTF-8", "ru"), ("de_DE.UTF-8", "en"), ("C", "en")])
def test_the_systems_language(monkeypatch, name, lang):
    monkeypatch.setenv("LC_ALL", name)
    assert system_lang() == lang
