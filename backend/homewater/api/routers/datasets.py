from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from pydantic import Field

from homewater.api.dependencies import AsAnalyst, AsViewer, PagingDep, download
from homewater.charts.figure import Figure
from homewater.formats.files import File, zipped
from homewater.inference.settings import Settings
from homewater.library.corrections import Change, Correction
from homewater.service.advice import exports
from homewater.service.data import datasets, fit_form
from homewater.service.schemas import DatasetPublic, Note
from homewater.service.workspace import MAX_ID, Page

router = APIRouter(prefix="/datasets/{dataset_id}", tags=["Datasets"])


class CorrectionsCreate(Settings):
    corrections: list[Correction] = Field(min_length=1, max_length=10_000)
    note: Note = ""


class ReadingCreate(Settings):
    choices: dict[str, str] = Field(description="By file or sheet: a table, or `unused`.")
    note: Note = ""


class GroupsRequest(Settings):
    configuration: dict[str, Any] = Field({}, description="As for a run.")
    configuration_id: int | None = Field(None, description="A stored configuration to start from.")


@router.get("")
def get_dataset(workspace: AsViewer, dataset_id: int) -> DatasetPublic:
    return datasets.get(workspace, dataset_id)


@router.get("/tables/{table}")
def list_rows(
    workspace: AsViewer,
    dataset_id: int,
    table: str,
    paging: PagingDep,
    search: Annotated[
        str, Query(max_length=200, description="Words to find in the key columns.")
    ] = "",
) -> Page[dict[str, Any]]:
    return datasets.rows(workspace, dataset_id, table, search, paging)


@router.post("/corrections", status_code=201)
def correct_dataset(
    workspace: AsAnalyst, dataset_id: int, body: CorrectionsCreate
) -> DatasetPublic:
    """Make the next version. Answers 409 when this one is no longer the latest."""
    return datasets.correct(workspace, dataset_id, body.corrections, body.note)


@router.post("/readings", status_code=201)
def read_again(workspace: AsAnalyst, dataset_id: int, body: ReadingCreate) -> DatasetPublic:
    """Make the next version from the same files. Answers 409 when this is no longer the latest."""
    return datasets.read_again(workspace, dataset_id, body.choices, body.note)


@router.post("/age-groups")
def resolve_age_groups(
    workspace: AsAnalyst, dataset_id: int, body: GroupsRequest
) -> fit_form.AgeGroupGrid:
    """Which ages would share each parameter, with the defaults filled in. Nothing is stored."""
    return fit_form.age_groups(workspace, dataset_id, body.configuration_id, body.configuration)


@router.get("/changes")
def list_changes(
    workspace: AsAnalyst,
    dataset_id: int,
    paging: PagingDep,
    since: Annotated[
        int | None, Query(ge=1, le=MAX_ID, description="A version number. Default: the one before.")
    ] = None,
) -> Page[Change]:
    return datasets.changes_since(workspace, dataset_id, since, paging)


@router.get("/figures/{name}")
def get_data_figure(workspace: AsViewer, dataset_id: int, name: str) -> Figure:
    return datasets.figure(workspace, dataset_id, name)


@router.get("/tables.zip", response_class=Response)
def download_tables(workspace: AsViewer, dataset_id: int) -> Response:
    """The plain tables, as they were understood."""
    return download(exports.of_dataset(workspace, dataset_id, "tables.zip"))


@router.get("/files/{name}", response_class=Response)
def download_dataset(workspace: AsViewer, dataset_id: int, name: str) -> Response:
    """`update.zip` with rows for the next year, `tables.xlsx`, or one of its family's `exports`."""
    return download(exports.of_dataset(workspace, dataset_id, name))


@router.get("/uploaded.zip", response_class=Response)
def download_uploaded(workspace: AsAnalyst, dataset_id: int) -> Response:
    """The files, byte for byte as they were uploaded."""
    version = datasets.get(workspace, dataset_id)
    name = (
        f"stock-{version.stock_id}-v{version.number}-{'simulated-' * version.simulated}uploaded.zip"
    )
    return download(File(name, zipped(datasets.as_uploaded(workspace, dataset_id))))
