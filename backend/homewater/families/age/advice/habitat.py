"""What restoring or losing nursery habitat does in the long run."""

from dataclasses import replace
from typing import Literal

import numpy as np

from homewater.arrays import Array
from homewater.charts.figure import Drawing, panel
from homewater.charts.traces import BLUE, QUANTILE_COLUMNS, intervals
from homewater.families.age.advice import answers
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.advice.future_recruits import with_habitat
from homewater.families.age.advice.requests import HabitatRequest
from homewater.families.age.results.f_msy_by_area import ConstantF, recent_f
from homewater.families.age.results.posterior_state import by_place, some_draws
from homewater.formats.problems import refusal
from homewater.inference.posterior import TOTAL
from homewater.inference.summaries.summary import quantiles_of

DRAWS = 500
QUANTITIES: dict[Literal["yield", "ssb"], str] = {"yield": "Yield", "ssb": "SSB"}


def habitat_effect(advisor: Advisor, request: HabitatRequest) -> answers.HabitatEffect:
    """With and without the change, on the same random years."""
    stock, draws = advisor.stock, some_draws(advisor.state, DRAWS)
    if not stock.grounds:
        raise refusal("This fit has no nurseries.")
    today = ConstantF.of(stock, draws, np.random.default_rng([advisor.fitted.seed, 6]))
    curve = with_habitat(stock, today.dynamics.curve, request.habitat)
    changed = replace(today, dynamics=replace(today.dynamics, curve=curve))
    apart = len(stock.areas) > 1
    units = [*stock.areas.names, TOTAL] if apart else [TOTAL]
    levels: dict[Literal["recent F", "F_MSY"], Array] = {
        "recent F": recent_f(stock, draws),
        "F_MSY": by_place(draws, "area_f_msy" if apart else "f_msy"),
    }
    changes = []
    for fishing, fbar in levels.items():
        for quantity, *pair in zip(
            QUANTITIES, today.by_area(fbar), changed.by_area(fbar), strict=True
        ):
            before, after = (np.vstack([one, one.sum(axis=0)])[-len(units) :] for one in pair)
            percent = 100 * (after - before) / np.maximum(before, 1e-300)
            changes += [
                answers.Change(
                    fishing=fishing,
                    area=area,
                    quantity=quantity,
                    before=quantiles_of(before[n]),
                    after=quantiles_of(after[n]),
                    percent=quantiles_of(percent[n]),
                )
                for n, area in enumerate(units)
            ]
    figure = _drawn(changes).finished("habitat", "In the long run", advisor.fitted.marks)
    return answers.HabitatEffect(**dict(advisor.fitted.marks), changes=changes, figure=figure)


def _drawn(changes: list[answers.Change]) -> Drawing:
    panels = []
    for fishing, quantity in dict.fromkeys((one.fishing, one.quantity) for one in changes):
        own = [one for one in changes if (one.fishing, one.quantity) == (fishing, quantity)]
        trace = intervals([one.area for one in own], np.array([one.percent for one in own]), BLUE)
        title = f"{QUANTITIES[quantity]} at {fishing}"
        panels.append(
            panel(title, [trace], "Change, %", "Area", x={"type": "category"}, y={"zeroline": True})
        )
    caption = (
        "Medians, with 90% credible intervals. A nursery's capacity follows its surface; its "
        "supply of larvae and each area's F stay as they are."
    )
    rows = [
        [one.fishing, one.quantity, one.area, one.before[2], one.after[2], *one.percent]
        for one in changes
    ]
    percent = [f"percent_{name}" for name in QUANTILE_COLUMNS]
    return Drawing(
        caption, panels, ["fishing", "quantity", "area", "before", "after", *percent], rows
    )
