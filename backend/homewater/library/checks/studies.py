"""The studies of a run, and running one without a server."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from homewater.families import protocol
from homewater.families.registry import AnyFamily
from homewater.families.scrutiny import Variant
from homewater.formats.problems import InputError, listed, quoted, refusal
from homewater.inference.sampling.progress import OnProgress
from homewater.library.checks.finding import Check, Finding
from homewater.library.checks.hindcast import HINDCAST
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
    "leave-out": LEAVE_OUT,
    "sensitivity": SENSITIVITY,
    "simulation": SIMULATION,
}


def studies_of(family: AnyFamily) -> dict[str, Study]:
    yearly = family.scrutiny.timeline
    shared = {
        name: one for name, one in SHARED.items() if yearly or one in (LEAVE_OUT, SENSITIVITY)
    }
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
    on_fit: Callable[[str], OnProgress] | None = lambda _: lambda _: None,
) -> Check:
    """Fits are kept under `folder`, and used again. With no `on_fit`, none is made."""
    fit.require_whole()
    known = studies_of(fit.family)
    if name not in known or not (variants := known[name].variants(fit)):
        names = listed(name for name, one in known.items() if one.variants(fit))
        raise refusal(f"This run has no study {quoted(name)}; expected {names}.")
    only, seed = known[name].quantities(fit.family.scrutiny), fit.record.seed
    fits, earlier, failed = {}, {}, {}
    for number, (label, variant) in enumerate(variants.items(), 1):
        try:
            dataset, settings = prepared(fit, planned := variant())
        except InputError as error:
            failed[label] = str(error.problems[0])
            continue
        place = folder and folder / str(number)
        member = load(place) if place and (place / "run.json").exists() else None
        if member and _made_from(member) == (dataset.content_hash, settings, seed):
            fits[label] = member.fitted
        elif on_fit:
            member = fit_with_progress(dataset, settings, seed, on_fit(label), only)
            if place:
                save(member, place)
            # Loaded again, so that its draws leave memory.
            fits[label] = (load(place) if place and only is None else member).fitted
        elif member and only and _is_earlier_peel(member, fit, planned):
            earlier[label] = member.fitted
    if any(not one.whole for one in fits.values()):
        earlier = {}  # the two kinds are never mixed
    return gathered(name, known[name], fit, fits | earlier, failed, len(variants), bool(earlier))


def _made_from(fit: Fit) -> tuple[str, object, int]:
    """Not the settings as recorded, which lack any that came after the fit's release."""
    return fit.record.content_hash, fit.fitted.config.model_dump(), fit.record.seed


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
