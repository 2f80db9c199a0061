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
from homewater.service.runs import glances
from homewater.service.schemas import Status, StockPublic
from homewater.service.workspace import MAX_ID, Paging, Workspace

Order = Literal["newest", "name", "state", "catch", "published"]


class Selection(NamedTuple):
    q: str
    sort: Order


class RunInBrief(BaseModel):
    id: int
    status: Status
    activity: str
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
    listed, examples = (
        stocks.listing(workspace, Paging(limit=MAX_ID)).items,
        stocks.examples(workspace),
    )
    finished = [one.current_run for one in listed if one.current_run and one.current_run.headline]
    found = glances.stored(workspace, finished)
    for run in finished:
        if complete and run.id not in found:
            with suppress(InputError):  # one run that cannot be opened must not hide the rest
                found[run.id] = glances.get(workspace, run.id)
    return [_overview(one, one.id in examples, found) for one in listed]


def selected(overviews: list[StockOverview], selection: Selection) -> list[StockOverview]:
    words = _folded(selection.q).split()
    kept = [one for one in overviews if all(map(_searched(one).__contains__, words))]
    return sorted(kept, key=lambda one: (one.example, _ORDERS[selection.sort](one), -one.id))


def _overview(stock: StockPublic, example: bool, found: dict[int, Glance]) -> StockOverview:
    run, dataset = stock.current_run, stock.dataset
    return StockOverview(
        id=stock.id,
        name=stock.name,
        family=stock.family,
        example=example,
        simulated=dataset.simulated or bool(run and run.simulated),
        first_year=dataset.description["first_year"],
        last_year=dataset.description["last_year"],
        dataset_id=dataset.id,
        dataset_number=dataset.number,
        run=RunInBrief.model_validate(run, from_attributes=True) if run else None,
        glance=found.get(run.id) if run else None,
    )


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
