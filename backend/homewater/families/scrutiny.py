"""What a family tells the shared diagnostics and studies about itself."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from homewater.arrays import Array
from homewater.formats.tables import Record, Tables

Changes = Mapping[str, Any]
Quantiles = Callable[[Array], Array]
Factors = Mapping[tuple[str, str, int], float]  # by source, series and year


class Key(NamedTuple):
    """A result on which fits are compared: the whole stock's by year, or else each unit's."""

    quantity: str
    title: str
    axis: str
    to_last_year: bool = False  # later values are forecasts, and are left out


class Prior(NamedTuple):
    quantity: str
    unit: str
    quantiles: Quantiles
    informative: bool = True  # only then can the data conflict with it


@dataclass(frozen=True)
class Variant:
    """Another fit of a run's data."""

    changes: Changes = field(default_factory=dict)  # to its configuration
    tables: Tables | None = None  # in place of its own


@dataclass(frozen=True)
class Timeline:
    """For a model that runs over years. Each function takes the `Fitted` first."""

    last_year: Callable[[Any], int]  # with all its data
    until: Callable[[Any, Tables, int], Variant]  # as the data stood in that year
    blind: Callable[[Any, Tables, int], Variant]  # likewise, but for each index's newest year
    predicted: Callable[[Any, str, str, int], float | None]  # an index, by source, series and year
    predicted_from: Sequence[str]  # the quantities that it reads
    rescaled: Callable[[Any, Tables, Factors], Tables]
    # By source and series, the years by which an index runs ahead of `last_year`, where it does.
    leads: Callable[[Any], Mapping[tuple[str, str], int]] = lambda _: {}
    usual_rho: tuple[float, float] = (-0.15, 0.20)


class Track(NamedTuple):
    """A series that can be forecast, by (year, draw). Its values are above 0."""

    source: str
    series: str
    group: str  # the errors of a group's series go together: a river's, or a survey's
    years: Sequence[int]
    draws: Array
    is_goal: bool = False  # its values are shares of a threshold, and only reaching 1 counts


@dataclass(frozen=True)
class Foresight:
    """What the forecast study needs. Each function takes a `Fitted` first."""

    subject: str  # what is forecast, for a sentence
    as_of: Callable[[Any, Tables, int], Variant]  # with nothing that came after that year
    reads: Sequence[str]  # the quantities whose draws the next two need, besides the state
    known: Callable[[Any], Iterable[Track]]  # in the years in which each was observed
    # Each in all of so many years after the fit's last, from what `catches` gave for the run.
    ahead: Callable[[Any, Any, int], Iterable[Track]]
    catches: Callable[[Any], Any]  # all that a forecast may know of the later years
    required: bool = False  # a working group must report the study


@dataclass(frozen=True)
class Scrutiny:
    keys: Sequence[Key]
    priors: Callable[[Any], Sequence[Prior]]  # of a `Fitted`
    other_priors: Callable[[Any], Mapping[str, Changes]]
    without_each: Callable[[Any, Tables], Mapping[str, Callable[[], Variant]]]
    timeline: Timeline | None = None
    foresight: Foresight | None = None


def edited(
    tables: Tables, names: Sequence[str], edit: Callable[[Record], Mapping[str, Any] | None]
) -> Tables:
    """`edit` gives a row's new cells, or None to drop it."""
    return tables | {
        name: [
            replace(row, values=row.values | dict(cells))
            for row in tables[name]
            if (cells := edit(row)) is not None
        ]
        for name in names
        if name in tables
    }


def changed(name: str, configured: Iterable[str], **changes: Any) -> dict[str, Any]:
    """For settings by name. It keeps the configuration's spelling, or the name would be twice."""
    spellings = {one.casefold(): one for one in configured}
    return {spellings.get(name.casefold(), name): changes}


def switched_off(name: str, configured: Iterable[str]) -> Changes:
    return changed(name, configured, use=False)


def scaled(row: Record, column: str, factor: float | None) -> dict[str, float]:
    return {column: row[column] * factor} if row[column] and factor else {}


def lognormal_prior(log_median: float, sd: float) -> Quantiles:
    return lambda p: np.exp(log_median + sd * special.ndtri(p))


def sd_prior(freedom: float, squares: float) -> Quantiles:
    """Of an SD whose square is `squares` over a chi-squared."""
    return lambda p: np.sqrt(squares / special.chdtri(freedom, p))


def beta_prior(alpha: float, beta: float) -> Quantiles:
    return lambda p: special.betaincinv(alpha, beta, p)
