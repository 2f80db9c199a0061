"""A trend as the points of a small SVG, so that a page of them needs no Plotly."""

from collections.abc import Iterable
from typing import NamedTuple

from homewater.charts.glance import Trend

SIDE = 100  # of the view box, which the page stretches
HEADROOM = 1.08
MOST_OVER_MEDIAN = 1.5  # a wide interval in one year would flatten all the rest


class Sparkline(NamedTuple):
    band: str
    median: str
    levels: list[float]  # from the top


def sparkline(trend: Trend) -> Sparkline:
    """The scale starts at zero, and reaches every reference point."""
    highest = min(max(trend.q95), MOST_OVER_MEDIAN * max(trend.q50))
    top = HEADROOM * max([highest, *(level.value for level in trend.levels)]) or 1
    first, span = trend.years[0], trend.years[-1] - trend.years[0] or 1

    def down(value: float) -> float:
        return round(SIDE * (1 - value / top), 1)

    def points(values: Iterable[float]) -> list[str]:
        return [
            f"{SIDE * (year - first) / span:.4g},{down(value):g}"
            for year, value in zip(trend.years, values, strict=True)
        ]

    return Sparkline(
        " ".join(points(trend.q05) + points(trend.q95)[::-1]),
        " ".join(points(trend.q50)),
        [down(level.value) for level in trend.levels],
    )
