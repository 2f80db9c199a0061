"""The studies of a run, and running one without a server."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from homewater.families import protocol
from homewater.families.registry import AnyFamily
from homewater.families.scrutiny import Variant
from homewater.formats.problems import InputError, listed, quoted, refusal
from homewater.inference.sampling.progress import OnProgress
from homewater.library.checks.finding import Check, Finding
from homewater.library.checks.forecast.study import FORECAST, NAME
from homewater.library.checks.hindcast import HINDCAST
from homewater.library.checks.overlay import Fits
from homewater.library.checks.retrospective import RETROSPECTIVE
from homewater.library.checks.sensitivity import LEAVE_OUT, SENSITIVITY
from homewater.library.checks.simulation import SIMULATION
from homewater.library.checks.study import Study, gathered, prepared
from homewater.library.fitting import fit_with_progress
from homewater.library.folder import load, save
from homewater.library.results import Fit

SHARED = {
    "retrospective": RETROSPECTIVE,
    "hindcast": HINDCAST,
    NAME: FORECAST,
    "leave-out": LEAVE_OUT,
    "sensitivity": SENSITIVITY,
    "simulation": SIMULATION,
}

OnFit = Callable[[str], OnProgress]  # takes the label of the fit that begins


def studies_of(family: AnyFamily) -> dict[str, Study]:
    yearly = family.scrutiny.timeline
    shared = {
        name: one for name, one in SHARED.items() if yearly or one in (LEAVE_OUT, SENSITIVITY)
    }
    if foresight := family.scrutiny.foresight:
        shared[NAME] = FORECAST._replace(required=foresight.required)
    else:
        shared.pop(NAME, None)
    return shared | {name: _of_family(one) for name, one in family.studies.items()}


def _of_family(study: protocol.Study) -> Study:
    def variants(fit: Fit) -> dict[str, Callable[[], Variant]]:
        return {name: partial(Variant, one) for name, one in study.variants(fit.fitted).items()}

    return Study(
        study.title, "", variants, lambda _, fits: Finding(None, "", study.draw(fits)), True
    )


def run_study(
    fit: Fit,
    name: str,
    folder: Path | None = None,
    on_fit: OnFit | None = lambda _: lambda _: None,
) -> Check:
    """Fits are kept under `folder`, and used again. With no `on_fit`, none is made."""
    fit.require_whole()
    known = studies_of(fit.family)
    if name not in known or not known[name].variants(fit):
        names = listed(name for name, one in known.items() if one.variants(fit))
        raise refusal(f"This run has no study {quoted(name)}; expected {names}.")
    return gathered(name, known[name], fit, *members_of(fit, known[name], folder, on_fit))


class Members(NamedTuple):
    fits: Fits
    failed: dict[str, str]  # the reason, by label
    planned: int
    outdated: bool


def members_of(fit: Fit, study: Study, folder: Path | None, on_fit: OnFit | None) -> Members:
    variants, only = study.variants(fit), study.quantities(fit.family.scrutiny)
    seed, foresee = fit.record.seed, study.foresee(fit) if study.foresee else None
    fits, earlier, failed = {}, {}, {}
    for number, (label, variant) in enumerate(variants.items(), 1):
        try:
            dataset, settings = prepared(fit, planned := variant())
        except InputError as error:
            failed[label] = str(error.problems[0])
            continue
        place = folder and folder / str(number)
        member = load(place) if place and (place / "run.json").exists() else None
        is_same = member and _made_from(member) == (dataset.content_hash, settings, seed)
        if member and is_same and (not foresee or _has_catches_of(fit, member)):
            fits[label] = member.fitted
        elif on_fit:
            member = fit_with_progress(dataset, settings, seed, on_fit(label), only, foresee)
            if place:
                save(member, place)
            # Loaded again, so that its draws leave memory.
            fits[label] = (load(place) if place and only is None else member).fitted
        elif member and only and _is_earlier_peel(member, fit, planned):
            earlier[label] = member.fitted
    if any(not one.whole for one in fits.values()):
        earlier = {}  # the two kinds are never mixed
    return Members(fits | earlier, failed, len(variants), bool(earlier))


def _made_from(fit: Fit) -> tuple[str, object, int]:
    """Not the settings as recorded, which lack any that came after the fit's release."""
    return fit.record.content_hash, fit.fitted.config.model_dump(), fit.record.seed


def _has_catches_of(fit: Fit, member: Fit) -> bool:
    evidence = member.evidence()
    return bool(evidence and evidence.catches_from == fit.record.content_hash)


def _is_earlier_peel(member: Fit, fit: Fit, planned: Variant) -> bool:
    """Made by release 0.2 from this run, and not from one that was in its folder before."""

    def others(one: Fit) -> dict[str, object]:
        return dict(one.fitted.config.model_dump(exclude=set(planned.changes)))

    def rows(one: Fit) -> set[tuple[object, ...]]:
        return {
            (name, *row.values.values())
            for name, table in one.dataset.tables.items()
            for row in table
            if row.values.get("value", 0) is not None
        }

    alike = member.record.seed == fit.record.seed and others(member) == others(fit)
    return member.fitted.whole and alike and rows(member) <= rows(fit)
