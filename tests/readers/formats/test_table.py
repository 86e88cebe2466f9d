from pathlib import Path

import openpyxl
import pytest

from gisrisk.diagnostics import InputError, Where
from gisrisk.readers.formats.table import read_table

WEATHER = Path(__file__).parents[4] / "shared" / "samples" / "weather"
HEADER = ["Румб", "Скорость, м/с"]


def read(path):
    return read_table(path, Where(path.name), HEADER.__contains__)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251", "cp866"])
@pytest.mark.parametrize("delimiter", [";", "\t", "|", ","])
def test_finds_the_table_under_a_title(tmp_path, encoding, delimiter):
    text = 'Ветер, год; станция 1\r\n\r\nРумб~"Скорость, м/с"~\r\n С ~"3,5"~\r\n~~\r\n# note\r\nЮ\r\n'
    (tmp_path / "t.csv").write_bytes(text.replace("~", delimiter).encode(encoding))
    table = read(tmp_path / "t.csv")
    assert (table.header, table.rows, table.numbers) == (HEADER, [["С", "3,5"], ["Ю", None]], [4, 7])


def test_finds_the_sheet_and_skips_its_margins(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Cover", "page"])
    sheet = book.create_sheet("Data")
    for row in (["Title"], [], [None, *HEADER], [None, "С", 3.5]):
        sheet.append(row)
    book.save(tmp_path / "t.xlsx")
    table = read(tmp_path / "t.xlsx")
    assert (table.header, table.rows, table.numbers) == (HEADER, [["С", 3.5]], [4])


def test_unquoted_decimal_commas_do_not_shift_the_columns(tmp_path):
    (tmp_path / "t.csv").write_text('Румб,"Скорость, м/с"\nС,3,5\n', encoding="utf-8")
    with pytest.raises(InputError, match="Row 2 has more values"):
        read(tmp_path / "t.csv")


@pytest.mark.skipif(not WEATHER.exists(), reason="needs the sample archives")
@pytest.mark.parametrize(
    ("name", "count", "slow"),
    [("rp5_29866_may_utf16.csv", 248, 120), ("rp5_29866_may.xls", 248, 120), ("rp5_29866_utf8.csv.gz", 1986, 1129)],
)
def test_weather_archives(name, count, slow):
    table = read_table(WEATHER / name, Where(name), {"DD", "Ff"}.__contains__)
    speeds = table.column(table.header.index("Ff"))
    assert (len(speeds), sum(speed is not None and float(speed) <= 1 for speed in speeds)) == (count, slow)
