import pytest
from hypothesis import given
from hypothesis import strategies as st

from gisrisk.readers.layers.cells import has_decimal_commas, parse_number, parse_whole_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("12,5", 12.5),
        (" 12.5 ", 12.5),
        ("0,500", 0.5),
        ("1.500", 1.5),
        ("1500,250", 1500.25),
        ("1\xa0500", 1500),
        ("1 500,250", 1500.25),
        ("1,500.25", 1500.25),
        ("1.500,25", 1500.25),
        ("1,500,000", 1.5e6),
        ("−37", -37),
        ("1,5E-3", 0.0015),
    ],
)
def test_reads_numbers_as_typed(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize("text", ["", "abc", "nan", "inf", "1e999", "1_000", "12 5", "1,5,0", "3-5", "50%", True])
def test_refuses_what_is_not_one_number(text):
    with pytest.raises(ValueError, match="not a number"):
        parse_number(text)


def test_a_mark_before_three_digits_needs_the_neighbours_to_settle_it():
    with pytest.raises(ValueError, match=r"may mean 1500 or 1\.5"):
        parse_number("1,500")
    assert parse_number("1,500", has_decimal_commas(["1,500", "2,5"])) == 1.5
    assert not has_decimal_commas(["1,500", "2,000", "700"])
    assert not has_decimal_commas(["2,5", "2.5"])
    with pytest.raises(ValueError, match="may mean"):
        parse_number("1.500", decimal_comma=True)


@given(st.floats(-1e9, 1e9), st.sampled_from([" ", "\xa0", "\u202f", ""]), st.sampled_from(",."))
def test_any_grouping_with_either_decimal_mark(number, group, mark):
    text = f"{number:_.2f}".replace("_", group).replace(".", mark)
    assert parse_number(text) == round(number, 2)


def test_whole_numbers():
    assert [parse_whole_number(value) for value in ("II", "iii", 4.0, "1")] == [2, 3, 4, 1]
    with pytest.raises(ValueError, match="not a whole number"):
        parse_whole_number("2,5")
