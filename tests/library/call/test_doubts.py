import pytest

from homewater.families.age.family import AGE
from homewater.library.call.doubts import doubts
from homewater.library.corrections import Change
from homewater.library.datasets import read_files
from homewater.library.examples import example_files
from tests.support.replay import real_datasets, replayed

CATCH = [1500.0, 1900.0, 4300.0, 4500.0, 1400.0, 1600.0, 500.0, 850.0]


@pytest.fixture(scope="module")
def flatfish():
    return read_files(AGE, example_files("flatfish"))


def catch(values, year=2025):
    cell = {"table": "catch_numbers", "column": "value", "before": None}
    return [Change(**cell, key={"year": year, "age": a}, after=n) for a, n in enumerate(values, 1)]


@pytest.mark.parametrize(
    ("changes", "kind", "words"),
    [
        (catch([1000 * n for n in CATCH]), "unit", "in 2025 is about 1,000 times"),
        (catch([n / 1000 for n in CATCH]), "unit", "about 1/"),
        (catch([*CATCH[:2], 430_000.0, *CATCH[3:]]), "range", "430,000 in 2025 at age 3"),
        (catch([0.0] * 8), "zero", "is 0 in 2025"),
        (catch(CATCH, 2052), "year", "nothing for 2025-2051"),
    ],
)
def test_a_planted_fault_is_named(flatfish, changes, kind, words):
    (found,) = doubts(flatfish, changes)
    assert (found.kind, found.series, words in found.message) == (kind, "catch_numbers", True)


def test_a_plausible_year_passes_and_a_copy_of_the_last_does_not(flatfish):
    assert doubts(flatfish, catch(CATCH)) == []
    last = [row["value"] for row in flatfish.tables["catch_numbers"] if row["year"] == 2024]
    assert [one.kind for one in doubts(flatfish, catch(last))] == ["repeat"]


def test_a_constant_that_is_revised_into_grams_is_named(flatfish):
    row = flatfish.tables["stock_weights"][0]
    key, kg = {"year": None, "age": row["age"]}, row["value"]
    change = Change(table="stock_weights", key=key, column="value", before=kg, after=1000 * kg)
    assert "about 1,000 times" in doubts(flatfish, [change])[0].message


def test_the_last_year_of_real_stocks_raises_few_doubts(reference_data):
    flagged = sent = 0
    for _, dataset in real_datasets(step=5):
        past, uploads = replayed(dataset)
        flagged += len({one.series for one in doubts(past, [c for up in uploads for c in up])})
        sent += len(uploads)
    assert sent > 80
    assert flagged / sent < 0.03
