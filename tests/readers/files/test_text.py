import pytest

from gisrisk.diagnostics import InputError, Where
from gisrisk.readers.files.text import decode

RUSSIAN = ["Бензин", "ДТ", "мазут", "нефть", "Р-1", "жилая", "С;Ю;З;В", "Объём, м3", "«Ёлочка» №1", "АИ-92"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866"])
@pytest.mark.parametrize("words", RUSSIAN)
def test_tells_the_encoding_from_one_word(words, encoding):
    content = f"name\n{words}\n".encode(encoding, "ignore")
    assert decode(content, Where()) == content.decode(encoding)


@pytest.mark.parametrize(("text", "encoding"), [("1\xa0500", "cp1251"), ("Dépôt de Genève", "cp1252")])
def test_text_that_is_not_russian(text, encoding):
    assert decode(text.encode(encoding), Where()) == text


def test_a_binary_file_is_refused():
    with pytest.raises(InputError, match="not text"):
        decode(b"PK\x03\x04" + bytes(100), Where())


def test_a_damaged_byte_does_not_turn_utf8_into_another_encoding():
    with pytest.raises(InputError, match="Line 2 is not text"):
        decode("Бензин\nМазут".encode() + b"\xff", Where())


@pytest.mark.parametrize(("encoding", "declared"), [("koi8-r", "KOI8-R"), ("gbk", "GBK"), ("cp1251", "UTF-8")])
def test_xml_is_in_the_code_page_that_it_declares_unless_that_is_a_habit(encoding, declared):
    text = f'<?xml version="1.0" encoding="{declared}"?><use>Склады горючего</use>'
    assert decode(text.encode(encoding), Where()) == text
