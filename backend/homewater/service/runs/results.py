"""The results of finished runs: stored in parts, and opened as a `Fit`."""

from collections.abc import Collection, Iterator
from functools import cache, partial
from typing import Annotated, Any, NamedTuple

from pydantic import BaseModel, PlainSerializer, create_model
from sqlalchemy import Executable, bindparam, select

from homewater.arrays import Array
from homewater.charts.figure import Figure
from homewater.families.protocol import FigureSpec, UnitGroups
from homewater.inference.posterior import Quantity
from homewater.inference.summaries.evidence import Evidence
from homewater.inference.summaries.summary import Summary, SummaryRow
from homewater.library.results import NOT_WHOLE, Draws, Fit
from homewater.service.access import LOCAL, Actor, ConflictError, NotFoundError, Role
from homewater.service.data import datasets
from homewater.service.runs import attachments, runs
from homewater.service.visibility import seen_by
from homewater.service.workspace import MAX_ID, Page, Paging, Workspace, missing, page_of
from homewater.store.parts import array_part, bytes_part, part_array, part_bytes
from homewater.store.tables import DatasetVersion, Run, RunPart, Stock

# Left to itself, pydantic would write a row as a list, without the names.
_Named = create_model("SummaryRow", **SummaryRow.__annotations__)
_AS_OBJECT = PlainSerializer(lambda row: _Named(**row._asdict()), _Named)


class Estimates(Page[Annotated[SummaryRow, _AS_OBJECT]]):
    simulated: bool
    converged: bool


def parts_of(fit: Fit) -> Iterator[RunPart]:
    yield bytes_part("summary", fit.fitted.summary().to_csv().encode())
    if evidence := fit.evidence():
        yield bytes_part("evidence", evidence.model_dump_json().encode())
    if not fit.fitted.whole:
        return
    for name, values in fit.fitted.state().items():
        yield array_part(f"state/{name}", values)
    draws = fit.draws()
    yield array_part("diverging", draws.diverging)
    for order, one in enumerate(draws.quantities):
        yield array_part(
            f"draws/{one.name}", one.values, units=one.units, years=one.years, order=order
        )


def opened(workspace: Workspace, run_id: int) -> Fit:
    require_finished(workspace, run_id)
    return _cached(workspace, run_id)


def summarised(workspace: Workspace, run_id: int) -> Fit:
    """A study's fit too, but apart from the cache, where it would push out those with sliders."""
    _finished(workspace, run_id)
    return _load(workspace.acting_as(LOCAL), run_id)


def whole_or_not(workspace: Workspace, run_id: int) -> Fit:
    is_whole = _finished(workspace, run_id).is_whole
    return _cached(workspace, run_id) if is_whole else summarised(workspace, run_id)


def figure_specs(workspace: Workspace, run_id: int) -> list[FigureSpec]:
    fit = opened(workspace, run_id)
    return [spec for spec in fit.family.result_figures if spec.applies(fit.fitted)]


def unit_groups(workspace: Workspace, run_id: int) -> UnitGroups:
    fit = opened(workspace, run_id)
    return fit.family.unit_groups(fit.fitted.data)


def require_finished(workspace: Workspace, run_id: int, family: str | None = None) -> None:
    """And whole, as all but its summary needs."""
    found = _finished(workspace, run_id)
    if not found.is_whole:
        raise ConflictError(f"Run {run_id} {NOT_WHOLE}.")
    if family not in (None, found.family):
        raise ConflictError(f"Run {run_id} is of the family {found.family}.")


class _Finished(NamedTuple):
    family: str
    is_whole: bool


@cache
def _state_of_run(role: Role) -> Executable:
    runs_seen = seen_by(Actor("", role), Run).join(Run.dataset).join(DatasetVersion.stock)
    own = runs_seen.where(Run.id == bindparam("run_id"))
    return own.with_only_columns(Run.status, Run.headline, Stock.family)


def _finished(workspace: Workspace, run_id: int) -> _Finished:
    """In one query, since every move of a slider asks. Only a whole run has a headline."""
    query = _state_of_run(workspace.actor.role)
    row = 0 < run_id <= MAX_ID and workspace.first_row(query, run_id=run_id)
    if not row:
        raise missing(Run, run_id)
    if row.status != "finished":
        raise ConflictError(f"Run {run_id} has no results: it is {row.status}.")
    return _Finished(row.family, row.headline is not None)


def answer(workspace: Workspace, run_id: int, question: str, request: BaseModel) -> bytes:
    """As JSON, for a run that has passed `require_finished`."""
    return _cached(workspace, run_id).answer(question, request).model_dump_json().encode()


def movement_prior(
    workspace: Workspace, run_id: int, areas: list[str] | None
) -> tuple[dict[str, Any], list[str]]:
    """A run's movement as changes to the configuration of a stock with those areas, and notes."""
    fit = opened(workspace, run_id)
    if fit.family.movement_prior is None:
        raise ConflictError(f"Run {run_id} is of the family {fit.family.name}.")
    if len(areas or []) < 2:
        raise ConflictError("A movement prior needs a stock with two or more areas.")
    found = fit.ask(fit.family.movement_prior, areas=areas)
    return found["configuration"], found["notes"]


def estimates(
    workspace: Workspace, run_id: int, quantity: str | None, unit: str | None, paging: Paging
) -> Estimates:
    fitted = whole_or_not(workspace, run_id).fitted
    rows = [
        r
        for r in fitted.summary().rows
        if quantity in (None, r.quantity) and unit in (None, r.unit)
    ]
    return Estimates.model_validate(dict(page_of(rows, paging)) | dict(fitted.marks))


def figure(workspace: Workspace, run_id: int, name: str, unit: str | None = None) -> Figure:
    fit = opened(workspace, run_id)
    return fit.figure(datasets.figure_named(fit.family.result_figures, name), unit)


def _cached(workspace: Workspace, run_id: int) -> Fit:
    return workspace.fits.get(run_id, partial(_load, workspace.acting_as(LOCAL), run_id))


def _load(workspace: Workspace, run_id: int) -> Fit:
    run = runs.get(workspace, run_id)
    assert run.record is not None
    return Fit(
        attachments.dataset_of(workspace, run),
        run.record,
        summary=partial(_summary, workspace, run_id),
        state=partial(_state, workspace, run_id),
        draws=partial(_draws, workspace, run_id),
        evidence=partial(_evidence, workspace, run_id),
    )


def _evidence(workspace: Workspace, run_id: int) -> Evidence | None:
    stored = attachments.attached(workspace, run_id, "evidence")
    return Evidence.from_json(stored) if stored else None


def _parts(
    workspace: Workspace, run_id: int, prefix: str, names: Collection[str] | None = None
) -> dict[str, RunPart]:
    with workspace.transaction() as session:
        query = select(RunPart).filter_by(run_id=run_id).where(RunPart.name.startswith(prefix))
        if names is not None:
            query = query.where(RunPart.name.in_([prefix + name for name in names]))
        parts = {part.name.removeprefix(prefix): part for part in session.scalars(query)}
    if not parts:
        raise NotFoundError(f"There is no run {run_id}.")
    return parts


def _summary(workspace: Workspace, run_id: int) -> Summary:
    return Summary.from_csv(part_bytes(_parts(workspace, run_id, "summary")[""]).decode())


def _state(workspace: Workspace, run_id: int) -> dict[str, Array]:
    parts = _parts(workspace, run_id, "state/")
    return {name: part_array(part).copy() for name, part in parts.items()}


def _draws(workspace: Workspace, run_id: int, names: Collection[str] | None) -> Draws:
    parts = sorted(
        _parts(workspace, run_id, "draws/", names).items(), key=lambda item: item[1].labels["order"]
    )
    quantities = [
        Quantity(name, part_array(p), p.labels["units"], p.labels["years"]) for name, p in parts
    ]
    return Draws(quantities, part_array(_parts(workspace, run_id, "diverging")[""]))
