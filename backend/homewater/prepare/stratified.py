"""A survey index: the mean catch rate of each stratum, weighted by its area (equations 1 and 2)."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from pydantic import Field

from homewater.arrays import Array
from homewater.formats.frame import Factor, Frame, frames_with
from homewater.formats.problems import listed, quoted, refusal, year_spans
from homewater.formats.sheets import Sheet
from homewater.formats.tables import YEAR, Column
from homewater.prepare.hauls import HaulSettings, YearlyIndex, hauls_in, yearly_index
from homewater.prepare.tool import ColumnName, Tool, only_frame

AREA = Column("area", "", above=0, at_most=1e15)
SHARE = Column("share_group1", "", at_least=0, at_most=1)
MOST_STRATA = 2_000


class StratifiedSettings(HaulSettings):
    stratum: ColumnName = Field("stratum", title="Stratum column", description="Its name.")
    area: ColumnName = Field(
        "area",
        title="Area column",
        description="Of the stratum, in the hauls or in a second table.",
    )
    unsampled: Literal["refuse", "common", "reweight"] = Field(
        "refuse",
        title="Unsampled strata",
        description=(
            "When a stratum has no haul in a year. Common keeps the strata that every year has. "
            "Reweight takes it to be like the rest of that year."
        ),
    )


def stratified(sheets: Sequence[Sheet], settings: StratifiedSettings) -> YearlyIndex:
    notes: list[str] = []
    hauls = hauls_in(sheets, settings, notes)
    others = [sheet for sheet in sheets if sheet is not hauls.frame.sheet]
    strata = hauls.frame.factor(settings.stratum)
    areas = _areas(hauls.frame, strata, others, settings)
    usable = hauls.complete([strata.codes >= 0], notes)
    years, year = np.unique(hauls.years[usable], return_inverse=True)
    known = list(areas)
    place = np.array([known.index(name.casefold()) for name in strata.levels])[strata.codes[usable]]
    cell, rates = year * len(areas) + place, hauls.rates[usable]

    def by_cell(values: Array | None) -> Array:
        return np.bincount(cell, values, len(years) * len(areas)).reshape(len(years), -1)

    counts = by_cell(None)
    means = by_cell(rates) / np.maximum(counts, 1)
    variances = by_cell((rates - means.ravel()[cell]) ** 2) / np.maximum(counts - 1, 1)
    names, sizes = zip(*areas.values(), strict=True)
    surface = _used(counts > 0, years, names, settings, notes) * np.array(sizes)
    weights = surface / surface.sum(axis=1, keepdims=True)
    values = (weights * means).sum(axis=1)
    if not values.any():
        raise refusal("nothing was caught in the strata that every year has", column="unsampled")
    variances = _borrowed(variances, means, counts * (weights > 0), years, notes)
    variance = (weights**2 * variances / np.maximum(counts, 1)).sum(axis=1)
    cvs = np.sqrt(variance) / np.where(values > 0, values, np.nan)
    values *= _shares(others, years, settings, notes)
    if not values.any():
        raise refusal("group 1+ has no share of any catch", column=SHARE.name)
    extra = {
        "rows": (counts * (weights > 0)).sum(axis=1),
        "area_covered": surface.sum(axis=1) / sum(sizes),
    }
    return yearly_index(settings, years, values, cvs, extra, notes)


def _areas(
    hauls: Frame, strata: Factor, others: list[Sheet], settings: StratifiedSettings
) -> dict[str, tuple[str, float]]:
    """Each stratum's name and area, by its name in lower case."""
    columns = [settings.stratum], [settings.area]
    frame = only_frame(others, *columns) if frames_with(others, *columns) else hauls
    names = strata if frame is hauls else frame.factor(settings.stratum)
    areas: dict[str, tuple[str, float]] = {}
    for row, (code, size) in enumerate(
        zip(names.codes, frame.numbers(settings.area, AREA), strict=True)
    ):
        if code < 0:
            continue
        name, first = areas.setdefault(names.levels[code].casefold(), (names.levels[code], size))
        if size != first:
            message = f"{quoted(name)} has the area {size:g} here, and {first:g} above"
            raise frame.refusal(row, settings.area, message)
    for code, name in enumerate(strata.levels):
        if name.casefold() not in areas:
            message = f"{quoted(name)} has no area in {frame.place.file}"
            raise hauls.refusal(int(np.argmax(strata.codes == code)), settings.stratum, message)
    if len(areas) > MOST_STRATA:
        raise refusal(f"has {len(areas):,} strata; the limit is {MOST_STRATA:,}", frame.place.file)
    return dict(sorted(areas.items()))


def _used(
    sampled: Array,
    years: Array,
    names: Sequence[str],
    settings: StratifiedSettings,
    notes: list[str],
) -> Array:
    """By (year, stratum)."""
    always = sampled.all(axis=0)
    if always.all():
        return sampled
    gaps = "There is no haul in " + listed(
        (
            f"{quoted(names[n])} in {year_spans(years[~sampled[:, n]])}"
            for n in np.flatnonzero(~always).tolist()
        ),
        5,
    )
    if settings.unsampled == "reweight":
        notes.append(f"{gaps}. Each is taken to be like the rest of that year, which may be wrong.")
        return sampled
    if settings.unsampled == "common" and always.any():
        notes.append(f"{gaps}. Those strata are left out of every year.")
        return sampled & always
    choices = "common or reweight" if always.any() else "reweight, since no stratum has every year"
    raise refusal(f"{gaps}. Choose {choices}", column="unsampled")


def _borrowed(
    variances: Array, means: Array, counts: Array, years: Array, notes: list[str]
) -> Array:
    """One haul has no variance, so it takes the mean squared CV of the other strata."""
    if not (alone := counts == 1).any():
        return variances
    lending = (counts > 1) & (means > 0)
    square = np.mean(variances[lending] / means[lending] ** 2) if lending.any() else np.nan
    notes.append(
        f"A stratum has only one haul in {year_spans(years[alone.any(axis=1)])}. "
        + ("It takes the typical CV of the others." if lending.any() else "There is no interval.")
    )
    return np.where(alone, square * means**2, variances)


def _shares(others: list[Sheet], years: Array, settings: HaulSettings, notes: list[str]) -> Array:
    """Of the index's group, by weight, from the table that the cohort split writes."""
    columns = [YEAR.name], [SHARE.name]
    if not frames_with(others, *columns):
        return np.ones(len(years))
    frame, given = only_frame(others, *columns), dict[int, float]()
    pairs = zip(frame.numbers(YEAR.name, YEAR), frame.numbers(SHARE.name, SHARE), strict=True)
    for row, (year, share) in enumerate(pairs):
        if given.setdefault(int(year), share) != share:
            message = f"{year:.0f} has two shares; keep the survey's month alone"
            raise frame.refusal(row, SHARE.name, message)
    mean = float(np.mean(list(given.values())))
    note = f"The index is of group {settings.group} alone, by the shares in {frame.place.file}."
    if lacking := set(years) - set(given):
        note += f" {year_spans(lacking)} take the mean share of group 1+, {mean:.1%}."
    notes.append(note + " The intervals do not allow for error in the shares.")
    shares = np.array([given.get(year, mean) for year in years])
    return shares if settings.group == "1+" else 1 - shares


STRATIFIED = Tool(
    name="stratified",
    title="Survey index",
    about="Makes a yearly index from a stratified survey, weighting each stratum by its area.",
    files=(
        "The hauls, with `year`, `stratum`, and a catch rate or `catch` and `effort`. Each "
        "stratum's `area` may be a column there, or a second table. Add the table of a "
        "cohort split "
        "to keep one age group."
    ),
    settings_type=StratifiedSettings,
    result_type=YearlyIndex,
    run=stratified,
)
