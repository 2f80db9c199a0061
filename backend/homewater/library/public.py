"""Checks and exports, as the public Python interface offers them."""

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from homewater.formats.files import File, files_at
from homewater.formats.problems import quoted, refusal
from homewater.library import comparison
from homewater.library.checks.diagnostics import diagnostics
from homewater.library.checks.finding import Check
from homewater.library.checks.studies import run_study
from homewater.library.configuration import validated
from homewater.library.exports.files import exported
from homewater.library.exports.sheet import sheet_of
from homewater.library.exports.standard_graphs import IcesCodes, Submission
from homewater.library.folder import write_files
from homewater.library.published.gaps import beside_published
from homewater.library.published.series import read_series
from homewater.library.results import Fit


def diagnose(fit: Fit) -> dict[str, Any]:
    """As `GET /runs/ID/diagnostics` answers."""
    return diagnostics(fit).model_dump()


def study(fit: Fit, name: str) -> dict[str, Any]:
    """Makes the study's fits one after another, and gives its check."""
    return run_study(fit, name).model_dump()


def compare(fits: Mapping[str, Fit]) -> dict[str, Any]:
    """By name. What changed is from the second to the first."""
    return comparison.compare(fits).model_dump()


def compare_published(fit: Fit, path: str | os.PathLike[str]) -> dict[str, Any]:
    """The gaps to a published summary table, as `GET /runs/ID/published-series` answers."""
    return beside_published(fit, read_series(fit.family, files_at(Path(path)))).model_dump()


def export(
    fit: Fit,
    name: str,
    path: str | os.PathLike[str],
    *,
    ices: Mapping[str, Any] | None = None,
    retrospective: Mapping[str, Any] | None = None,
) -> None:
    """Write one export, such as "advice.html" or "bundle.zip".

    "standard-graphs.xml" also takes the ICES codes, and what `study(fit, "retrospective")` gave.
    """
    check = validated(Check, retrospective) if retrospective else None
    if check and check.name != "retrospective":
        raise refusal(f"expected that study, found {quoted(check.name)}", column="retrospective")
    submission = Submission(validated(IcesCodes, ices or {}), lambda: check)
    stock = fit.dataset.title or fit.family.title
    file = exported(fit, name, stock, partial(sheet_of, fit), submission)
    write_files([File(Path(path).name, file.content)], Path(path).parent)
