from typing import Annotated

from fastapi import APIRouter, Depends, Form, Query, Response
from pydantic import Field

from homewater.api.dependencies import API, AsAnalyst, PagingDep, UploadsDep, download
from homewater.api.routers.stocks import NoteField
from homewater.inference.settings import Settings
from homewater.service.data.call import board, contributions, records
from homewater.service.data.call.contributions import Decision, Upload
from homewater.service.data.call.records import ContributionPublic, ContributionSummary, Review
from homewater.service.schemas import PRINTABLE, Note
from homewater.service.workspace import Page

router = APIRouter(tags=["Data call"])


def _upload(
    files: UploadsDep,
    based_on: Annotated[
        int | None,
        Form(description="The version that it started from. Default: a workbook's, or the newest."),
    ] = None,
    table: Annotated[str, Form(description="What it holds, if its name does not say.")] = "",
) -> Upload:
    return Upload(files, based_on, table)


UploadDep = Annotated[Upload, Depends(_upload)]


class ExcusalsCreate(Settings):
    series: list[str] = Field(min_length=1, max_length=5000, description="As the board names them.")
    reason: Note = ""
    excused: bool = Field(True, description="false awaits them again.")


class SettlementCreate(Settings):
    decisions: list[Decision] = Field([], description="One for each conflict.")


@router.get("/stocks/{stock_id}/call")
def get_board(workspace: AsAnalyst, stock_id: int) -> board.Board:
    """Which series have the new year, and whether the model is ready to run."""
    return board.get(workspace, stock_id)


@router.get("/stocks/{stock_id}/call/workbook.xlsx", response_class=Response)
def download_workbook(
    workspace: AsAnalyst,
    stock_id: int,
    part: Annotated[
        list[str] | None, Query(description="Some of the board's `parts`. Default: all.")
    ] = None,
) -> Response:
    """Past values, and empty rows for the new year."""
    return download(board.workbook_for(workspace, stock_id, part or []))


@router.post("/stocks/{stock_id}/call/excusals")
def excuse_series(workspace: AsAnalyst, stock_id: int, body: ExcusalsCreate) -> board.Board:
    """Stop waiting for series that will not have the new year."""
    return board.excuse(workspace, stock_id, body.series, body.reason, body.excused)


@router.post("/stocks/{stock_id}/call/preview")
def preview_contribution(workspace: AsAnalyst, stock_id: int, upload: UploadDep) -> Review:
    """What a partial upload would add and revise, and what looks odd. Nothing is stored."""
    return contributions.preview(workspace, stock_id, upload)


@router.post("/stocks/{stock_id}/contributions", status_code=201)
def send_contribution(
    workspace: AsAnalyst,
    stock_id: int,
    upload: UploadDep,
    response: Response,
    sender: Annotated[
        str, Form(max_length=120, pattern=PRINTABLE, description="Such as a country.")
    ] = "",
    note: NoteField = "",
) -> ContributionPublic:
    """Merge a partial upload, or keep it waiting until the model's checks pass.

    Answers 409 if someone else gave one of its cells another value. It is then kept at the
    address in the Location header, to be settled.
    """
    sent = contributions.send(workspace, stock_id, upload, sender.strip(), note)
    location = {"location": f"{API}/contributions/{sent.id}"}
    if sent.conflicts:
        message = f"Nothing was merged. The files are kept as upload {sent.id}, to be settled."
        raise records.refused(message, sent.conflicts, location)
    response.headers.update(location)
    return sent


@router.get("/stocks/{stock_id}/contributions")
def list_contributions(
    workspace: AsAnalyst, stock_id: int, paging: PagingDep
) -> Page[ContributionSummary]:
    return contributions.of_stock(workspace, stock_id, paging)


@router.get("/contributions/{contribution_id}")
def get_contribution(workspace: AsAnalyst, contribution_id: int) -> ContributionPublic:
    return contributions.get(workspace, contribution_id)


@router.get("/contributions/{contribution_id}/uploaded.zip", response_class=Response)
def download_contribution(workspace: AsAnalyst, contribution_id: int) -> Response:
    """The files, byte for byte as they were sent."""
    return download(contributions.as_uploaded(workspace, contribution_id))


@router.post("/contributions/{contribution_id}/settle")
def settle_contribution(
    workspace: AsAnalyst, contribution_id: int, body: SettlementCreate
) -> ContributionPublic:
    """Decide its conflicts and merge it, or try again one that waits."""
    return contributions.settle(workspace, contribution_id, body.decisions)


@router.post("/contributions/{contribution_id}/withdraw")
def withdraw_contribution(workspace: AsAnalyst, contribution_id: int) -> ContributionPublic:
    """Give up one that is not merged. Its files are still kept."""
    return contributions.withdraw(workspace, contribution_id)
