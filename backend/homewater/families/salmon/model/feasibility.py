"""What a configuration makes of a dataset: the defaults that it uses, and what cannot be fitted."""

import numpy as np

from homewater.families.salmon.config.fit import SalmonConfig
from homewater.families.salmon.inputs.covariates import effects_of
from homewater.families.salmon.inputs.data import SalmonData
from homewater.families.salmon.inputs.stock import stock_of
from homewater.families.salmon.model.backward import BackwardModel
from homewater.families.salmon.model.start import implied_survival
from homewater.formats.problems import Findings, Place, listed

# A fit holds about five copies of each kept draw of each coordinate, at four bytes each.
MAX_KEPT_VALUES = 400_000_000
FEW_FISH, FAR_FROM_LIMIT = 5, 200
USUAL_EGG_TO_SMOLT = 0.0003, 0.15


def check(data: SalmonData, config: SalmonConfig, findings: Findings) -> None:
    series = [
        ("returns", data.returns, config.returns_log_sd),
        ("homewater catches", data.homewater_catch, config.homewater_catch_log_sd),
        ("supplementary catches", data.supplementary_catch, config.homewater_catch_log_sd),
        ("delayed catches", data.delayed_catch, config.homewater_catch_log_sd),
        *[(f"catches of {f.name}", f.catch, config.sea_catch_log_sd) for f in data.fisheries],
        *[("smolt counts", data.smolt_counts, config.smolt_count_log_sd)] * config.fit_smolt_counts,
    ]
    for name, observed, default in series:
        if count := int(((observed.value > 0) & np.isnan(observed.log_sd)).sum()):
            findings.warn(
                f"No SD is given for {count} of the {name}; a log SD of {default:g} is used."
            )
    if count := int(
        ((data.returns.value > 0) & (data.returns.log_sd < config.min_returns_log_sd)).sum()
    ):
        findings.warn(
            f"The log SD of {count} of the returns is raised to {config.min_returns_log_sd:g}."
        )
    if np.isfinite(data.biology.smolt_capacity).any() and not config.density_dependence:
        findings.warn("smolt_capacity is not used, because density_dependence is off.")

    if config.judge_by == "limits" and any(
        rule.model_dump(exclude_none=True) for rule in data.rules.values()
    ):
        findings.warn('The rules table does not judge the quotas, because judge_by is "limits".')

    effects_of(data, config.survival_covariates, findings)
    model = BackwardModel(stock_of(data, config))
    survival = np.median(implied_survival(model), axis=0)
    for code, typical, counted in zip(data.codes, survival, model.rivers.counted, strict=True):
        if typical > 1 and counted:
            findings.error(
                Place(column=code),
                f"its returns need {typical:.3g} times as many fish at sea as were counted as "
                "smolts; check that smolt_counts are in fish, and are of the whole unit",
            )
        elif typical > 1:
            findings.error(
                Place(column=code),
                f"its returns need {typical:.3g} times as many fish at sea as its eggs give "
                "smolts; "
                "check that fecundity is in eggs, and check egg_to_smolt and the catches",
            )
    if high := [
        code for code, typical in zip(data.codes, survival, strict=True) if 0.6 < typical <= 1
    ]:
        findings.warn(
            f"The data imply a post-smolt survival above 60% for {listed(high)}; check its "
            "fecundity, egg_to_smolt and any smolt counts."
        )
    _check_counted_smolts(model, findings)
    _warn_of_scale(model, findings)
    coordinates = sum(block.size for block in model.blocks.values())
    if coordinates * config.sampler.chains * config.sampler.draws > MAX_KEPT_VALUES:
        most = MAX_KEPT_VALUES // (coordinates * config.sampler.chains)
        findings.error(
            Place(column="sampler.draws"),
            f"a model of this size can keep at most {most} draws a chain",
        )


def _check_counted_smolts(model: BackwardModel, findings: Findings) -> None:
    """An estimated survival would take up any mistake in the unit of the eggs or the smolts."""
    rivers, (low, high) = model.rivers, USUAL_EGG_TO_SMOLT
    stated = model.data.biology.egg_to_smolt.mean(axis=0)[rivers.counted]
    implied = stated * np.exp(rivers.blocks["egg_to_smolt_factor"].centre)
    hint = "that fecundity is in eggs, and that returns and smolt counts are in fish"
    for code, survival in zip(np.array(model.data.codes)[rivers.counted], implied, strict=True):
        if survival >= 1:
            message = f"it has {survival:.3g} counted smolts for each egg; check {hint}"
            findings.error(Place(column=str(code)), message)
        elif not low < survival < high:
            findings.warn(
                f"The smolt counts of {code} imply an egg-to-smolt survival of {survival:.2g}, "
                f"which is far from the usual. Check {hint}."
            )


def _warn_of_scale(model: BackwardModel, findings: Findings) -> None:
    """Counts in thousands, or limits in millions of eggs, fit as well as the right ones."""
    data, states = model.data, model.centre()
    if (returns := np.median(states.returns.sum(axis=(1, 2)))) < FEW_FISH:
        findings.warn(
            f"The returns of the whole stock are about {returns:.2g} fish a year. Check that they "
            "are in fish, and not in thousands."
        )
    eggs = np.median(states.eggs, axis=0) @ data.limit_members()
    far = [
        f"{limit.name} ({laid:,.0f} eggs, for a limit of {limit.eggs:,.0f})"
        for limit, laid in zip(data.limits, eggs, strict=True)
        if limit.eggs and laid and not 1 / FAR_FROM_LIMIT < laid / limit.eggs < FAR_FROM_LIMIT
    ]
    if far:
        findings.warn(
            f"The eggs of a usual year are far from the conservation limit for {listed(far, 3)}. "
            "Check that returns are in fish, and that fecundity and limits are in eggs."
        )
