"""The checks that need no other fit."""

from collections.abc import Callable

from homewater.charts.figure import Marks
from homewater.inference.summaries.evidence import Evidence
from homewater.library.checks.finding import NO_EVIDENCE, Check, Finding
from homewater.library.checks.predictive import predictive
from homewater.library.checks.priors import priors
from homewater.library.checks.residuals import residuals
from homewater.library.checks.traces import traces
from homewater.library.results import Fit


class Diagnostics(Marks):
    checks: list[Check]


def _on_evidence(check: Callable[[Fit, Evidence], Finding]) -> Callable[[Fit], Finding]:
    return lambda fit: check(fit, evidence) if (evidence := fit.evidence()) else NO_EVIDENCE


CHECKS: dict[str, tuple[str, Callable[[Fit], Finding]]] = {
    "traces": ("Traces and ranks", _on_evidence(traces)),
    "priors": ("Prior against posterior", priors),
    "residuals": ("Residuals", _on_evidence(residuals)),
    "predictive": ("Posterior predictive checks", _on_evidence(predictive)),
}


def diagnostics(fit: Fit) -> Diagnostics:
    fit.require_whole()
    marks = fit.fitted.marks
    checks = [check(fit).named(name, title, marks) for name, (title, check) in CHECKS.items()]
    return Diagnostics(**dict(marks), checks=checks)
