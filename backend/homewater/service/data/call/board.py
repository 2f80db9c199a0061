"""Whether a version is ready to be fitted, and the workbooks that ask for what it lacks."""

from collections.abc import Sequence

from pydantic import BaseModel, Field
from sqlalchemy import delete

from homewater.formats.files import File
from homewater.formats.problems import UndecidedError, listed, quoted, refusal
from homewater.library.call import workbook
from homewater.library.call.board import LACKING, Call, Line, lacking_in_words
from homewater.library.call.series import last_year_of
from homewater.service import audit
from homewater.service.access import ConflictError
from homewater.service.data import datasets
from homewater.service.data.call.records import who
from homewater.service.data.call.standing import Standing
from homewater.service.workspace import Workspace, found
from homewater.store.tables import Excusal, Stock


class BoardLine(Line):
    excuse: str | None = Field(description="Why it is not awaited, and who said so.")


class Board(BaseModel):
    stock_id: int
    dataset_id: int
    version: int
    simulated: bool
    year: int = Field(description="The new year.")
    started: bool = Field(description="Some series has it. Until then, a fit is of the old years.")
    ready: bool = Field(description="If not, a fit is refused unless it says `incomplete`.")
    reasons: list[str] = Field(description="Why the model is not ready to run.")
    notes: list[str] = Field(description="What else to know before a fit.")
    lines: list[BoardLine]
    workbook_year: int = Field(description="The next year, once this one is complete.")
    parts: list[str] = Field(description="The units, fisheries, fleets or tables of a workbook.")


def get(workspace: Workspace, stock_id: int) -> Board:
    standing = Standing.of(workspace, stock_id)
    (call, lines, is_started), reasons = standing.progress, _reasons(standing)
    asked = call.following()
    return Board(
        stock_id=stock_id,
        dataset_id=standing.version.id,
        version=standing.version.number,
        simulated=standing.version.simulated,
        year=call.year,
        started=is_started,
        ready=not reasons,
        reasons=reasons,
        notes=_notes(call),
        lines=[BoardLine(**dict(one), excuse=_excuse(standing, call.year, one)) for one in lines],
        workbook_year=asked.year,
        parts=workbook.parts_of(asked),
    )


def why_not_ready(workspace: Workspace, dataset_id: int) -> list[str]:
    stock_id = datasets.get(workspace, dataset_id).stock_id
    return _reasons(Standing.of(workspace, stock_id, dataset_id))


def require_ready(workspace: Workspace, dataset_id: int) -> None:
    if reasons := why_not_ready(workspace, dataset_id):
        raise ConflictError(
            f"These data are not ready to be fitted. {' '.join(reasons)} See the stock's data "
            'call, or ask for a fit of the data as they are, with "incomplete": true.'
        )


def workbook_for(workspace: Workspace, stock_id: int, parts: Sequence[str]) -> File:
    standing = Standing.of(workspace, stock_id)
    with workspace.transaction() as session:
        stock = found(session, Stock, stock_id).name
    call, version = standing.progress.call.following(), standing.version
    name = f"stock-{stock_id}-v{version.number}-{'simulated-' * version.simulated}call-{call.year}"
    return File(f"{name}.xlsx", workbook.workbook(call, parts, stock, version.number))


def excuse(
    workspace: Workspace, stock_id: int, series: Sequence[str], reason: str, excused: bool
) -> Board:
    """These series will not have the new year, or are awaited again."""
    board = get(workspace, stock_id)
    lines = {one.series.casefold(): one for one in board.lines}
    names = list(dict.fromkeys(name.casefold() for name in series))
    if unknown := [name for name in series if name.casefold() not in lines]:
        raise refusal(f"the board has no {quoted(unknown[0])}", column="series")
    if excused and not reason:
        raise refusal("say why the model is to run without them", column="reason")
    with workspace.transaction() as session:
        found(session, Stock, stock_id, lock=True)
        this_year = {"stock_id": stock_id, "year": board.year}
        session.execute(delete(Excusal).filter_by(**this_year).where(Excusal.series.in_(names)))
        session.add_all(
            Excusal(**this_year, series=name, reason=reason, excused_by=workspace.actor.name)
            for name in (names if excused else [])
        )
        audit.record(
            session,
            workspace.actor,
            "dataset.excuse" if excused else "dataset.await",
            stock=stock_id,
            year=board.year,
            series=listed((lines[name].series for name in names), 20, "; "),
            reason=reason,
        )
    return get(workspace, stock_id)


def _reasons(standing: Standing) -> list[str]:
    if standing.opening.id == standing.version.id and not standing.open:
        return []
    _, lines, is_started = standing.progress
    lacking = [one for one in lines if one.state in LACKING]
    reasons = [lacking_in_words(lacking)] if is_started and lacking else []
    for number, row in standing.open.items():
        waiting = standing.waiting.get(number)
        why = f"waits: {listed(waiting.problems, 2, '; ')}" if waiting else "is not settled"
        reasons.append(f"Upload {number}, from {who(row)}, {why.rstrip('.')}.")
    return reasons


def _notes(call: Call) -> list[str]:
    try:
        call.current.configured({})
    except UndecidedError as error:
        return [f"Before a fit, set {one}." for one in error.problems]
    own, given = call.current.describe()["last_year"], last_year_of(call.current)
    if own < given:
        return [f"The data's own settings end a fit in {own}. Change the last year to use {given}."]
    is_short = call.is_started and not call.lacking and given < call.year
    return [f"A fit of these data ends in {given}."] * is_short


def _excuse(standing: Standing, year: int, line: Line) -> str | None:
    row = standing.excusals.get((year, line.series.casefold()))
    if row is None or line.state != "excused":
        return None
    return row.reason + f" ({row.excused_by})" * bool(row.excused_by)
