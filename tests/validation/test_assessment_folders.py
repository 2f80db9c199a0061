"""Working groups' folders, unedited, against the facts and the results that came with them."""

import csv
import json

import numpy as np
import pytest

import homewater
from homewater.families.age.inputs.stock import stock_of

# What the files do not say.
CONFIG = {
    "haddock-iceland-2015": {"natural_mortality": 0.2, "units": {"weights": "g"}},
    "herring-norwegian-spring-2024": {"units": {"numbers": "millions"}},
}
# The years and ages of the catch, and the number of indices, from the files' own headers.
HEADERS = {
    "blue-whiting-2024": (1981, 2024, 1, 10, 1),
    "cod-faroe-2022": (1959, 2022, 2, 10, 2),
    "cod-gulf-of-maine-2017": (1982, 2016, 1, 9, 3),
    "cod-northeast-arctic-2020": (1946, 2019, 3, 15, 5),
    "haddock-georges-bank-2017": (1931, 2016, 1, 9, 3),
    "haddock-iceland-2015": (1979, 2014, 2, 14, 2),
    "herring-celtic-sea-2017": (1958, 2016, 1, 9, 1),
    "herring-irish-sea-2023": (1961, 2022, 1, 8, 2),
    "herring-norwegian-spring-2024": (1988, 2023, 2, 12, 3),
    "herring-us-atlantic-2015": (1965, 2014, 1, 8, 2),
    "herring-west-scotland-2017": (1957, 2016, 1, 9, 4),
    "herring-western-baltic-2026": (1991, 2025, 0, 8, 4),
    "herring-western-baltic-fleets-2017": (1991, 2016, 0, 8, 5),
    "mackerel-2011": (1972, 2010, 0, 12, 1),
    "plaice-north-sea-2022": (1957, 2020, 1, 10, 13),
    "turbot-north-sea-2018": (1975, 2017, 1, 10, 5),
    "winter-flounder-southern-new-england-2017": (1981, 2016, 1, 7, 3),
}


def folder_of(reference_data, name):
    return reference_data / "assessments" / name


@pytest.mark.parametrize("name", HEADERS)
def test_a_folder_is_read_as_its_assessment_had_it(reference_data, name):
    folder = folder_of(reference_data, name)
    facts = json.loads((folder / "stock.json").read_text(encoding="utf-8"))
    dataset = homewater.read("age", folder / "input")
    read = dataset.describe()
    spans = [read[f"{end}_{what}"] for what in ("year", "age") for end in ("first", "last")]
    assert (*spans, len(read["fleets"])) == HEADERS[name]

    ages = {key: facts[key] for key in ("fbar", "plus_group") if key in facts}
    config, warnings = dataset.configured(CONFIG.get(name, {}) | ages)
    assert not [one for one in warnings if "units." in one]

    # F × SSB is a rough catch: near enough to show a wrong unit, a lost fleet or a doubled one.
    stock = stock_of(dataset.data, config)
    tonnes = dict(zip(stock.catch_years, stock.catch_tonnes, strict=True))
    unit = 1000 if "MILLIONS" in facts.get("units", "") else 1
    with (folder / "published.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["fbar"] and int(row["year"]) in tonnes]
    assert int(rows[-1]["year"]) == stock.catch_years[-1]
    if rows[0]["ssb"]:
        ratios = [
            tonnes[int(r["year"])] / (float(r["fbar"]) * float(r["ssb"]) * unit) for r in rows
        ]
        assert 1 / 3 < np.nanmedian(ratios) < 3


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("herring-western-baltic-2026", {"HERAS", "IBTS/BITSQ1"}),
        ("cod-faroe-2022", set()),
        ("cod-gulf-of-maine-2017", set()),
    ],
)
def test_the_surveys_with_a_plus_group_are_those_of_the_assessment(reference_data, name, expected):
    config, _ = homewater.read("age", folder_of(reference_data, name) / "input").configured({})
    assert {name for name, fleet in config.fleets.items() if fleet.plus_group} == expected


def test_the_fleets_of_western_baltic_herring_are_summed_without_the_total(
    reference_data, tmp_path
):
    folder = folder_of(reference_data, "herring-western-baltic-fleets-2017") / "input"
    for path in folder.iterdir():
        if path.name not in ("cn.dat", "cw.dat"):
            (tmp_path / path.name).write_bytes(path.read_bytes())
    dataset = homewater.read("age", tmp_path)

    def tonnes(part, header=5):
        fish, kg = (
            np.loadtxt(folder / f"{one}_{part}.dat", skiprows=header) for one in ("cn", "cw")
        )
        return (fish * kg).sum(axis=1)

    expected = [*tonnes("all", header=6), *sum(map(tonnes, "ACDF"))]
    read = stock_of(dataset.data, dataset.configured({})[0]).catch_tonnes
    assert read == pytest.approx(expected, rel=1e-3)
