"""How a rule did: its risk, its catch and their steadiness."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from homewater.arrays import Array
from homewater.families.age.advice.harvest_rule import Rule
from homewater.families.age.advice.requests import MOST_F
from homewater.families.age.advice.rule_answers import Performance, Term
from homewater.families.age.advice.rule_futures import Futures
from homewater.families.age.results.long_run import RISK
from homewater.formats.rounding import whole
from homewater.formats.writer import Numeral, csv_text

TERMS: dict[Literal["short", "medium", "long"], slice] = {
    "short": slice(0, 5),
    "medium": slice(5, 10),
    "long": slice(10, None),
}


def performance(rule: Rule, futures: Futures, first_year: int) -> Performance:
    risk = np.mean(futures.ssb < rule.b_lim, axis=1)
    years = range(first_year, first_year + len(risk))
    terms = [
        Term(
            name=name,
            first_year=years[rows][0],
            last_year=years[rows][-1],
            risk=risk[rows].max(),
            catch=_median(futures.catch[rows].mean(axis=0)),
            ssb=_median(futures.ssb[rows]),
            fbar=_median(futures.fbar[rows]),
        )
        for name, rows in TERMS.items()
        if years[rows]
    ]
    last = terms[-1]
    catch = futures.catch[max(last.first_year - first_year - 1, 0) :]
    changes = np.abs(np.diff(catch, axis=0)).sum(axis=0)
    variation = _median(changes / np.maximum((catch[1:] + catch[:-1]).sum(axis=0) / 2, 1e-300))
    rebuilt = int(np.flatnonzero(risk > RISK).max(initial=-1)) + 1
    by_rule = (futures.meant_f > 0) & (futures.fbar > 0)
    missed = np.log(futures.fbar[by_rule] / futures.meant_f[by_rule])
    closed = float(np.mean(futures.tac == 0)) * len(years)
    printed = {
        "f_target": f"{rule.f_target:.4g}",
        "b_trigger": whole(rule.b_trigger),
        "risk": f"{last.risk:.3f}",
        "catch": whole(last.catch),
        "catch_variation": f"{variation:.3f}",
        "ssb": whole(last.ssb),
        **{f"risk_{one.name}_term": f"{one.risk:.3f}" for one in terms},
        **{f"catch_{one.name}_term": whole(one.catch) for one in terms},
        "closed_years": f"{closed:.1f}",
        "years_to_rebuild": str(rebuilt) * (rebuilt < len(years)),
    }
    return Performance(
        f_target=rule.f_target,
        b_trigger=rule.b_trigger,
        risk=last.risk,
        catch=last.catch,
        catch_variation=variation,
        ssb=last.ssb,
        precautionary=rebuilt == 0,
        precautionary_in_the_long_term=last.risk <= RISK,
        terms=terms,
        closed_years=closed,
        years_to_rebuild=rebuilt if rebuilt < len(years) else None,
        p_catch_short=np.mean(futures.fbar >= MOST_F),
        advice_error=missed.std() if len(missed) else None,
        printed=printed,
    )


def best_of(rules: Sequence[Performance]) -> int | None:
    safe = [n for n, one in enumerate(rules) if one.precautionary] or [
        n for n, one in enumerate(rules) if one.precautionary_in_the_long_term
    ]
    return max(safe, key=lambda n: rules[n].catch, default=None)


def rules_csv(rules: Sequence[Performance], caveat: str) -> str:
    rows = [
        [*map(Numeral, one.printed.values()), "yes" if one.precautionary else "no", caveat]
        for one in rules
    ]
    return csv_text([*rules[0].printed, "precautionary", "note"], rows)


def _median(values: Array) -> float:
    return float(np.median(values))
