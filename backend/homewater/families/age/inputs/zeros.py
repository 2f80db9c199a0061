"""Zeros at age, which have no logarithm."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from homewater.arrays import Array
from homewater.families.age.inputs.fitted_series import Series
from homewater.formats.problems import Findings, listed


def with_zeros(series: list[Series], rule: str, fished: Array, findings: Findings) -> list[Series]:
    """Leaving an index's zeros out would keep only its better years."""
    if rule == "below-smallest":
        series = [
            replace(one, below=(one.values == 0) & _surveyed(one, series)) if one.fleet else one
            for one in series
        ]
    below, dropped = Counter[str](), Counter[str]()
    for one in series:
        zeros = one.values == 0
        if not one.fleet:
            zeros = zeros[: len(fished)] & fished.any(axis=1)
        count = 0 if one.below is None else int(one.below.sum())
        below[one.fleet or "the catch"] += count
        dropped[one.fleet or "the catch"] += int(zeros.sum()) - count
    if found := [f"{count} in {name}" for name, count in dropped.items() if count]:
        findings.warn(f"Zeros at age have no logarithm, and are not fitted: {listed(found)}.")
    if found := [f"{count} in {name}" for name, count in below.items() if count]:
        findings.warn(
            f"Zeros are fitted as less than the smallest value seen at their age: {listed(found)}. "
            'If they mean that nothing is known, set `index_zeros = "missing"`.'
        )
    return series


def _surveyed(one: Series, series: Sequence[Series]) -> Array:
    """A year with no fish of any of several ages is one with no survey."""
    ages = [other.seen for other in series if other.source == one.source]
    return np.asarray(np.any(ages, axis=0) | (len(ages) == 1))
