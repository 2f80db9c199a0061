"""The catch options and the stock's status, for the advice sheet."""

from collections.abc import Iterator, Mapping
from typing import Any

from homewater.charts.table import Table, amount, percent
from homewater.families.salmon.advice import answers, requests, status
from homewater.families.salmon.advice.advisor import Advisor
from homewater.families.salmon.advice.outlook import PROCESSES
from homewater.families.salmon.advice.requests import Assumptions, Scenario
from homewater.families.salmon.config.goals import QUOTA_NAMES, STAGES, WHOLE_RULE
from homewater.families.salmon.inputs.stock import RECENT_YEARS
from homewater.families.sheet import Advice

AHEAD = 1  # a saved scenario is told by its second forecast year
BOTH_STAGES = (
    "Returns are counted with no fishing at all in home waters, and spawners after recent "
    "homewater catches."
)
FEWER_OPTIONS = slice(None, None, 5)
ORIGINS_AT_T = requests.RULE_OPTIONS[-1]


def advice(advisor: Advisor) -> Advice:
    asked = advisor.completed(Assumptions())
    found, standing = advisor.rules(requests.RuleRequest()), advisor.status(asked)
    judged = [rule for rule in found.rules if rule.options[0].chances]
    tables = [table for rule in judged for table in _rule_as_a_whole(rule)]
    tables += [*_limits(advisor, asked.seasons), *_status(standing)]
    tables += [table for rule in judged for table in _goals(rule)]
    tables += [table for quota in advisor.data.quotas for table in _origins(advisor, quota)]
    tables += [] if found.rules else _homewater(advisor, asked.seasons)
    assumptions = [
        f"{QUOTA_NAMES[rule.quota]}: an option is {100 * getattr(asked, f'{rule.quota}_share'):g}% "
        f"of what is removed, at {getattr(asked, f'{rule.quota}_weight_kg'):g} kg a fish. "
        + rule.description
        for rule in found.rules
    ]
    assumptions += [
        f"Homewater catches and stocking stay at their mean of the last {RECENT_YEARS} years.",
        advisor.plan(asked).future.outlook.words,
        f"Maturation goes on {PROCESSES[advisor.fit.config.marine_process]}.",
    ]
    cautions = [one for one in [*advisor.cautions, *found.notes] if one not in assumptions]
    if "faroes" in advisor.data.quotas and "faroes_weight_kg" not in advisor.data.quota_terms:
        cautions.append("The mean weight at the Faroes is an assumption.")
    return Advice(tables=tables, assumptions=assumptions, cautions=cautions)


def scenario(request: Mapping[str, Any], answer: Mapping[str, Any]) -> str:
    """An answer that an earlier release saved has no rules, and no chances on returns."""
    asked = []
    for removal in answer["removals"]:
        quota = removal["quota"]
        fixed = ", ".join(f"{t:g} t in {year}" for year, t in request[f"{quota}_by_year"].items())
        asked.append(
            f"{QUOTA_NAMES[quota]} {request[f'{quota}_t']:g} t" + f" ({fixed})" * bool(fixed)
        )
    sentences = [", ".join(asked) or "No quota"]
    for rule in answer.get("rules", []):
        [option] = rule["options"]
        for whole in (one for one in option["chances"] if one["goal"] == WHOLE_RULE):
            by_season = zip(rule["seasons"], whole["probability"], option["meets"], strict=True)
            verdicts = [
                f"{season} {percent(p, rule['probability'])} ({'met' if meets else 'not met'})"
                for season, p, meets in by_season
            ]
            sentences += [f"{QUOTA_NAMES[rule['quota']]} rule: {', '.join(verdicts)}"] * bool(
                verdicts
            )
    ahead = min(AHEAD, len(answer["years"]) - 1)
    goals = [one for one in answer["attainment"] if one["simultaneous"]] or answer["attainment"]
    for stage, key in [("returns", "probability_on_returns"), ("spawners", "probability")]:
        if chances := [f"{one['unit']} {percent(one[key][ahead])}" for one in goals if key in one]:
            year = answer["years"][ahead]
            sentences.append(
                f"The chance of all limits in {year}, on {stage}: {', '.join(chances)}"
            )
    return ". ".join(sentences) + "."


def _by_stage(one: answers.Chance, ahead: int, least: float) -> list[str]:
    return [percent(getattr(one, f"probability_on_{stage}")[ahead], least) for stage in STAGES]


def _rule_as_a_whole(rule: answers.RuleOptions) -> Iterator[Table]:
    if rule.options[0].chances[0].goal != WHOLE_RULE:
        return
    rows = [
        [
            f"{option.option_t:g} t",
            f"{option.removed_t:,.0f} t",
            *(
                cell
                for ahead, meets in enumerate(option.meets)
                for verdict in ["Yes" if meets else "No" if option.supplied[ahead] else "No*"]
                for cell in [*_by_stage(option.chances[0], ahead, rule.probability), verdict]
            ),
        ]
        for option in rule.options
    ]
    lowest = " The lowest of those chances is shown." * (
        rule.hold != "together" and len(rule.goals) > 1
    )
    short = not all(all(option.supplied) for option in rule.options)
    later = " The fish would have returned a year after the season." * (rule.years != rule.seasons)
    yield Table(
        title=f"{QUOTA_NAMES[rule.quota]}: the chance of meeting the rule, by season",
        header=[
            *("Option", "Removed"),
            *(f"{season} {name}" for season in rule.seasons for name in (*STAGES, "rule met")),
        ],
        rows=rows,
        note=f"{rule.description}{lowest}{later} {BOTH_STAGES} {rule.other_catches}"
        + " * There are likely to be too few fish for this catch." * short,
    )


def _goals(rule: answers.RuleOptions) -> Iterator[Table]:
    name, first = QUOTA_NAMES[rule.quota], rule.options[0].chances

    def rows(judged: bool, columns: list[tuple[answers.OptionOutcome, int]]) -> list[list[str]]:
        return [
            [
                f"{one.goal}, {stage}",
                *(_by_stage(o.chances[n], ahead, rule.probability)[s] for o, ahead in columns),
            ]
            for n, one in enumerate(first)
            if one.judged == judged and one.goal != WHOLE_RULE
            for s, stage in enumerate(STAGES)
        ]

    for ahead, season in enumerate(rule.seasons if len(rule.goals) > 1 else []):
        yield Table(
            title=f"{name}, season {season}: the chance of each goal in {rule.years[ahead]}",
            header=["Goal", *(f"{option.option_t:g} t" for option in rule.options)],
            rows=rows(True, [(option, ahead) for option in rule.options]),
        )
    some = [(one, n) for n in range(len(rule.seasons)) for one in rule.options[FEWER_OPTIONS]]
    if information := rows(False, some):
        yield Table(
            title=f"{name}: goals that the rule does not judge one by one, by season",
            header=["Goal", *(f"{rule.seasons[n]} {one.option_t:g}\u00a0t" for one, n in some)],
            rows=information,
        )


def _label(goal: answers.Goal) -> str:
    return f"All of {goal.unit}" if goal.simultaneous else goal.unit


def _limits(advisor: Advisor, years: int) -> Iterator[Table]:
    projection = advisor.projection(Scenario(years=years))
    if not projection.attainment:
        return
    error = max(max(one.mc_error + one.mc_error_on_returns) for one in projection.attainment)
    yield Table(
        title="Chance of reaching each conservation limit"
        + ", with no catch at sea" * bool(advisor.data.fisheries),
        header=["Limit", *(f"{year} {stage}" for year in projection.years for stage in STAGES)],
        rows=[
            [
                _label(one),
                *(
                    percent(p)
                    for pair in zip(one.probability_on_returns, one.probability, strict=True)
                    for p in pair
                ),
            ]
            for one in projection.attainment
        ],
        note=f"{BOTH_STAGES} The Monte Carlo error is at most {100 * error:.1f} points.",
    )


def _status(answer: answers.Status) -> Iterator[Table]:
    rows: dict[str, list[str]] = {}
    for one in answer.goals:
        if one.status and one.probability and (threshold := one.goal.threshold):
            in_eggs = one.goal.measure == "eggs"
            limit = f"{amount(threshold / 1e6)}M eggs" if in_eggs else f"{threshold:,.0f} fish"
            low, median, high = (f"{q[-1] / threshold:.2f}" for q in (one.q05, one.q50, one.q95))
            rows.setdefault(one.goal.name, [one.goal.name, limit]).extend(
                [
                    f"{median} ({low}–{high})",
                    percent(one.probability[-1]),
                    one.status[-1].capitalize() + "*" * (not one.observed[-1]),
                ]
            )
    gaps = any(one.status and not one.observed[-1] for one in answer.goals)
    if rows:
        yield Table(
            title=f"Stock status in {answer.years[-1]}",
            header=[
                *("Goal", "Limit"),
                *(n for s in STAGES for n in (f"{s.capitalize()} ÷ limit", "Chance", "Status")),
            ],
            rows=list(rows.values()),
            note=f"Medians with 90% intervals; M is a million. {status.legend(answer.interval)}"
            + " * Some returns were not counted, and come from the model." * gaps,
        )


def _origins(advisor: Advisor, quota: str) -> Iterator[Table]:
    asked = {f"{quota}_t": ORIGINS_AT_T, "seasons": 1}
    answer = advisor.origins(requests.OriginsRequest.model_validate(asked))
    own = [one for one in answer.origins if one.quota == quota and one.level != "unit"]
    complexes = list(dict.fromkeys(one.complex for one in own))
    yield Table(
        title=f"Whose fish {ORIGINS_AT_T:g} t at {QUOTA_NAMES[quota]} takes in {answer.seasons[0]}",
        header=["Origin", "Fish removed", "Share of its returns", "Share of its 2SW returns"],
        rows=[
            [
                f"All of {one.name}" if one.level == "complex" else one.name,
                f"{one.fish[0]:,.0f}",
                *(f"{s[0][1]:.1%}" for s in (one.share_of_returns, one.share_of_2sw_returns)),
            ]
            for one in sorted(own, key=lambda one: complexes.index(one.complex))
        ],
        note=(
            "A share is the median loss of returns. It leaves out the fish that would have died "
            "before reaching home."
        ),
    )


def _homewater(advisor: Advisor, years: int) -> Iterator[Table]:
    answer = advisor.homewater_options(requests.HomewaterRequest(years=years))
    if answer.attainment:
        yield Table(
            title="Chance of reaching each limit, by the share of returns that is caught",
            header=[
                *("Limit", "Recent catch, fish", "At that catch"),
                *(f"{rate:.0%} caught" for rate in answer.harvest_rates),
            ],
            rows=[
                [
                    f"{_label(one)}, {year}",
                    f"{one.recent_catch:,.0f}",
                    *(percent(row[ahead]) for row in [one.probability, *one.by_rate]),
                ]
                for one in answer.attainment
                for ahead, year in enumerate(answer.years)
            ],
            note=f"On spawners. The recent catch is the mean of the last {RECENT_YEARS} years.",
        )
