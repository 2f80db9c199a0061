"""How each series errs: the SD and the correlation that it has, and which values are better."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from homewater.families.age.config.fit import AgeConfig
from homewater.families.age.config.fleets import ErrorSettings, FleetSettings
from homewater.families.age.config.groups import ALL, by_age
from homewater.families.age.inputs.data import Grid
from homewater.families.age.inputs.fitted_series import CATCH, Series
from homewater.families.age.inputs.pool_and_fill import filled
from homewater.families.age.inputs.sharing import group_names, warn_of_idle
from homewater.formats.problems import Findings, Place, year_spans


def with_errors(
    series: Sequence[Series],
    settings: ErrorSettings,
    config: AgeConfig,
    given: Grid | None,
    years: range,
    findings: Findings,
) -> list[Series]:
    """For the series of the catch or of one index, from the youngest."""
    if not series:
        return []
    fleet, labels = series[0].fleet, {one.age or 0: one.label for one in series}
    source, setting = fleet or CATCH, f"fleets.{fleet}" if fleet else "catch"
    for name in ("sd_groups", "correlation_groups", "q_groups"):
        warn_of_idle(getattr(settings, name, None), list(labels), f"{setting}.{name}", findings)
    if idle := sorted(set(settings.leave_out_years or ()) - set(years)):
        findings.warn(
            f"In `{setting}.leave_out_years`, {year_spans(idle)} is outside the years of the model."
        )
    tied = same_sd_from(settings, config, min(labels)) if settings.sd_groups is None else None
    sds = group_names(labels, settings.sd_groups, tied, source)
    groups = settings.correlation_groups
    if groups is None and fleet and config.correlated_indices:
        groups = [ALL]
    linked = {age: label for age, label in labels.items() if age in by_age(groups)}
    links = group_names(linked, groups, fleet=source)

    if settings.precision == "absolute" and not given and settings.sd is None:
        findings.error(
            Place(column=f"{setting}.precision"), f"observation_errors has no values for {source}"
        )
    result = []
    for one in series:
        age = one.age or 0
        one = replace(one, sd_group=sds[age], link=links.get(age), known_sd=settings.sd)
        one = replace(one, outlier_share=settings.outlier_share)
        if given and settings.precision != "unused" and settings.sd is None:
            one = _with_given(one, given, years, settings.precision == "absolute", findings)
        result.append(one)
    return result


def same_sd_from(settings: ErrorSettings, config: AgeConfig, youngest: int) -> int | None:
    """For a fleet with no `sd_groups`."""
    ages = [{"none": None, "but-youngest": youngest + 1, "all": youngest}[config.shared_sds]]
    ages += [settings.same_q_from] if isinstance(settings, FleetSettings) else []
    return min((age for age in ages if age is not None), default=None)


def _with_given(
    one: Series, given: Grid, years: range, absolute: bool, findings: Findings
) -> Series:
    sds = given.on(years, [one.age])
    if np.isnan(sds).all():
        findings.warn(f"{given.file} has no value for {one.name}, so its SD is estimated alone.")
        return replace(one, sd_group=one.name)
    if lacking := int((np.isnan(sds[:, 0]) & one.seen).sum()):
        findings.warn(
            f"{given.file} lacks {lacking} of the values for {one.name}; those of the years around "
            "are used."
        )
    sds = filled(sds)[:, 0]
    return replace(one, given_sd=sds, known_sd=float(np.median(sds)) if absolute else None)
