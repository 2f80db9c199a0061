"""A CV or a weight for each observation."""

import math

import pytest

from homewater import InputError
from tests.support import age_stock
from tests.support.age_stock import table_text
from tests.support.lowestoft import CLEAN, HASH, changed, overruled, tuning
from tests.support.sam import said, with_sam

VALUES = age_stock.values()
CVS = changed("Spring", lambda _, year, age: round(0.6 - age / 10 + year % 2 / 100, 2))
HEADER = "fleet,year,age,cv,weight\n"


def as_sd(cv):
    return pytest.approx(math.sqrt(math.log(1 + cv**2)))


def matrix(table, header="", row="", separator=" "):
    lines = [row.format(y) + separator.join(map(str, v.values())) for y, v in table.items()]
    return "\n".join([header, *lines])


def read(name, text):
    return age_stock.dataset(CLEAN | {name: text})


def test_a_long_table_gives_the_sd_of_each_logarithm():
    rows = "spring,2005,2,0.5,\nSpring,,,,4\n,2003,,,100\nBoats,2004,,0.1,\n"
    sds = read("observation_errors.csv", HEADER + rows).data.given_sds
    assert {name: grid.cells for name, grid in sds.items()} == {
        "spring": {(2005, 2): as_sd(0.5), (None, None): 0.5},
        None: {(2003, None): 0.1},
        "boats": {(2004, None): as_sd(0.1)},
    }


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Autumn,2005,2,0.5,", "Autumn has no index; expected one of Spring, Boats, or a blank"),
        ("Spring,2005,2,0.5,4", "not both"),
        ("Spring,2005,2,,", "give a cv or a weight"),
        ("Spring,2005,2,0,", "at least 0.0001"),
        ("Boats,2005,2,0.5,", "pooled over ages"),
    ],
)
def test_a_faulty_row_is_refused(row, message):
    with pytest.raises(InputError, match=rf"observation_errors\.csv, row 2.*{message}"):
        read("observation_errors.csv", HEADER + row)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("trawlQ1CV.dat", matrix(CVS, '"1" "2" "3" "4"', '"{}" ')),
        ("cv.dat", matrix(CVS, "year X1 X2 X3 X4", "{} ")),
        ("survey_cv.dat", matrix(CVS)),
        ("survey_cv.dat", matrix(CVS, '"V1" "V2" "V3" "V4"')),
        ("survey_cv.dat", matrix(CVS, "1 2 3 4")),
        ("survey_CVs.txt", matrix(CVS, '"1" "2" "3" "4"', '"{}" ')),
        ("survey_index_CV.csv", matrix(CVS, '"","1","2","3","4"', '"{}",', ",")),
        (
            "survey_cv.csv",
            matrix(CVS, "Year;Age 1;Age 2;Age 3;Age 4", "{};", ";").replace(".", ","),
        ),
        ("survey_cv.dat", matrix(dict(enumerate(CVS.values(), 1)), '"V1" "V2" "V3" "V4"', '"{}" ')),
        ("surveycv.dat", table_text(CVS, 2)),
        ("survey_cv.dat", tuning(("Spring", CVS, 0.25))),
    ],
)
def test_cvs_are_read_in_any_layout(name, text):
    dataset = read(name, text)
    expected = {(year, age): as_sd(cv) for year, row in CVS.items() for age, cv in row.items()}
    assert dataset.data.given_sds["spring"].cells == expected
    assert said(dataset).startswith(f"{name} is read as the CVs of Spring")
    assert len(dataset.reading_warnings) == 1


@pytest.mark.parametrize(
    ("name", "fixed", "sd", "precision"),
    [
        ("survey_sd.dat", "0", 0.4, "relative"),
        ("survey_var.dat", "1", 0.4**0.5, "absolute"),
        ("survey_weights.dat", "0", 0.4**-0.5, "relative"),
        ("survey_weights.dat", "1", 0.4**0.5, "absolute"),
        ("Spring_weighting.dat", "0 1 0", 0.4**0.5, "absolute"),
    ],
)
def test_the_name_and_sam_say_what_the_values_are(name, fixed, sd, precision):
    dataset = with_sam({name: matrix(CVS)}, fixVarToWeight=fixed)
    assert dataset.data.given_sds["spring"].cells[2004, 2] == pytest.approx(sd)
    assert dataset.settings["fleets"]["Spring"]["precision"] == precision
    assert "fixVarToWeight" not in said(dataset)


def test_the_catch_and_a_pooled_index_have_errors_too():
    texts = {
        "cn_cv.dat": table_text(changed("catch_numbers", lambda *_: 0.2), 2),
        "boats_cv.dat": matrix(changed("Boats", lambda _, year, __: "NA" if year % 2 else 0.3)),
    }
    sds = age_stock.dataset(CLEAN | texts).data.given_sds
    assert sds[None].cells[2014, 5] == as_sd(0.2)
    assert sds["boats"].cells == {(year, None): as_sd(0.3) for year in range(2002, 2015, 2)}


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("survey_weights.dat", matrix(changed("Spring", lambda _, y, age: age / 3)), "kilograms"),
        ("survey_cv.dat", matrix(changed("Spring", lambda *_: 30)), "too large for CVs"),
        ("survey_sd.dat", matrix(VALUES["Spring"]), "too large for SDs"),
        ("survey_cv.dat", "0.1 0.2\n0.1 0.2", "not those of any index"),
        ("boats_cv.dat", matrix(CVS), "not those of Boats"),
        ("survey_cv.dat", matrix(CVS) + " 0.1", "row 14: expected 4 values"),
        ("survey_cv.dat", "", "holds no numbers"),
        ("sw_cv.dat", matrix(CVS), ""),
        ("ssb_sd.dat", matrix(changed("Boats", lambda *_: 0.1)), ""),
        ("Spring_weights.dat", matrix(CVS), ""),
    ],
)
def test_a_file_in_doubt_is_not_used(name, text, reason):
    dataset = with_sam({name: text})
    assert dataset.content_hash == HASH
    assert f"{name} was not used" in said(dataset)
    assert reason in said(dataset)


def test_weights_are_statistical_only_beside_sam_or_when_the_user_says_so():
    texts = CLEAN | {"survey_weights.dat": matrix(CVS)}
    assert not age_stock.dataset(texts).data.given_sds
    assert overruled(texts, {"survey_weights.dat": "observation_errors"}).data.given_sds


@pytest.mark.parametrize("name", ["survey_SD22.dat", "survey_weight.dat"])
def test_a_tuning_file_is_not_taken_for_errors(name):
    dataset = with_sam({name: tuning(("Autumn", CVS, 0.8))})
    assert "Autumn" in dataset.describe()["fleets"]


def test_a_word_in_the_name_of_every_file_says_nothing():
    assert (
        age_stock.dataset({f"CV_{name}": one for name, one in CLEAN.items()}).content_hash == HASH
    )


def test_a_shape_that_two_indices_have_needs_a_name():
    twin = changed("Spring", lambda value, *_: 2 * value)
    texts = CLEAN | {
        "survey.dat": tuning(("Spring", VALUES["Spring"], 0.2), ("Spring2", twin, 0.8))
    }
    unnamed = age_stock.dataset(texts | {"survey_cv.dat": matrix(CVS)})
    assert "suit Spring, Spring2 alike. Put the name of its index" in said(unnamed)
    assert [*age_stock.dataset(texts | {"spring2_cv.dat": matrix(CVS)}).data.given_sds] == [
        "spring2"
    ]


def test_two_files_for_one_index_need_a_choice():
    texts = CLEAN | {"survey_cv.dat": matrix(CVS), "survey_sd.dat": matrix(CVS)}
    assert age_stock.dataset(texts).content_hash == HASH
    chosen = overruled(texts, {"survey_sd.dat": "observation_errors"})
    assert chosen.data.given_sds["spring"].cells[2004, 2] == pytest.approx(0.4)
    with_table = age_stock.dataset(texts | {"observation_errors.csv": HEADER + "Spring,,,,4"})
    assert with_table.data.given_sds["spring"].cells == {(None, None): 0.5}
