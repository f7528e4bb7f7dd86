import pytest

from pcflight.report.display import cells, columns, lower_bound, printable, shorten, upper_bound


def test_control_and_direction_characters_are_spelt_out():
    assert printable("é\x1b[2J\n\u202e[red]\udcff") == "é\\x1b[2J\\n\\u202e[red]\\udcff"


def test_wide_characters_keep_columns_aligned():
    assert columns([("衛星", "1"), ("e\u0301", "22")], "<>") == ["衛星   1", "e\u0301     22"]


@pytest.mark.parametrize("name", ["a-very-long-module-07", "衛" * 20 + "07"])
def test_a_shortened_name_keeps_its_end(name):
    assert shorten(name, 10).endswith("07")
    assert 8 <= cells(shorten(name, 10)) <= 10


@pytest.mark.parametrize(
    ("value", "low", "high"),
    [
        (1.004e-6, "1.00e-06", "1.01e-06"),
        (1e-6, "1.00e-06", "1.00e-06"),
        (0.99999, "9.99e-01", "1"),
    ],
)
def test_bounds_are_rounded_outwards(value, low, high):
    assert (lower_bound(value), upper_bound(value)) == (low, high)
