"""What a model.cfg asks for that the model here cannot do. None of it is dropped in silence."""

import math

from homewater.families.age.inputs.read.sam.model import SamModel
from homewater.formats.lowestoft.sam_settings import number_in
from homewater.formats.problems import Findings, listed

TRANSLATED = [
    "minAge",
    "maxAge",
    "maxAgePlusGroup",
    "fbarRange",
    "keyLogFsta",
    "keyVarF",
    "corFlag",
    "keyVarLogN",
    "keyLogFpar",
    "keyVarObs",
    "obsCorStruct",
    "keyCorObs",
    "keyBiomassTreat",
    "fixVarToWeight",
    "fracMixObs",
    "stockRecruitmentModelCode",
    "recruitmentAutocorrelation",
    "logNMeanAssumption",
    "logNMeanCorrection",
]
# These only serve another setting, which is named in their place, or do not bear on the fit.
SUBORDINATE = [
    "keyScaledYears",
    "keyParScaledYA",
    "keyStockWeightMean",
    "keyStockWeightObsVar",
    "keyCatchWeightMean",
    "keyCatchWeightObsVar",
    "keyMatureMean",
    "keyMortalityMean",
    "keyMortalityObsVar",
    "hockeyStickCurve",
    "seasonFirstYear",
    "seasonFixedEffect",
    "simFlag",
    "resFlag",
]
NEUTRAL = {
    "obsLikelihoodFlag": {"LN", "NA"},
    "seasonTimes": {"0", "1"},
    "isFishingSeason": {"1"},
}
MEANINGS = {
    "keyQpow": "catchability that depends on abundance",
    "noScaledYears": "estimated factors on the catch",
    "fracMixF": "heavy tails in the changes of F",
    "fracMixN": "heavy tails in survival and recruitment",
    "predVarObsLink": "SDs that depend on the predicted value",
    "obsLikelihoodFlag": "ALN, a likelihood of proportions at age",
    "keyXtraSd": "extra SDs for chosen values",
    "constRecBreaks": "periods of recruitment, or the knots of its curve",
    "stockWeightModel": "a model of the stock weights",
    "catchWeightModel": "a model of the catch weights",
    "matureModel": "a model of maturity",
    "mortalityModel": "a model of M",
    "keyLogFmu": "F that returns to a mean",
    "keyLogFrho": "F that returns to a mean",
    "keyLogFseason": "seasons of F",
    "seasonTimes": "seasons",
    "keyVarLogP": "larval indices by component",
    "initState": "parameters for the first year",
}
WITHOUT_BREAKS = {0, 1, 2, *range(60, 70)}  # codes of recruitment that ignore constRecBreaks


def report_unsupported(model: SamModel, findings: Findings) -> None:
    idle = [*TRANSLATED, *SUBORDINATE, *["constRecBreaks"] * (model.recruitment in WITHOUT_BREAKS)]
    asked = [
        f"{name} ({MEANINGS[name]})" if name in MEANINGS else name
        for name in model.settings
        if name not in idle and not all(_neutral(name, one) for one in model.settings.cells(name))
    ]
    if len(model.catches) > 1:
        asked.append(f"{len(model.catches)} catch fleets in keyLogFsta (their sum is fitted)")
    if others := [one for one in model.fleets if one not in [*model.catches, *model.indices]]:
        numbers = listed(one.number for one in others)
        asked.append(f"fleet {numbers}, with no keys (tags, or a sum of catches)")
    if asked:
        findings.warn(
            f"{model.file} asks for what is not supported, so the fit may differ from SAM's: "
            f"{listed(asked, 40, '; ')}."
        )


def _neutral(name: str, cell: str) -> bool:
    if name in NEUTRAL:
        return cell in NEUTRAL[name]
    # Among keys, 0 is the first parameter; elsewhere it switches a thing off.
    holds_keys = name.startswith("key") or name == "predVarObsLink"
    value = number_in(cell)
    return value == -1 or math.isinf(value) or (value == 0 and not holds_keys) or cell == "FALSE"
