"""The catalogue is whole: every entry has both languages, and the code and the catalogue know the same keys."""

import ast
import re
from collections import Counter
from importlib import import_module
from pathlib import Path
from string import Formatter

import pytest

import gisrisk
from gisrisk.i18n import Term, catalogue
from gisrisk.i18n.messages import FOLDER, entries_of
from tests.i18n.english import english_in

FILES = sorted(FOLDER.rglob("*.toml"))
SOURCES = [ast.parse(path.read_text(encoding="utf-8")) for path in Path(gisrisk.__file__).parent.rglob("*.py")]
STRINGS = {node.value for tree in SOURCES for node in ast.walk(tree) if isinstance(node, ast.Constant)}
CODES = {key.split(".")[1] for key in catalogue() if key.startswith("problem.")}


def fields(template):
    return [(name, spec) for _, name, spec, _ in Formatter().parse(template) if name]


def literal_arguments(functions, place):
    calls = (node for tree in SOURCES for node in ast.walk(tree) if isinstance(node, ast.Call))
    named = (call for call in calls if getattr(call.func, "id", getattr(call.func, "attr", "")) in functions)
    arguments = (call.args[place] for call in named if len(call.args) > place)
    return {each.value for each in arguments if isinstance(each, ast.Constant) and isinstance(each.value, str)}


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.relative_to(FOLDER).as_posix())
def test_every_entry_has_both_languages_with_the_same_values(file):
    faults = []
    for key, (english, russian) in entries_of(file):
        forms = [
            spec.count("|") + 1 == count
            for template, count in ((english, 2), (russian, 3))
            for _, spec in fields(template)
            if spec.startswith("plural:")
        ]
        is_whole = english and russian and dict(fields(english)).keys() == dict(fields(russian)).keys() and all(forms)
        # A title in the list of references stays in its own language.
        is_translated = key.startswith("cited.") or not english_in(russian)
        faults += [] if is_whole and is_translated else [key]
    assert faults == []


def test_no_key_is_given_twice():
    counts = Counter(key for file in FILES for key, _ in entries_of(file))
    assert [key for key, count in counts.items() if count > 1] == []


def test_every_code_is_well_formed_and_used():
    assert [code for code in CODES if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)+", code)] == []
    assert [code for code in CODES if f"problem.{code}.message" not in catalogue()] == []
    assert sorted(CODES - STRINGS) == []


def test_every_key_that_the_code_names_is_in_the_catalogue():
    assert sorted(literal_arguments({"Text"}, 0) - catalogue().keys()) == []
    codes = literal_arguments({"error", "warning", "input_error", "warn", "refuse"}, 1)
    assert sorted(codes - CODES) == []


def test_every_code_of_the_results_has_its_name():
    import_module("gisrisk.api.compare")  # It loads every class of Term.
    members = [member for kind in Term.__subclasses__() for member in kind]
    assert len(members) > 30
    assert [each for each in members if f"{type(each).__name__}.{each}" not in catalogue()] == []
