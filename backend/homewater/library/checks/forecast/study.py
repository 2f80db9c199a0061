"""The study itself: which fits it makes, and what it says of them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from homewater.charts.figure import Marks
from homewater.charts.table import Table
from homewater.families.scrutiny import Variant
from homewater.inference.summaries.evidence import Forecast
from homewater.library.checks.finding import Finding
from homewater.library.checks.forecast.drawing import drawing_of
from homewater.library.checks.forecast.making import foresee, foresight_of
from homewater.library.checks.forecast.record import outcomes_of, record_of
from homewater.library.checks.forecast.skill import Skill, skill_of, with_error
from homewater.library.checks.overlay import Fits
from homewater.library.checks.study import Study
from homewater.library.results import Fit

NAME = "forecast"
ORIGINS, LEAST_FITTED_YEARS = 12, 8
MEASURES = {"coverage_50": ".0%", "coverage_90": ".0%", "crps": ".3f", "brier": ".3f"}


def origins(run: Fit, count: int = ORIGINS) -> dict[str, Callable[[], Variant]]:
    timeline, foresight = run.family.scrutiny.timeline, run.family.scrutiny.foresight
    if not (timeline and foresight):
        return {}
    first = run.family.describe(run.fitted.data, run.fitted.config)["first_year"]
    last = timeline.last_year(run.fitted)
    return {
        f"From {year}": partial(foresight.as_of, run.fitted, run.dataset.tables, year)
        for year in range(last - 1, last - 1 - count, -1)
        if year - first + 1 >= LEAST_FITTED_YEARS
    }


class Tested(NamedTuple):
    """All that the study's fits foresaw."""

    forecasts: Sequence[Forecast]
    converged: bool

    @classmethod
    def of(cls, fits: Fits) -> "Tested":
        forecasts = [one for fitted in fits.values() for one in fitted.forecasts()]
        return cls(forecasts, all(one.marks.converged for one in fits.values()))


def skill(run: Fit, tested: Tested) -> Skill | None:
    marks = Marks(simulated=run.record.simulated, converged=run.converged and tested.converged)
    return skill_of(record_of(tested.forecasts, outcomes_of(run)), foresight_of(run).subject, marks)


def _gather(run: Fit, fits: Fits) -> Finding:
    record = record_of(Tested.of(fits).forecasts, outcomes_of(run))
    # Whether the fits converged is said for every study, in one way.
    if not (found := skill_of(record, foresight_of(run).subject, Marks())):
        return Finding(None, "No series is long enough, and was observed after these years.")
    measures = {name: form for name, form in MEASURES.items() if getattr(found.scores[-1], name)}
    rows, values = [], dict[str, float]()
    for one in found.scores:
        lead, estimates = str(one.years_ahead or "All"), [getattr(one, name) for name in measures]
        cells = map(with_error, estimates, measures.values())
        rows.append([lead, one.forecaster.capitalize(), f"{one.forecasts:,}", *cells])
        values |= {
            f"{one.forecaster}.{name}.{lead.lower()}": estimate.value
            for name, estimate in zip(measures, estimates, strict=True)
            if estimate
        }
    titles = ["50% coverage", "90% coverage", "CRPS", "Brier score"][: len(measures)]
    table = Table(
        header=["Years ahead", "Forecaster", "Forecasts", *titles],
        rows=rows,
        note=(
            "The yardstick is “as the last five years”. The CRPS is about the typical error of "
            "the logarithm, and lower is better"
            + ", as it is for the Brier score of the chances of meeting the goals on returns"
            * ("brier" in measures)
            + ". ± is a standard error, which counts the years of a series as dependent."
        ),
    )
    reason = f"{found.sentence} {found.against_yardstick}"
    return Finding(found.passed, reason, drawing_of(record), table, values)


FORECAST = Study(
    "Forecast skill",
    "Fits the data as they stood in each of the last twelve years, forecasts one to three years "
    "with the catches that were then taken, and scores those forecasts against this run.",
    origins,
    _gather,
    foresee=foresee,
)
