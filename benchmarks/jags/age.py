"""Data and start values for age.jags: the model of `SETTINGS`, a plus group, and no age 0."""

import numpy as np

from benchmarks.jags.runner import Forward, Lists
from homewater.families.age.config.fit import AgeConfig
from homewater.families.age.inputs.stock import stock_of
from homewater.families.age.model.density import AgeModel

SETTINGS = AgeConfig.earlier_defaults | {
    "survival_sd": 0.1,
    "recruitment": "beverton-holt",
    "recruitment_autocorrelation": True,
    "f_groups": None,
    "f_sd_groups": None,
    "f_correlation": "by-distance",
}
REPORTED = ["ssb", "fbar", "recruitment", "catch", "numbers_at_age", "f_at_age", "selectivity"]
PARAMETERS = ["observation_sd", "recruitment_sd", "recruitment_correlation", "steepness"]
PARAMETERS += ["f_step_sd", "f_age_correlation", "f_youngest_step_ratio"]


def forward(data, config):
    assert config.model_dump().items() >= SETTINGS.items()
    stock = stock_of(data, config)
    model, biology, ages = AgeModel(stock), stock.biology, np.array(stock.ages.all)
    assert stock.ages.plus_group
    assert stock.ages.first > 0
    assert stock.fished[:, 0].any()
    guess, f_of = model.guess[0], stock.processes.f + 1
    ripe_weight = _ripe_weight(biology)
    mean = biology.map(lambda values: values.mean(axis=0))
    unfished = np.exp(-np.cumsum([0, *mean.natural_mortality[:-1]]))
    unfished[-1] /= 1 - np.exp(-mean.natural_mortality[-1])
    fixed = {
        "T": len(stock.years),
        "C": len(stock.catch_years),
        "A": len(ages),
        "K": f_of[-1],
        "f_of": f_of,
        "fished": stock.fished,
        "m": biology.natural_mortality,
        "ripe_weight": ripe_weight,
        "f_before": biology.f_before_spawning,
        "catch_weight": biology.catch_weight,
        "fbar_weights": stock.fbar_weights,
        "noise": config.survival_sd,
        "parents": np.maximum(np.arange(len(stock.years)) - ages[0], 0) + 1,
        "first_guess": guess[0],
        "typical_guess": guess[:, 0].mean(),
        "typical_ssb": np.exp(np.log((np.exp(guess) * ripe_weight).sum(axis=1)).mean()),
        "unfished_ssb_per_recruit": unfished @ _ripe_weight(mean),
        "possible": 1,
        "zero": 0,
    }

    def start(point):
        states = model.states(np, point)
        fishing = dict(states.fishing.parameters)
        return {
            "log_f": point["log_f"],
            "log_n": np.log(states.numbers[0]),
            "log_typical": point["log_typical_recruitment"],
            "compensation": model.recruitment.curves.compensation(states.recruiting.source).item(),
            "recruitment_correlation": states.recruiting.correlation,
            "recruitment_precision": states.noise_sds[0] ** -2,
            "f_precision": fishing.pop("f_step_sd") ** -2,
            "precision": states.observed.parameters["observation_sd"] ** -2,
            "log_q": point["log_q"],
            **fishing,
        }

    return Forward("age", fixed | _observations(stock), start, REPORTED, PARAMETERS)


def _ripe_weight(biology):
    alive = np.exp(-biology.m_before_spawning * biology.natural_mortality)
    return biology.maturity * biology.stock_weight * alive


def _observations(stock):
    lists, groups = Lists(), {}
    for series in sorted(stock.series, key=lambda one: one.sd_group):
        assert not series.selected
        assert series.q_group in (None, series.sd_group)
        if series.sd_group not in groups:
            group = lists.add("groups", guess=0.4 if series.fleet else 0.2)
            groups[series.sd_group] = group, lists.add("fleets") if series.fleet else None
        group, fleet = groups[series.sd_group]
        for year in np.flatnonzero(series.seen):
            ages = np.flatnonzero(series.weights[year])
            seen = {"log": np.log(series.values[year]), "group": group}
            if not fleet:
                lists.add("catches", year=year + 1, first=ages[0] + 1, last=ages[-1] + 1, **seen)
                continue
            when = {"year": year + 1, "timing": series.timing}
            terms = [
                lists.add("terms", age=a + 1, weight=series.weights[year, a], **when) for a in ages
            ]
            lists.add("indices", fleet=fleet, first=terms[0], last=terms[-1], **seen)
    return lists
