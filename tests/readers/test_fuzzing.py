"""Whatever a file holds, the only failure is an input error."""

import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gisrisk.readers.layers.cells import parse_number
from tests.readers import fuzzing

# Those that load a whole project, or write a file, are the slower.
ROUNDS = dict.fromkeys(("wind", "observations", "isd", "devices"), 100)


@pytest.mark.parametrize("target", fuzzing.targets())
def test_the_sound_files_are_read(tmp_path, target):
    for content in fuzzing.sound(target):
        fuzzing.read(target, content, tmp_path)


@pytest.mark.parametrize("target", fuzzing.targets())
def test_damaged_files_are_read_or_refused(tmp_path, target):
    for seed in range(ROUNDS.get(target, 25)):
        fuzzing.read_or_refuse(target, fuzzing.damaged(target, seed), tmp_path)


@settings(max_examples=200)
@given(st.text("0123456789.,' -+e−²٣\xa0", max_size=12) | st.sampled_from(fuzzing.NUMBERS), st.booleans())
def test_a_number_is_finite_or_refused(text, decimal_comma):
    with suppress(ValueError):
        assert math.isfinite(parse_number(text, decimal_comma))
