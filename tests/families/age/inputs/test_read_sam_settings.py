"""Each key of SAM's model.cfg, as a setting or as a warning."""

import pytest

from homewater import InputError
from tests.support.lowestoft import HASH
from tests.support.sam import KEYS, NONE, SETTINGS, model_cfg, said, with_sam

EARLY_SAM = """\
# Min Age
1
# Max Age
5
# Max Age considered a plus group (0=No, 1=Yes)
1
# Fishing mortality STATES
1 2 3 4 4
0 0 0 0 0
0 0 0 0 0
{correlation}
# Catchability PARAMETERS
0 0 0 0 0
1 2 3 3 0
0 0 0 0 0
# Power law EXPONENTS
0 0 0 0 0
0 0 0 0 0
0 0 0 0 0
# Fishing mortality RW VARIANCES
1 2 2 2 2
0 0 0 0 0
0 0 0 0 0
# Log N RW VARIANCES
1 2 2 2 2
# OBSERVATION VARIANCES
1 2 2 2 1
3 4 4 4 0
0 0 0 0 0
# Stock recruitment model code
0
# Years in which catch data are to be scaled
{scaled}
# Fbar range
2 4
"""


def test_a_plain_file_gives_its_settings_and_changes_no_table():
    dataset = with_sam()
    assert (dataset.settings, said(dataset), dataset.content_hash) == (SETTINGS, "", HASH)


@pytest.mark.parametrize(
    "text",
    [
        model_cfg().replace("\n", "\r\n"),
        model_cfg().replace(" ", "\t"),
        model_cfg().replace("-1", "NA"),
        model_cfg().replace("$obsCorStruct", '$obsCorStruct | Possible values are: "ID" "US"'),
        model_cfg(obsCorStruct=['| Possible values are: "ID" "AR" "US"', "ID AR ID"]),
        model_cfg(fixVarToWeight="0 0 0", minAge="1.0", corFlag=None, keyQpow=None),
        model_cfg(keyVarLogN=None, stockRecruitmentModelCode=None),
        model_cfg(keyVarObs=["0 1 1 1 0", "2 3 3 3 3", "4 4 4 4 4"]),
        model_cfg(
            fracMixN="0 0 0 0 0",
            predVarObsLink=[NONE, "-1 -1 -1 -1 NA", "NA NA NA NA NA"],
            stockWeightModel="0",
            keyStockWeightMean="0 1 2 3 4",
            hockeyStickCurve="20",
            keyXtraSd="",
            constRecBreaks="2005",
            logNMeanAssumption="0 0",
            seasonTimes="0 1",
            isFishingSeason="1",
            seasonFirstYear="-Inf",
            keyOfTheFuture="-1 NA",
            flagOfTheFuture="0",
        ),
    ],
)
def test_what_changes_nothing_says_nothing(text):
    dataset = with_sam({"model.cfg": text})
    assert (dataset.settings, said(dataset)) == (SETTINGS, "")


@pytest.mark.parametrize(
    ("keys", "settings", "warning"),
    [
        ({"maxAgePlusGroup": "0"}, {"plus_group": False}, ""),
        ({"keyLogFsta": ["0 1 2 3 4", NONE, NONE]}, {"f_groups": []}, ""),
        ({"keyLogFsta": ["-1 0 0 1 1", NONE, NONE]}, {"f_groups": ["2-3", "4+"]}, "no F at age 1"),
        ({"corFlag": "0"}, {"f_correlation": "none"}, ""),
        ({"corFlag": "1"}, {"f_correlation": "equal"}, ""),
        ({"corFlag": "3"}, {"fishing": "separable", "f_sd_groups": None}, "approximated"),
        ({"keyVarLogN": "0 0 1 1 2"}, {"survival_sd_groups": ["1-2", "3-4", "5+"]}, ""),
        ({"logNMeanAssumption": "0 1"}, {"survival_centre": "mean"}, ""),
        ({"logNMeanCorrection": "0 1"}, {"survival_centre": "mean"}, ""),
        ({"logNMeanAssumption": "0 2"}, {"survival_centre": "median"}, "logNMeanAssumption"),
        ({"stockRecruitmentModelCode": "1"}, {"recruitment": "ricker"}, ""),
        ({"stockRecruitmentModelCode": "2"}, {"recruitment": "beverton-holt"}, ""),
        ({"stockRecruitmentModelCode": "63"}, {"recruitment": "hockey-stick"}, ""),
        ({"stockRecruitmentModelCode": "201"}, {"recruitment": "ricker"}, "Code 201"),
        ({"stockRecruitmentModelCode": "90"}, {"recruitment": "beverton-holt"}, "Code 90"),
        (
            {"stockRecruitmentModelCode": "62"},
            {"recruitment": "constant", "recruitment_autocorrelation": True},
            "",
        ),
        (
            {"stockRecruitmentModelCode": "2", "recruitmentAutocorrelation": "2"},
            {"recruitment_autocorrelation": True},
            "recruitmentAutocorrelation 2",
        ),
        (
            {"stockRecruitmentModelCode": "3", "constRecBreaks": "2005"},
            {"recruitment": "constant"},
            "constRecBreaks",
        ),
    ],
)
def test_a_key_of_the_stock(keys, settings, warning):
    dataset = with_sam(**keys)
    assert {name: dataset.settings.get(name) for name in settings} == settings
    assert warning in said(dataset) if warning else not said(dataset)


@pytest.mark.parametrize(
    ("keys", "fleet", "settings", "warning"),
    [
        ({"maxAgePlusGroup": "1"}, "Spring", {"plus_group": None}, ""),
        ({"obsCorStruct": "ID ID ID"}, "Spring", {"correlation_groups": []}, ""),
        ({"obsCorStruct": "ID US ID"}, "Spring", {"correlation_groups": ["1", "2", "3"]}, "US"),
        (
            {
                "keyLogFpar": [NONE, "-1 0 0 -1 -1", "1 -1 -1 -1 -1"],
                "keyVarObs": ["0 0 0 0 0", "-1 1 1 -1 -1", "2 -1 -1 -1 -1"],
            },
            "Spring",
            {"ages": [2, 3], "q_groups": ["2-3"], "correlation_groups": ["2"]},
            "",
        ),
        ({"keyLogFpar": [NONE] * 3}, "Spring", {"catchability": 1, "q_groups": None}, ""),
        ({"keyLogFpar": [NONE] * 3}, "Boats", {"catchability": 1}, ""),
        (
            {"keyLogFpar": [NONE, "-1 0 1 1 -1", "2 -1 -1 -1 -1"]},
            "Spring",
            {"ages": None, "catchability": None},
            "at 1 for age 1 alone",
        ),
        ({"keyBiomassTreat": "-1 -1 2"}, "Boats", {"measures": "fishable", "timing": 0.5}, ""),
        ({"keyBiomassTreat": "-1 -1 5"}, "Boats", {"measures": "biomass", "timing": None}, ""),
        ({"keyBiomassTreat": "-1 -1 6"}, "Boats", {"measures": "numbers", "timing": None}, ""),
        ({"keyBiomassTreat": None}, "Boats", {"measures": "ssb"}, ""),
        ({"keyBiomassTreat": "-1 -1 3"}, "Boats", {"use": False}, "of the total catch"),
        ({"fixVarToWeight": "0 1 0"}, "Spring", {"precision": None}, "gives any for Spring"),
    ],
)
def test_a_key_of_an_index(keys, fleet, settings, warning):
    dataset = with_sam(**keys)
    assert {name: dataset.settings["fleets"][fleet].get(name) for name in settings} == settings
    assert warning in said(dataset) if warning else not said(dataset)


def test_a_key_of_several_fleets_has_one_name():
    settings = with_sam(keyVarObs=["0 1 1 1 1", "2 2 1 1 -1", "2 -1 -1 -1 -1"]).settings
    assert settings["catch"]["sd_groups"] == ["1", "2+ as A"]
    assert settings["fleets"]["Spring"]["sd_groups"] == ["1-2 as B", "3-4 as A"]
    assert settings["fleets"]["Boats"]["sd_groups"] == ["all as B"]


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("keyQpow", [NONE, "0 -1 -1 -1 -1", NONE]),
        ("noScaledYears", "2"),
        ("fracMixF", "0.001"),
        ("predVarObsLink", ["0 0 0 0 0", NONE, NONE]),
        ("obsLikelihoodFlag", '"ALN" "LN" "LN"'),
        ("keyXtraSd", "1 2005 2 0"),
        ("matureModel", "1"),
        ("seasonTimes", "0 0.5 1"),
        ("keyOfTheFuture", "0"),
        ("flagOfTheFuture", "yes"),
    ],
)
def test_what_is_not_supported_is_named(key, value):
    dataset = with_sam(**{key: value})
    assert dataset.settings == SETTINGS
    assert f"may differ from SAM's: {key}" in said(dataset)


def test_several_catch_fleets_and_tags_are_named():
    rows = {name: [rows[0], *rows, NONE] for name, rows in KEYS.items() if isinstance(rows, list)}
    rows["keyLogFsta"][:2] = ["0 1 2 2 2", "3 4 5 6 6"]
    vectors = {"maxAgePlusGroup": "1 1 1 0 0", "keyBiomassTreat": "-1 -1 -1 0 -1"}
    dataset = with_sam(**rows | vectors | {"obsCorStruct": None, "keyCorObs": None})
    assert dataset.settings["f_groups"] == ["4+"]
    assert dataset.settings["fleets"]["Spring"]["plus_group"]
    assert "2 catch fleets" in said(dataset)
    assert "fleet 5, with no keys" in said(dataset)


@pytest.mark.parametrize(
    ("correlation", "scaled", "expected"),
    [("1", "0", "equal"), ("", "0", "none"), ("2", "2\n2005 2006\n1 1 1 1 1\n2 2 2 2 2", None)],
)
def test_the_file_of_early_sam_is_read_by_position(correlation, scaled, expected):
    dataset = with_sam({"model.cfg": EARLY_SAM.format(correlation=correlation, scaled=scaled)})
    spring = {"q_groups": ["3-4"], "sd_groups": ["1", "2-4"], "correlation_groups": []}
    assert dataset.settings == SETTINGS | {
        "f_correlation": expected or "by-distance",
        "fleets": SETTINGS["fleets"] | {"Spring": spring},
    }
    assert ("noScaledYears" in said(dataset)) == (scaled != "0")


def test_a_file_of_another_program_is_passed_over():
    dataset = with_sam({"model.cfg": "[model]\nages = 5\n"})
    assert not dataset.settings
    assert "model.cfg was not used" in said(dataset)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (model_cfg(minAge="one"), r"row 3, column 1: expected a whole number or NA for \$minAge"),
        (model_cfg(maxAge="6"), r"row 15: expected 6 values in a row of \$keyLogFsta"),
        (model_cfg(maxAge="1"), r"row 5: \$maxAge must be above"),
        (model_cfg(keyVarF=["0 0 0 0 0"]), r"\$keyVarF needs 3 rows, one for each fleet; found 1"),
        (model_cfg(keyVarLogN="0 1"), r"\$keyVarLogN needs 5 values; found 2"),
        (model_cfg(maxAgePlusGroup="1 1"), r"\$maxAgePlusGroup needs 1 or 3 values; found 2"),
        (model_cfg(obsCorStruct="ID RA ID"), "expected ID, AR, US .* found 'RA'"),
        (model_cfg(fbarRange="4 2"), r"\$fbarRange must be two ages from 1 to 5"),
        (model_cfg(keyLogFsta=[NONE] * 3), "gives no fleet an F"),
        (model_cfg() + "$minAge\n2\n", r"\$minAge is in row 1 too"),
        (model_cfg().partition("$keyVarObs")[0], r"\$keyVarObs is missing"),
    ],
)
def test_damage_is_refused_with_its_place_and_the_way_out(text, message):
    with pytest.raises(InputError, match=rf'^model\.cfg.*{message}.*"model.cfg" = "unused"'):
        with_sam({"model.cfg": text})
    aside = {"model.cfg": text, "config.toml": '[files]\n"model.cfg" = "unused"'}
    assert not with_sam(aside).settings
