"""The biomass against its thresholds, and the season's largest catch, for the overview."""

from collections.abc import Sequence

import numpy as np

from homewater.charts.glance import Advised, Glance, Level, Trend
from homewater.charts.table import percent
from homewater.families.cuttlefish.advice.advisor import Advisor
from homewater.families.cuttlefish.advice.requests import Assumptions, Threshold
from homewater.inference.posterior import TOTAL


def glance(advisor: Advisor) -> Glance:
    default, summary = Assumptions(), advisor.fitted.summary()
    found, largest = advisor.outlook(default), advisor.largest_catch(default)

    def trend(quantity: str, title: str, limit: Threshold, now: Sequence[float] = ()) -> Trend:
        """The season of the advice has the advice's own numbers, or none."""
        years, quantiles = summary.series(quantity, TOTAL)
        years, quantiles = years[years < found.season], quantiles[years < found.season]
        if now:
            years, quantiles = np.append(years, found.season), np.vstack([quantiles, now])
        level = Level(name=f"Threshold ({limit.basis})", value=limit.tonnes, tone="bad")
        drawn = Trend.of(title, "t", (years, quantiles), [level])
        return drawn.model_copy(update={"by_season": True})

    trends = [
        trend("january_biomass", "January biomass", found.threshold, found.january_biomass),
        trend("ssb", "SSB", found.ssb_threshold),
    ]
    chance = found.p_below_threshold
    advised = Advised(
        title=f"Catch in the season of {found.season}, at {default.risk:.0%} risk",
        text="No catch option meets the rule." if largest is None else f"Up to {largest:,.0f} t",
        tonnes=largest,
    )
    return Glance(
        state=f"{percent(chance)} risk of a low biomass in January {found.season + 1}",
        tone="bad" if chance > 0.5 else "warn" if chance > default.risk else "good",
        trends=trends,
        advice=[advised],
    )
