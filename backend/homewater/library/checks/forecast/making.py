"""What a fit of the data up to some year foresaw, and what the yardstick then said."""

from typing import Any

import numpy as np

from homewater.families.protocol import Fitted
from homewater.families.scrutiny import Foresight
from homewater.inference.summaries.evidence import Evidence, Forecast
from homewater.inference.summaries.forecast_scores import points_of, yardstick
from homewater.library.fitting import Foresee
from homewater.library.results import Fit

LEADS = (1, 2, 3)  # in years


def foresight_of(fit: Fit) -> Foresight:
    assert fit.family.scrutiny.foresight
    return fit.family.scrutiny.foresight


def foresee(run: Fit) -> Foresee:
    """Of the run's own data, only the catches go any further."""
    foresight = foresight_of(run)
    catches = foresight.catches(run.fitted)
    return lambda earlier: Evidence(
        sources=[],
        criteria=None,
        traces=[],
        truths={},
        forecasts=_forecasts(foresight, catches, earlier),
        catches_from=run.record.content_hash,
    )


def _forecasts(foresight: Foresight, catches: Any, earlier: Fitted[Any, Any]) -> list[Forecast]:
    past = {
        (one.source, one.series): (np.array(one.years), np.median(np.log(one.draws), axis=1))
        for one in foresight.known(earlier)
    }
    found = []
    for track in foresight.ahead(earlier, catches, len(LEADS)):
        years, values = past[track.source, track.series]
        for year, points in zip(track.years, points_of(np.log(track.draws)), strict=True):
            # An index that runs ahead of the catch has been seen for the first of these years.
            if year not in years and (usual := yardstick(years, values, year)) is not None:
                found.append(
                    Forecast(
                        source=track.source,
                        series=track.series,
                        origin=track.years[0] - 1,
                        year=year,
                        points=points.round(4).tolist(),
                        yardstick=usual.round(4).tolist(),
                    )
                )
    return found
