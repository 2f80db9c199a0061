"""Every stock on one page: how it stands, what is advised, and whether that is published."""

import unicodedata
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from typing import Any, Literal, NamedTuple, get_args

from pydantic import BaseModel, Field

from homewater.charts.glance import Glance, Tone
from homewater.formats.problems import InputError
from homewater.service.data import catalogue, stocks
from homewater.service.runs import glances, runs
from homewater.service.schemas import Status
from homewater.service.visibility import all_seen
from homewater.service.workspace import Workspace
from homewater.store.tables import DatasetVersion, Run, Stock

Order = Literal["newest", "name", "state", "catch", "published"]


class Selection(NamedTuple):
    q: str
    sort: Order


class RunInBrief(BaseModel):
    id: int
    status: Status
    activity: str = Field(description="Its progress in words, while it waits or runs.")
    converged: bool | None
    dataset_number: int
    published_at: datetime | None


class StockOverview(BaseModel):
    id: int
    name: str
    family: str
    example: bool = Field(description="A bundled example. These come last in every order.")
    simulated: bool
    first_year: int
    last_year: int
    dataset_id: int
    dataset_number: int
    run: RunInBrief | None = Field(
        description="The stock's `current_run`: the published one, if any."
    )
    glance: Glance | None = Field(description="Of that run, once it has finished.")


def everything(workspace: Workspace, complete: bool = True) -> list[StockOverview]:
    """Unless `complete`, it does not wait for the glances that earlier releases did not store."""
    with workspace.transaction() as session:
        # Three queries, however many stocks there are.
        listed = session.scalars(all_seen(workspace, Stock)).all()
        versions = all_seen(workspace, DatasetVersion).order_by(DatasetVersion.number)
        by_id = {one.id: one for one in session.scalars(versions)}
        own = session.scalars(runs.newest_first(workspace, None).where(Run.variant_of.is_(None)))
        current = {run.dataset.stock_id: run for run in sorted(own, key=stocks.standing)}
        latest = {one.stock_id: one for one in by_id.values()}
        examples = {one.stock_id for one in by_id.values() if stocks.is_example(one)}
        overviews = [
            _overview(one, latest[one.id], current.get(one.id), one.id in examples)
            for one in listed
            if one.id in latest  # else it was deleted meanwhile
        ]
    finished = [(one, one.run) for one in overviews if one.run and one.run.status == "finished"]
    found = glances.stored(workspace, {run.id: bool(run.published_at) for _, run in finished})
    for one, run in finished:
        one.glance = found.get(run.id)
        if complete and not one.glance:
            with suppress(InputError):  # one run that cannot be opened must not hide the rest
                one.glance = glances.get(workspace, run.id)
    return overviews


def selected(overviews: list[StockOverview], selection: Selection) -> list[StockOverview]:
    words = _folded(selection.q).split()
    kept = [one for one in overviews if all(map(_searched(one).__contains__, words))]
    return sorted(kept, key=lambda one: (one.example, _ORDERS[selection.sort](one), -one.id))


def _overview(
    stock: Stock, dataset: DatasetVersion, run: Run | None, example: bool
) -> StockOverview:
    return StockOverview(
        id=stock.id,
        name=stock.name,
        family=stock.family,
        example=example,
        simulated=dataset.simulated or bool(run and run.record and run.record["simulated"]),
        first_year=dataset.description["first_year"],
        last_year=dataset.description["last_year"],
        dataset_id=dataset.id,
        dataset_number=dataset.number,
        run=_in_brief(run) if run else None,
        glance=None,
    )


def _in_brief(run: Run) -> RunInBrief:
    derived = {
        "activity": runs.public(run).activity if run.status in runs.ACTIVE else "",
        "converged": run.record["converged"] if run.record else None,
        "dataset_number": run.dataset.number,
    }
    stored = {name: getattr(run, name) for name in ("id", "status", "published_at")}
    return RunInBrief.model_validate(stored | derived)


def _folded(text: str) -> str:
    """Without case or accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(one for one in letters if not unicodedata.combining(one))


def _searched(one: StockOverview) -> str:
    state = one.glance.state if one.glance else ""
    return _folded(f"{one.name} {catalogue.family(one.family).title} {state}")


def _by_state(one: StockOverview) -> int:
    tones = get_args(Tone)
    return tones.index(one.glance.tone) if one.glance else len(tones)


def _by_catch(one: StockOverview) -> float:
    advice = one.glance.advice if one.glance else []
    return -max((part.tonnes for part in advice if part.tonnes is not None), default=-1)


def _by_publication(one: StockOverview) -> float:
    return -one.run.published_at.timestamp() if one.run and one.run.published_at else 0


_ORDERS: dict[Order, Callable[[StockOverview], Any]] = {
    "newest": lambda one: -one.id,
    "name": lambda one: _folded(one.name),
    "state": _by_state,
    "catch": _by_catch,
    "published": _by_publication,
}
