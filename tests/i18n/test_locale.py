import copy
import pickle

import numpy as np
import pytest

from gisrisk.i18n import ENGLISH, Locale, Text

RUSSIAN = Locale("ru")


@pytest.mark.parametrize(
    ("count", "russian", "english"),
    [
        (0, "зон", "zones"),
        (1, "зона", "zone"),
        (3, "зоны", "zones"),
        (11, "зон", "zones"),
        (12, "зон", "zones"),
        (21, "зона", "zones"),
        (np.int64(102), "зоны", "zones"),
        (1.5, "зоны", "zones"),
    ],
)
def test_plural_forms(count, russian, english):
    assert (RUSSIAN.show(count, "plural:зона|зоны|зон"), ENGLISH.show(count, "plural:zone|zones")) == (russian, english)


def test_a_text_within_a_text_is_translated_and_a_users_name_is_not():
    text = Text("common.and_more", names=[Text("where.field", name="No. 1.5 {x}"), "field"], count=1204)
    assert text == "field No. 1.5 {x}, field and 1,204 more"
    assert RUSSIAN.show(text) == "поле No. 1.5 {x}, field и ещё 1\u00a0204"


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda text: pickle.loads(pickle.dumps(text))])
def test_a_copy_of_a_text_keeps_its_russian(copied):
    assert RUSSIAN.show(copied(Text.joined([Text("where.layer", name="a"), "", "b"], "; "))) == "слой a; b"


@pytest.mark.parametrize(
    ("risk", "shown"), [(9.99e-13, "< 1e-12"), (1e-12, "1,00e-12"), (1.004e-8, "1,004e-08"), (0.1 * 1e-5, "1,00e-06")]
)
def test_risks(risk, shown):
    assert RUSSIAN.risk(risk) == shown
