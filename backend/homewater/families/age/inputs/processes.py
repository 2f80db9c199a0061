"""Which ages share an F, and the SDs of the processes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array
from homewater.families.age.config.fit import ESTIMATED, AgeConfig
from homewater.families.age.inputs.ages_and_years import Ages
from homewater.families.age.inputs.sharing import Sharing, group_names, warn_of_idle
from homewater.formats.problems import Findings, refusal

RECRUITMENT = "recruitment"


class Processes(NamedTuple):
    f: Array  # by age: which of the distinct Fs it has. An age that is not fished has the first
    f_sds: Sharing  # among the distinct Fs
    noise_sds: Sharing  # by age, of recruitment and then survival; the first alone if that is known


def processes(
    config: AgeConfig, ages: Ages, oldest: int, fished: Array, findings: Findings
) -> Processes:
    """`oldest` is the last age of the catch, and `fished` is by age."""
    youngest = ages.all[int(fished.argmax())]
    labels = {age: ages.label(age) for age in ages.all}
    caught = {age: labels[age] for age in range(youngest, oldest + 1)}
    same_from = config.same_f_from
    if same_from is not None and same_from not in caught:
        raise refusal(f"expected {youngest} to {oldest}", column="same_f_from")
    if same_from is None and config.f_groups is None:
        same_from = oldest - 1
    names = group_names(caught, config.f_groups, same_from)
    f = Sharing.of([names[min(max(age, youngest), oldest)] for age in ages.all])

    leaders = [min(age for age in caught if names[age] == name) for name in f.names]
    f_sds = Sharing(["youngest", "older"], np.minimum(np.arange(len(leaders)), 1))
    if config.f_sd_groups is not None:
        sds = group_names(caught, config.f_sd_groups)
        f_sds = Sharing.of([sds[age] for age in leaders])

    noise = [RECRUITMENT]
    if config.survival_sd == ESTIMATED:
        noise = _noise_names(labels, config.survival_sd_groups)
    for name, own in [
        ("f_groups", caught),
        ("f_sd_groups", caught),
        ("survival_sd_groups", labels),
    ]:
        warn_of_idle(getattr(config, name), list(own), name, findings)
    _warn_of_unused(config, findings)
    return Processes(f.of_each, f_sds, Sharing.of(noise))


def _noise_names(labels: dict[int, str], groups: Sequence[str] | None) -> list[str]:
    same_from = min(labels) + 1 if groups is None else None
    first, *older = group_names(labels, groups, same_from).values()
    return [first if first in older else RECRUITMENT, *older]


def _warn_of_unused(config: AgeConfig, findings: Findings) -> None:
    """Not refused, since a model.cfg may have set them under the user's own choice."""
    if config.survival_sd != ESTIMATED and config.survival_sd_groups:
        findings.warn("`survival_sd_groups` makes no difference, since `survival_sd` is given.")
    if config.fishing == "separable" and (
        config.f_sd_groups or config.f_correlation != "by-distance"
    ):
        findings.warn(
            "With separable fishing, `f_sd_groups` and `f_correlation` make no difference."
        )
    if config.selectivity == "logistic" and config.f_groups:
        findings.warn("With logistic selectivity, `f_groups` makes no difference.")
