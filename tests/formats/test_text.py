import codecs
import io
import math

import pytest

from pcflight import InputError
from pcflight.formats.text import decode, parse_number, read_text

TEXT = "name = 'Héloïse €'\nradius = 2\n"


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252"],
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_every_encoding_and_line_ending_gives_the_same_text(encoding, ending):
    assert decode(TEXT.replace("\n", ending).encode(encoding)) == TEXT


def test_the_encoding_that_xml_declares_is_used():
    text = '<?xml version="1.0" encoding="ISO-8859-2"?><a>Łódź</a>'
    assert decode(text.encode("iso-8859-2")) == text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (codecs.BOM_UTF8 + b" \n", "empty"),
        (b"PK\x03\x04\x00\x00abc", "not a text file"),
        ("abc".encode("utf-16")[:-1], "cut short"),
    ],
)
def test_what_is_not_text_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data)


def test_the_size_limit_is_exact(tmp_path):
    (tmp_path / "a").write_text("x" * 100)
    assert read_text(tmp_path / "a", 100) == "x" * 100
    with pytest.raises(InputError, match="larger than the limit"):
        read_text(tmp_path / "a", 99)


def test_a_missing_file_and_a_folder_are_named_as_such(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        read_text(tmp_path / "none")
    with pytest.raises(InputError, match="directory"):
        read_text(tmp_path)


def test_a_dash_is_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16"))))
    assert read_text("-") == TEXT


@pytest.mark.parametrize("text", ["-1500", " '-1.5e3' ", "−1.5E+03", "-1.5D3", "-.15e4", "-1500."])
def test_numbers_are_read_as_people_write_them(text):
    assert parse_number(text, "x") == -1500


@pytest.mark.parametrize("text", ["1,5", "-1,500.2", "1.500,2", "1,5E-3", "1 500,2"])
def test_a_comma_is_named_as_the_cause(text):
    with pytest.raises(InputError, match=r"^x: .*decimal comma"):
        parse_number(text, "x")


@pytest.mark.parametrize("text", ["", "1_0", "0x10", "1 2", "5 km", "٣", "NaN", "1e999"])
def test_anything_else_is_refused(text):
    with pytest.raises(InputError, match=r"^x: "):
        parse_number(text, "x")


def test_nan_is_given_on_request():
    assert math.isnan(parse_number("NaN", "x", finite=False))
