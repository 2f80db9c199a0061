"""Stocks. A stock always has at least one dataset version."""

from collections.abc import Sequence
from functools import partial

from sqlalchemy import select
from sqlalchemy.orm import Session

from homewater.families.registry import EXAMPLES, family_named
from homewater.formats.files import File
from homewater.formats.problems import listed, refusal
from homewater.library.datasets import read_files
from homewater.library.examples import example_files
from homewater.service import datasets, runs
from homewater.service.schemas import RunPublic, StockPublic
from homewater.service.workspace import (
    ConflictError,
    NotFoundError,
    Page,
    Paging,
    Workspace,
    found,
    queried_page,
)
from homewater.store.tables import Stock

EXAMPLE_SEED = 1


def _public(session: Session, stock: Stock) -> StockPublic:
    current = max(
        session.scalars(runs.newest_first(stock.id)),
        key=lambda run: (bool(run.record and run.record["converged"]), bool(run.record), run.id),
        default=None,
    )
    return StockPublic(
        id=stock.id,
        created_at=stock.created_at,
        name=stock.name,
        family=stock.family,
        dataset=datasets.public(datasets.latest(session, stock.id)),
        current_run=runs.public(current) if current else None,
    )


def create(
    workspace: Workspace,
    family: str,
    name: str,
    files: Sequence[File],
    simulated: bool = False,
    note: str = "",
) -> StockPublic:
    dataset = read_files(family_named(family), files, simulated)
    if not (title := name or dataset.title):
        raise refusal("give the stock a name", column="name")
    version = datasets.new_version(dataset, 1, files, note)
    with workspace.transaction() as session:
        version.stock = Stock(name=title, family=family)
        session.add(version)
        session.flush()
        return _public(session, version.stock)


def start_example(workspace: Workspace, name: str) -> RunPublic:
    files = files_of_example(name)
    stock = create(workspace, EXAMPLES[name].name, "", files, note="The bundled example")
    return runs.start(workspace, stock.dataset.id, {}, seed=EXAMPLE_SEED)


def files_of_example(name: str) -> list[File]:
    if name not in EXAMPLES:
        raise NotFoundError(f"There is no such example; expected {listed(EXAMPLES)}.")
    return example_files(name)


def get(workspace: Workspace, stock_id: int) -> StockPublic:
    with workspace.transaction() as session:
        return _public(session, found(session, Stock, stock_id))


def listing(workspace: Workspace, paging: Paging) -> Page[StockPublic]:
    with workspace.transaction() as session:
        query = select(Stock).order_by(Stock.id.desc())
        return queried_page(session, query, paging, partial(_public, session))


def rename(workspace: Workspace, stock_id: int, name: str) -> StockPublic:
    with workspace.transaction() as session:
        stock = found(session, Stock, stock_id, lock=True)
        stock.name = name
        return _public(session, stock)


def delete(workspace: Workspace, stock_id: int) -> None:
    with workspace.transaction() as session:
        stock = found(session, Stock, stock_id, lock=True)
        if session.scalars(runs.newest_first(stock_id).limit(1)).first():
            raise ConflictError("Runs depend on this stock's data. Delete them first.")
        session.delete(stock)
