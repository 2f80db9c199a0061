"""Try one harvest rule, or many."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from homewater.charts.table import percent
from homewater.families.age.advice import rule_answers as answers
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.advice.harvest_rule import Rule
from homewater.families.age.advice.reference import References
from homewater.families.age.advice.requests import MOST_F
from homewater.families.age.advice.rule_futures import Ground
from homewater.families.age.advice.rule_performance import best_of, performance, rules_csv
from homewater.families.age.advice.rule_requests import (
    USUAL_F_TARGETS,
    USUAL_TRIGGERS,
    RuleMapRequest,
    RuleRequest,
)
from homewater.families.age.results.curve_after import curve_in_words, restraint
from homewater.families.age.results.long_run import RISK
from homewater.formats.problems import refusal
from homewater.formats.rounding import grouped, ratio
from homewater.inference.summaries.summary import QUANTILES

OFTEN_SHORT, FAR_BEYOND, LESS_ERROR = 0.01, 2, 0.8


def completed(advisor: Advisor, request: RuleRequest) -> RuleRequest:
    references = advisor.references.under(request)
    f_target, b_trigger = request.f_target, request.b_trigger
    return request.model_copy(
        update={
            "f_target": _f_msy(references) if f_target is None else f_target,
            "b_trigger": references["b_trigger"] if b_trigger is None else b_trigger,
        }
    )


def one_rule(advisor: Advisor, request: RuleRequest) -> answers.RuleOutcome:
    (forecast, references), request = advisor.basis(request), completed(advisor, request)
    rule = Rule(request.f_target or 0, request.b_trigger or 0, references["b_lim"], request)
    ground, first = Ground(forecast, request, advisor.fitted.seed), forecast.advice.year
    futures = ground.under(rule)
    found = performance(rule, futures, first)
    series = {name: getattr(futures, name) for name in ("catch", "fbar", "ssb")}
    fans = {
        name: np.quantile(values, QUANTILES, axis=1).T.tolist()
        for name, values in (series | {"recruitment": futures.recruits}).items()
    }
    years = [
        answers.RuleYear(
            year=first + row,
            **{name: fan[row] for name, fan in fans.items()},
            p_below_blim=np.mean(futures.ssb[row] < rule.b_lim),
            p_closed=np.mean(futures.tac[row] == 0),
        )
        for row in range(request.years)
    ]
    # At even steps through the futures, so that they are the same ones under every rule.
    shown = np.linspace(0, request.futures, request.single_futures, endpoint=False, dtype=int)
    return answers.RuleOutcome(
        **_tried(advisor, ground, references, [found]),
        performance=found,
        summary=_summary(rule, found),
        shape=rule.corners(1.1 * max(one.ssb[2] for one in years)),
        years=years,
        single_futures=[
            answers.SingleFuture(**{name: values[:, n].tolist() for name, values in series.items()})
            for n in shown
        ],
    )


def rule_table(advisor: Advisor, request: RuleMapRequest) -> answers.RuleTable:
    forecast, references = advisor.basis(request)
    spread = not (request.f_target or request.b_trigger)
    f_targets = request.f_target or [
        min(times * _f_msy(references), MOST_F) for times in (USUAL_F_TARGETS if spread else [1])
    ]
    triggers = request.b_trigger or [
        times * references["b_trigger"] for times in (USUAL_TRIGGERS if spread else [1])
    ]
    ground, marks = Ground(forecast, request, advisor.fitted.seed), advisor.fitted.marks
    rules = [
        Rule(f_target, trigger, references["b_lim"], request)
        for f_target in dict.fromkeys(f_targets)
        for trigger in dict.fromkeys(triggers)
    ]
    found = [performance(rule, ground.under(rule), forecast.advice.year) for rule in rules]
    best = best_of(found)
    return answers.RuleTable(
        **_tried(advisor, ground, references, found if best is None else [found[best]]),
        rules=found,
        best=best,
        csv=rules_csv(found, marks.caveat()),
        csv_name=marks.file_name("harvest-rules.csv"),
    )


def on_sheet(_: Mapping[str, Any], answer: Mapping[str, Any]) -> str:
    return " ".join(
        [f"Harvest rule: {answer['summary']}", answer["method"][0], *answer["cautions"]]
    )


def _f_msy(references: References) -> float:
    if references.no_f_msy:
        raise refusal(f"{references.no_f_msy}. Give f_target, or an official F_MSY.")
    return references["f_msy"]


def _summary(rule: Rule, found: answers.Performance) -> str:
    last, risks = (
        found.terms[-1],
        ", ".join(
            f"{percent(one.risk)} in {one.first_year}–{one.last_year}" for one in found.terms
        ),
    )
    verdict = "precautionary" if found.precautionary else "not precautionary"
    if found.precautionary_in_the_long_term and not found.precautionary:
        verdict = (
            f"precautionary only from {found.terms[0].first_year + (found.years_to_rebuild or 0)}"
        )
    return (
        f"{rule.in_words()}. The highest yearly chance of SSB below B_lim is {risks}, so the rule "
        f"is {verdict}. In {last.first_year}–{last.last_year} the catch is {grouped(last.catch)} t "
        f"a year, and changes by {found.catch_variation:.0%} from one year to the next."
    )


def _tried(
    advisor: Advisor, ground: Ground, references: References, found: Sequence[answers.Performance]
) -> dict[str, Any]:
    """The cautions are about the rules in `found`."""
    return dict(advisor.fitted.marks) | {
        "advice_year": ground.forecast.advice.year,
        "futures": ground.trial.futures,
        "b_lim": references["b_lim"],
        "method": list(_method(ground, references)),
        "cautions": list(_cautions(ground, references, found)),
    }


def _method(ground: Ground, references: References) -> Iterator[str]:
    trial, first = ground.trial, ground.forecast.advice.year
    sd, rho = ground.estimate_sd, trial.estimate_autocorrelation
    yield (
        "The assessment is not refitted. It is imitated by an error on the true numbers, with an "
        f"SD of {sd:.2g} and an autocorrelation of {rho:g}"
        + f", and a bias of {trial.bias:+.0%}, today too" * bool(trial.bias)
        + "."
    )
    yield (
        "Each TAC is set a year ahead, by a forecast from that estimate. "
        + (
            f"Catches differ from it by {trial.overshoot:+g}%."
            if trial.overshoot
            else "It is taken in full, discards included."
        )
    )
    curve = curve_in_words(references.stock, references.curved)
    yield f"After {first}, recruits come from {curve}."
    if (share := restraint(references.stock, references.curved, first + 1)) < 1:
        yield f"They start at {share:.0%} of that, since recent recruitment is far lower."
    if trial.recruitment_factor != 1:
        count = trial.recruitment_factor_years
        until = f"for {count} years" if count else "to the end"
        yield f"They are multiplied by {trial.recruitment_factor:g} {until}."
    risk_error = 1.96 * np.sqrt(RISK * (1 - RISK) / trial.futures)
    yield f"With {trial.futures:,} futures, a risk of 5% is known to within {risk_error:.1%}."


def _cautions(
    ground: Ground, references: References, found: Sequence[answers.Performance]
) -> Iterator[str]:
    if references.points["b_lim"].basis == "provisional":
        yield f"Every risk is to a provisional B_lim of {grouped(references['b_lim'])} t."
    if (short := max(one.p_catch_short for one in found)) >= OFTEN_SHORT:
        yield f"In {short:.0%} of the years, even F = {MOST_F:g} cannot take the TAC."
    if (times := max(one.ssb for one in found) / references.highest_ssb) > FAR_BEYOND:
        yield (
            f"SSB grows to {ratio(times)} times the highest in the assessment. That and its catch "
            "are extrapolations, which assume that growth and survival stay as they are."
        )
    sd, rho = references.stock.config.long_run.advice_error
    usual = sd / np.sqrt(1 - rho**2)
    errors = [one.advice_error for one in found if one.advice_error is not None]
    if errors and max(errors) < LESS_ERROR * usual:
        yield (
            f"F misses its aim with an SD of {max(errors):.2f}, and the reference points assume "
            f"{usual:.2f}. If the assessment errs more than it thinks, these risks are too low."
        )
