"""Real folders of SAM's. The expected settings are written from their model.cfg."""

import math

import pytest

import homewater


def errors(sds, correlations=""):
    return {
        "sd_groups": sds.split(";"),
        "correlation_groups": [*filter(None, correlations.split(";"))],
    }


def index(q, sds, correlations="", **others):
    return {"q_groups": [q] if q else [], **errors(sds, correlations), **others}


BARENTS = index(
    "11-12", "3 as A;4-7 as B;8-12 as C", "3-6 as D;7-8 as E;9-10 as F;11 as G", plus_group=True
)
EXPECTED = {
    "blue-whiting-2024": {
        "first_age": 1,
        "plus_group": 10,
        "f_groups": ["9+"],
        "catch": errors("1;2;3-8;9+", "1-5;6-9"),
        "IBWSS": index("5-8", "1;2;3;4-6;7-8", "1-3;4-7"),
    },
    "cod-faroe-2022": {"first_age": 2, "fbar": [3, 7], "SUMMER SURVEY": index("8-9", "2-9")},
    "cod-gulf-of-maine-2017": {"fbar": [5, 9], "NEFSC_Fall": index("4-5", "1-5")},
    "cod-northeast-arctic-2020": {
        "f_correlation": "none",
        "f_sd_groups": ["3", "4+"],
        "FLT15_I:NorBarTrSur_I": BARENTS,
        "FLT15_II:NorBarTrSur_II": BARENTS,
        "FLT18:RusSweptArea": index("11-12", "3-8;9-12", "3-7;8-10;11", plus_group=True),
    },
    "haddock-georges-bank-2017": {
        "NEFSC_Spring": index("7-8", "1-8", "1 as A;2-7"),
        "NEFSC_Fall": index("5-6", "1-6", "1-2 as A;3-5"),
        "DFO": index("7-8", "1-8"),
    },
    "herring-norwegian-spring-2024": {
        "fishing": "separable",
        "recruitment": "constant",
        "catch": errors("2+ as A"),
        "Bar": index("", "2 as A"),
    },
    "herring-us-atlantic-2015": {"Fall NMFS BTS": index("7+", "2+", "2-7")},
    "herring-western-baltic-2026": {
        "first_age": 0,
        "recruitment": "hockey-stick",
        "catch": errors("0;1;2+"),
        "GERAS": index("1-2", "1-3", "1-2"),
        "IBTS/BITSQ1": index("", "3-5", "3-4", plus_group=True, precision="relative"),
    },
    "plaice-north-sea-2022": {
        "survival_sd_groups": ["2-6", "7-8", "9", "10+"],
        "SNS": {"use": False},
        "SNS2": index("", "1;2;3-7", "1-6"),
        "IBTSQ1_WKNSCS": index("", "1;2-6;7-8", plus_group=True),
    },
    "winter-flounder-southern-new-england-2017": {
        "f_groups": [],
        "MADMF_Spring": index("6+", "1-5;6+"),
    },
}
WARNED = {
    "herring-norwegian-spring-2024": "corFlag 3",
    "plaice-north-sea-2022": (
        "these are BTS-Isis-early, BTS_IBTSQ3_combined_WKNSCS, IBTSQ1_WKNSCS, SNS1, SNS2;"
    ),
}


def read(reference_data, stock):
    return homewater.read("age", reference_data / "assessments" / stock / "input")


@pytest.mark.parametrize("stock", EXPECTED)
def test_a_real_folder_gives_its_settings(reference_data, stock):
    dataset = read(reference_data, stock)
    found = {**dataset.settings, **dataset.settings["fleets"]}
    assert {name: found[name] for name in EXPECTED[stock]} == EXPECTED[stock]
    warnings = dataset.configured({})[1]
    of_sam = [one for one in warnings if "model.cfg" in one]
    assert [WARNED[stock] in one for one in of_sam] == [True] * (stock in WARNED)
    assert not any("repeats values" in one for one in warnings)


def test_cvs_find_their_index_by_its_years(reference_data):
    ((name, sds),) = read(reference_data, "herring-western-baltic-2026").data.given_sds.items()
    assert (name, sds.years, sds.ages) == ("ibts/bitsq1", range(2002, 2026), range(3, 6))
    assert sds.cells[2002, 3] == pytest.approx(math.sqrt(math.log(1 + 0.1945013377**2)))
