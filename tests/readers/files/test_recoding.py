import zipfile

import pytest

from gisrisk.readers.project.files import read_project
from gisrisk.site.features import Tank
from tests.readers.projects import save, tanks, warnings

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning:pyogrio", "ignore::UserWarning")
# The second byte of 表 in Shift JIS, and of 功 in Big5, is a backslash.
NAMES = {"cp936": "柴油储罐", "cp932": "表タンク", "cp950": "成功油槽", "cp949": "경유 탱크", "cp1250": "Nádrž č. 1"}


def shapefile(folder, encoding, cpg=None, language_driver=0):
    content = NAMES[encoding].encode(encoding)
    tanks(name="@" * len(content)).to_file(folder / "t.shp")
    table = bytearray((folder / "t.dbf").read_bytes().replace(b"@" * len(content), content))
    table[29] = language_driver
    (folder / "t.dbf").write_bytes(table)
    (folder / "t.cpg").write_text(cpg) if cpg else (folder / "t.cpg").unlink()


def read(folder, file="t.shp", options=""):
    site = read_project(save(folder, f'[layers.tanks]\nfile = "{file}"\n{options}'))
    return site.features(Tank)[0].name, warnings(site.problems)


@pytest.mark.parametrize(
    ("encoding", "cpg"),
    [
        ("cp936", "GBK"),
        ("cp936", "936"),
        ("cp932", "SJIS"),
        ("cp950", "ANSI 950"),
        ("cp949", "CP949"),
        ("cp1250", "1250"),
    ],
)
def test_the_code_page_in_a_cpg(tmp_path, encoding, cpg):
    shapefile(tmp_path, encoding, cpg)
    assert read(tmp_path) == (NAMES[encoding], [])


@pytest.mark.parametrize(("encoding", "driver"), [("cp936", 0x4D), ("cp932", 0x13), ("cp950", 0x78), ("cp1250", 0xC8)])
def test_the_code_page_in_a_dbf(tmp_path, encoding, driver):
    shapefile(tmp_path, encoding, language_driver=driver)
    assert read(tmp_path) == (NAMES[encoding], [])


def test_the_code_page_in_an_archive(tmp_path):
    shapefile(tmp_path, "cp936", "GBK")
    with zipfile.ZipFile(tmp_path / "packed.zip", "w") as archive:
        for part in tmp_path.glob("t.*"):
            archive.write(part, f"парк{part.suffix}")
    assert read(tmp_path, "packed.zip") == (NAMES["cp936"], [])


def test_an_undeclared_code_page_is_doubted_until_it_is_given(tmp_path):
    shapefile(tmp_path, "cp936")
    assert ["seems misread" in text for text in read(tmp_path)[1]] == [True]
    assert read(tmp_path, options='encoding = "gbk"') == (NAMES["cp936"], [])


@pytest.mark.parametrize(("name", "encoding", "doubts"), [("ЕмкДТ-1", "utf-8", 0), ("柴油储罐", "gbk", 1)])
def test_a_table_is_doubted_only_if_its_code_page_was_guessed(tmp_path, name, encoding, doubts):
    text = f"name,substance,volume_m3,diameter_m,x,y\n{name},diesel,400,8,500000,6200000\n"
    (tmp_path / "t.csv").write_text(text, encoding=encoding)
    assert len(read(tmp_path, "t.csv", 'crs = "EPSG:32637"')[1]) == doubts
