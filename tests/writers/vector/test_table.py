from hypothesis import given
from hypothesis import strategies as st

from gisrisk.writers.vector.table import table

NAMES = st.sampled_from(["name", "NAME", "name_2", "fid", "Geom", "", "дом", "Дом"])
VALUES = st.none() | st.booleans() | st.integers(-(2**70), 2**70) | st.floats(allow_nan=False) | st.text()


@given(st.lists(st.dictionaries(NAMES, VALUES | st.lists(st.integers()))))
def test_every_extra_field_gets_a_column_of_its_own(extra):
    columns = table({"name": str}, [("x",)] * len(extra), extra)
    keys = list(dict.fromkeys(key for row in extra for key in row))
    assert len({name.casefold() for name in columns} - {"fid", "geom", ""}) == 1 + len(keys)
    for key, column in zip(keys, list(columns.values())[1:], strict=True):
        assert list(column.is_null) == [row.get(key) is None for row in extra]
