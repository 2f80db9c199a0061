"""Stocks. A stock always has at least one dataset version."""

from collections.abc import Sequence
from functools import partial

from sqlalchemy.orm import Session

from homewater.families.registry import families_by_example, family_named
from homewater.formats.files import File
from homewater.formats.problems import listed, refusal
from homewater.library.datasets import read_files
from homewater.library.examples import example_files
from homewater.library.reading import Choices
from homewater.library.recognition import attempt, recognised
from homewater.service import audit
from homewater.service.access import ConflictError, NotFoundError
from homewater.service.data import datasets
from homewater.service.runs import runs
from homewater.service.schemas import RunPublic, StockPublic, UploadPreview
from homewater.service.visibility import all_seen, seen
from homewater.service.workspace import Page, Paging, Workspace, found, queried_page
from homewater.store.tables import DatasetVersion, Run, Stock

EXAMPLE_SEED = 1
EXAMPLE_NOTE = "The bundled example"


def standing(run: Run) -> tuple[float, bool, bool, bool, int]:
    """A study asks "what if", so its runs must not pass for the advice."""
    published = run.published_at.timestamp() if run.published_at else 0
    return (
        published,
        not run.study,
        bool(run.record and run.record["converged"]),
        bool(run.record),
        run.id,
    )


def _public(session: Session, workspace: Workspace, stock: Stock) -> StockPublic:
    own = runs.newest_first(workspace, stock.id).where(Run.variant_of.is_(None))
    current = max(session.scalars(own), key=standing, default=None)
    return StockPublic(
        id=stock.id,
        created_at=stock.created_at,
        name=stock.name,
        family=stock.family,
        revision=stock.revision,
        dataset=datasets.public(datasets.latest(session, workspace, stock.id)),
        current_run=runs.public(current) if current else None,
    )


def preview(family: str, files: Sequence[File], choices: Choices) -> UploadPreview:
    found = attempt(family_named(family), files, choices) if family else recognised(files, choices)
    problems = list(map(str, found.problems))
    return UploadPreview(family=found.family.name, file_uses=found.files, problems=problems)


def create(
    workspace: Workspace,
    family: str,
    name: str,
    files: Sequence[File],
    simulated: bool = False,
    note: str = "",
    choices: Choices | None = None,
) -> StockPublic:
    """With no family named, the files must show it."""
    family = family or recognised(files, choices or {}).family.name
    dataset = read_files(family_named(family), files, simulated, choices)
    if not (title := name or dataset.title):
        raise refusal("give the stock a name", column="name")
    version = datasets.new_version(dataset, 1, files, note)
    with workspace.transaction() as session:
        add(session, workspace, title, family, version)
        return _public(session, workspace, version.stock)


def add(
    session: Session, workspace: Workspace, name: str, family: str, first: DatasetVersion
) -> None:
    first.stock = Stock(name=name, family=family)
    session.add(first)
    session.flush()
    audit.record(
        session, workspace.actor, "stock.create", stock=first.stock_id, name=name, dataset=first.id
    )


def start_example(workspace: Workspace, name: str) -> RunPublic:
    files = files_of_example(name)
    with workspace.transaction() as session:
        runs.require_room(session, workspace)
    stock = create(workspace, families_by_example()[name].name, "", files, note=EXAMPLE_NOTE)
    return runs.start(workspace, stock.dataset.id, {}, seed=EXAMPLE_SEED)


def is_example(version: DatasetVersion) -> bool:
    """Whether it is the first version of a bundled example."""
    return version.number == 1 and version.simulated and version.note == EXAMPLE_NOTE


def files_of_example(name: str) -> list[File]:
    if name not in (known := families_by_example()):
        raise NotFoundError(f"There is no such example; expected {listed(known)}.")
    return example_files(name)


def get(workspace: Workspace, stock_id: int) -> StockPublic:
    with workspace.transaction() as session:
        return _public(session, workspace, seen(session, workspace, Stock, stock_id))


def listing(workspace: Workspace, paging: Paging) -> Page[StockPublic]:
    with workspace.transaction() as session:
        query = all_seen(workspace, Stock).order_by(Stock.id.desc())
        return queried_page(session, query, paging, partial(_public, session, workspace))


def rename(workspace: Workspace, stock_id: int, name: str, revision: int) -> StockPublic:
    with workspace.transaction() as session:
        stock = found(session, Stock, stock_id, lock=True)
        if stock.revision != revision:
            raise ConflictError(
                f"Someone else has just renamed it to {stock.name}. Reload, and try again."
            )
        audit.record(
            session, workspace.actor, "stock.rename", stock=stock_id, before=stock.name, after=name
        )
        stock.name, stock.revision = name, revision + 1
        return _public(session, workspace, stock)


def delete(workspace: Workspace, stock_id: int) -> None:
    with workspace.transaction() as session:
        stock = found(session, Stock, stock_id, lock=True)
        if session.scalars(runs.newest_first(workspace, stock_id).limit(1)).first():
            raise ConflictError("Runs depend on this stock's data. Delete them first.")
        audit.record(session, workspace.actor, "stock.delete", stock=stock_id, name=stock.name)
        session.delete(stock)
