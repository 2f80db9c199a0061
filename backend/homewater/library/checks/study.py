"""A study: further fits of a run, and what they show together."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from homewater.charts.figure import Marks
from homewater.families.scrutiny import Scrutiny, Variant
from homewater.formats.problems import listed
from homewater.library.checks.finding import Check, Finding
from homewater.library.checks.overlay import Fits
from homewater.library.configuration import validated
from homewater.library.datasets import Dataset, from_tables
from homewater.library.fitting import Foresee
from homewater.library.results import Fit

THIS_RUN = "This run"
OUTDATED = "An earlier release chose the data of these fits differently. Run the study again."


class Study(NamedTuple):
    title: str
    about: str
    variants: Callable[[Fit], Mapping[str, Callable[[], Variant]]]  # none if it does not apply
    gather: Callable[[Fit, Fits], Finding]  # from those that have been fitted
    shares_runs: bool = False  # any run with a variant's configuration will serve
    predicts: bool = False  # it reads its fits' indices too
    required: bool = False  # a working group must report it, wherever it applies
    foresee: Callable[[Fit], Foresee] | None = None  # from the run: what its fits then forecast

    def quantities(self, scrutiny: Scrutiny) -> list[str] | None:
        """All that its fits need report. None if they are runs in their own right."""
        if self.shares_runs:
            return None
        indices = scrutiny.timeline.predicted_from if self.predicts and scrutiny.timeline else []
        read = scrutiny.foresight.reads if self.foresee and scrutiny.foresight else []
        return [*(key.quantity for key in scrutiny.keys), *indices, *read]


def settings_of(fit: Fit, variant: Variant) -> dict[str, Any]:
    model = fit.family.config_type
    settings = model.layered(fit.fitted.config.model_dump(), variant.changes)
    return dict(validated(model, settings).model_dump())


def prepared(fit: Fit, variant: Variant) -> tuple[Dataset, dict[str, Any]]:
    """Its data and its whole configuration. Raises `InputError` if they cannot be fitted."""
    settings, dataset = settings_of(fit, variant), replace(fit.dataset, settings={})
    if variant.tables is not None:
        dataset = from_tables(fit.family, variant.tables, dataset.simulated, {})
    dataset.configured(settings)
    return dataset, settings


def gathered(
    name: str,
    study: Study,
    fit: Fit,
    fits: Fits,
    failed: Mapping[str, str | None],
    planned: int,
    outdated: bool = False,
) -> Check:
    """There is a verdict only from all the fits that can be made, and only if they converged.

    `failed` gives the reason by label, and `planned` counts all of the study's variants.
    """
    waiting = planned - len(fits) - len(failed)
    astray = [label for label, one in fits.items() if not one.marks.converged]
    marks = Marks(
        simulated=any(one.marks.simulated for one in [fit.fitted, *fits.values()]),
        converged=not astray and (fit.converged or study.shares_runs),
    )
    finding = study.gather(fit, fits) if fits else Finding(None, "")
    reason = finding.reason
    if waiting:
        reason = f"{len(fits)} of {planned} fits are done."
    elif not marks.converged:
        reason = (
            f"No verdict, since these did not converge: {listed(astray or ['this run'])}. {reason}"
        )
    if failed:
        causes = listed(f"{label} ({cause})" for label, cause in failed.items())
        reason += f" These could not be fitted: {causes}."
    reason += f" {OUTDATED}" * outdated
    passed = finding.passed if marks.converged and not waiting else None
    return finding._replace(passed=passed, reason=reason.strip()).named(name, study.title, marks)
