"""The ages, the fishing, the survival and the recruitment of SAM's model, as settings."""

from collections.abc import Collection
from typing import Any

from homewater.families.age.config.groups import ages_as_text
from homewater.families.age.inputs.read.sam.groups import groups_of
from homewater.families.age.inputs.read.sam.model import SamModel
from homewater.formats.problems import Findings

F_CORRELATIONS = {0: "none", 1: "equal", 2: "by-distance"}
SEPARABLE = 3
AUTOREGRESSIVE = 62
RECRUITMENT = {
    0: "random-walk",
    1: "ricker",
    2: "beverton-holt",
    3: "constant",
    61: "hockey-stick",
    AUTOREGRESSIVE: "constant",
    63: "hockey-stick",
}
NEAREST_RECRUITMENT = RECRUITMENT | {60: "hockey-stick", 67: "ricker", 68: "ricker"}
MEDIAN, MEAN = 0, 1


def stock_settings(
    model: SamModel, caught: Collection[int], indexed: Collection[int], findings: Findings
) -> dict[str, Any]:
    """`caught` are the ages with a catch above 0, and `indexed` those that an index has."""
    return {
        **_ages(model, caught, indexed, findings),
        **({"fbar": list(model.fbar)} if model.fbar else {}),
        "early_plus_groups": False,
        **_recruitment(model, findings),
        **_fishing(model, caught, findings),
        **_survival(model, findings),
        "index_zeros": "missing",
    }


def _ages(
    model: SamModel, caught: Collection[int], indexed: Collection[int], findings: Findings
) -> dict[str, Any]:
    first, last, oldest = model.ages[0], model.ages[-1], max(caught, default=0)
    settings: dict[str, Any] = {"first_age": first, "plus_group": last}
    if first < min([*caught, *indexed], default=0):
        findings.warn(f"{model.file} starts at age {first}, of which the data have no fish.")
        del settings["first_age"]
    if model.fleets[0].plus_group:
        return settings
    if oldest > last:
        findings.warn(
            f"{model.file} has no plus group, but fish are caught beyond its last age. Age {last} "
            "is fitted as a plus group."
        )
        return settings
    # Unless it is needed, `last_age` would only stand in the way of choosing a plus group.
    return settings | {"plus_group": False} | ({"last_age": last} if last > oldest else {})


def _recruitment(model: SamModel, findings: Findings) -> dict[str, Any]:
    code = model.recruitment
    # The hundreds add depensation to the curve of the last two digits.
    nearest = NEAREST_RECRUITMENT.get(code % 100, "beverton-holt")
    if code not in RECRUITMENT:
        findings.warn(
            f"{model.file}: stockRecruitmentModelCode {code} is not supported; the nearest, "
            f"{nearest}, is fitted."
        )
    lags = model.recruitment_lags + (code == AUTOREGRESSIVE)
    correlated = lags > 0 and nearest != "random-walk"
    if lags > correlated:
        findings.warn(
            f"{model.file}: recruitmentAutocorrelation {model.recruitment_lags} is not supported; "
            "recruitment depends on the year before at most."
        )
    return {"recruitment": nearest, "recruitment_autocorrelation": correlated}


def _fishing(model: SamModel, caught: Collection[int], findings: Findings) -> dict[str, Any]:
    catches, oldest, flag = model.catches, model.ages[-1], model.f_correlation
    fished = {age for fleet in catches for age in fleet.f}
    if unfished := [age for age in model.ages if age in caught and age not in fished]:
        findings.warn(
            f"{model.file}: keyLogFsta has no F at age {ages_as_text(unfished)}, but the data have "
            "a catch there, which is fitted."
        )
    # The sum of several fleets' F is the same at two ages only if each fleet's is.
    keys = {age: tuple(fleet.f.get(age) for fleet in catches) for age in fished}
    groups = groups_of(keys, oldest, singles=False)
    if flag in F_CORRELATIONS:
        return {
            "f_groups": groups,
            "f_sd_groups": groups_of(model.catch.f_sd, oldest),
            "f_correlation": F_CORRELATIONS[flag],
        }
    findings.warn(
        f"{model.file}: corFlag {flag} is approximated by separable fishing, whose selectivity is "
        "fixed." + " SAM's varies from year to year about its mean." * (flag == SEPARABLE)
    )
    return {"fishing": "separable", "f_groups": groups}


def _survival(model: SamModel, findings: Findings) -> dict[str, Any]:
    keys, first = dict(model.survival_sd), model.ages[0]
    if list(keys.values()).count(keys.get(first, -1)) == 1:
        del keys[first]
    of_recruits, of_survivors = model.centres[0], model.centres[-1]
    # Beside a curve or a mean, the centre of recruitment only rescales a parameter.
    if of_survivors not in (MEDIAN, MEAN) or (of_recruits != MEDIAN and model.recruitment == 0):
        findings.warn(
            f"{model.file}: logNMeanAssumption is supported only as the median or the mean of "
            "survival, and not as a mode or for a random walk of recruitment."
        )
    return {
        "survival_sd": "estimated",
        "survival_sd_groups": groups_of(keys, model.ages[-1]),
        "survival_centre": "mean" if of_survivors == MEAN else "median",
    }
