"""How SAM's model observes the catch and each index, as settings."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import Any

from homewater.families.age.config.groups import ages_as_text
from homewater.families.age.inputs.read.contents import Source
from homewater.families.age.inputs.read.sam.groups import POOLED, groups_of, letters, shared_names
from homewater.families.age.inputs.read.sam.model import SamFleet, SamModel
from homewater.formats.problems import Findings, listed

# By keyBiomassTreat. SAM takes total biomass and numbers at the time of the survey.
POOLED_SETTINGS: dict[int, dict[str, Any]] = {
    0: {"measures": "ssb", "timing": "spawning"},
    2: {"measures": "fishable", "timing": 0.5},
    5: {"measures": "biomass"},
    6: {"measures": "numbers"},
}
NOT_OF_THE_STOCK = {1: "the catch", 3: "the total catch", 4: "the total landings", 10: "mean F"}

Name = str | None  # of an index, or None for the catch
Keys = Mapping[int, Hashable]


def fleet_settings(
    model: SamModel,
    indices: Sequence[Source],
    fitted: Mapping[str, SamFleet],
    with_errors: Collection[Name],
    findings: Findings,
) -> dict[str, Any]:
    """`with_errors` names those whose values have CVs or weights."""
    settings: dict[Name, dict[str, Any]] = {None: {}}
    fleets: dict[Name, tuple[SamFleet, list[int]]] = {None: (model.catch, [*model.catch.sd])}
    for index in indices if fitted else []:
        if not (fleet := fitted.get(index.name)):
            settings[index.name] = {"use": False}
            continue
        cover = _at_age if index.ages else _pooled
        settings[index.name], ages = cover(model, fleet, index, findings)
        if ages:
            fleets[index.name] = fleet, ages
    keys = {name: _keys(model, name, *one, findings) for name, one in fleets.items()}
    unused_letters = letters()
    for setting in ("q_groups", "sd_groups", "correlation_groups"):
        having = {name: one[setting] for name, one in keys.items() if setting in one}
        names = shared_names(list(having.values()), unused_letters)
        for name, one in having.items():
            groups = groups_of(one, model.ages[-1], names, singles=setting != "q_groups")
            settings[name][setting] = groups
    for name, (fleet, _) in fleets.items():
        if name and not keys[name]["q_groups"]:
            settings[name]["catchability"] = 1
            del settings[name]["q_groups"]
        if fleet.outlier_share:
            settings[name]["outlier_share"] = fleet.outlier_share
        if name in with_errors:
            settings[name]["precision"] = "absolute" if fleet.fixed_variance else "relative"
    fixed = [name for name, (fleet, _) in fleets.items() if fleet.fixed_variance]
    _report_absent_variances(model, fixed, with_errors, findings)
    catch = settings.pop(None)
    return {"catch": catch} | ({"fleets": settings} if settings else {})


def _at_age(
    model: SamModel, fleet: SamFleet, index: Source, findings: Findings
) -> tuple[dict[str, Any], list[int]]:
    last, given = model.ages[-1], sorted({age for _, age in index.cells})
    ages = sorted({min(age, last) for age in range(given[0], given[-1] + 1)} & fleet.sd.keys())
    if not ages:
        findings.warn(f"{index.name} has no values at the ages that {model.file} gives it.")
        return {"use": False}, []
    # Ages beyond the model's plus group stay, to be summed.
    oldest = given[-1] if ages[-1] == last and model.fleets[0].plus_group else ages[-1]
    settings: dict[str, Any] = {}
    if ages[0] > given[0] or oldest < given[-1]:
        settings["ages"] = [max(ages[0], given[0]), oldest]
    if fleet.plus_group and max(fleet.ages) <= ages[-1] < last:
        settings["plus_group"] = True
    if fleet.q and (absolute := [age for age in ages if age not in fleet.q]):
        findings.warn(
            f"{model.file}: keyLogFpar fixes the catchability of {index.name} at 1 for age "
            f"{ages_as_text(absolute)} alone, which is not supported; it is estimated."
        )
    return settings, ages


def _pooled(
    model: SamModel, fleet: SamFleet, index: Source, findings: Findings
) -> tuple[dict[str, Any], list[int]]:
    if settings := POOLED_SETTINGS.get(max(fleet.treatment, 0)):
        return dict(settings), [POOLED]
    findings.warn(
        f"{model.file}: keyBiomassTreat {fleet.treatment} makes {index.name} an index of "
        f"{NOT_OF_THE_STOCK.get(fleet.treatment, 'an unknown kind')}, which is not supported; it "
        "is not fitted."
    )
    return {"use": False}, []


def _keys(
    model: SamModel, name: Name, fleet: SamFleet, ages: Sequence[int], findings: Findings
) -> dict[str, Keys]:
    """By the setting that they become."""

    def at(keys: Keys, wanted: Sequence[int]) -> Keys:
        columns = {age: model.ages[0] if age == POOLED else age for age in wanted}
        return {age: keys[column] for age, column in columns.items() if column in keys}

    found = {"sd_groups": at(fleet.sd, ages)} | ({"q_groups": at(fleet.q, ages)} if name else {})
    if POOLED in ages:
        return found
    if fleet.structure != "US" or len(ages) < 2:
        return found | {"correlation_groups": at(fleet.correlation, ages[:-1])}
    findings.warn(
        f"{model.file}: obsCorStruct US for {name or 'the catch'} is approximated: each age has a "
        "correlation of its own with the next, and those further apart follow from these."
    )
    return found | {"correlation_groups": {age: (name, age) for age in ages[:-1]}}


def _report_absent_variances(
    model: SamModel, fixed: Sequence[Name], with_errors: Collection[Name], findings: Findings
) -> None:
    absent = [name or "the catch" for name in fixed if name not in with_errors]
    # One flag for all fleets says only that some of them have variances.
    for_all = len(model.settings.cells("fixVarToWeight")) == 1
    if absent and not (for_all and len(absent) < len(fixed)):
        findings.warn(
            f"{model.file}: fixVarToWeight takes variances from outside, but no file gives any "
            f"for {listed(absent)}, so the SDs are estimated. Give them as `observation_errors`."
        )
