import pytest

from homewater.formats.rounding import percentage, ratio, whole
from homewater.formats.writer import csv_text


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.35776, "0.36"),
        (0.12665, "0.127"),
        (0.2, "0.20"),
        (1, "1.00"),
        (0.19999, "0.200"),
        (0.0213, "0.021"),
        (0.245, "0.25"),
        (0, "0"),
        (234.5, "230"),
    ],
)
def test_ratios_keep_two_figures_or_three_after_a_one(value, text):
    assert ratio(value) == text


def test_percentages_are_signed_and_tonnes_are_whole():
    cells = [
        percentage(9.546),
        percentage(-15),
        percentage(130.11),
        percentage(-1e-9),
        whole(1234.5),
    ]
    assert csv_text("abcde", [cells]).splitlines()[1] == "+9.5,-15.0,+130,0,1235"
