from typing import Annotated

from fastapi import APIRouter, Depends, Form
from pydantic import Field, TypeAdapter, ValidationError

from homewater.api.dependencies import AsAnalyst, AsViewer, PagingDep, UploadsDep
from homewater.families.registry import FAMILIES
from homewater.formats.problems import refusal
from homewater.inference.settings import Settings
from homewater.library.reading import Choices
from homewater.service.data import configurations, datasets, published, stocks
from homewater.service.schemas import (
    PRINTABLE,
    ConfigurationPublic,
    DatasetPublic,
    Name,
    StockPublic,
    UploadPreview,
)
from homewater.service.workspace import Page

router = APIRouter(tags=["Stocks"])

Simulated = Annotated[bool, Form(description="Mark the data as simulated.")]
NoteField = Annotated[str, Form(max_length=500, pattern=PRINTABLE)]
FamilyField = Annotated[
    str, Form(examples=list(FAMILIES)[:1], description="Default: the one that the files show.")
]


def _choices(
    choices: Annotated[
        str, Form(description='What files hold, as JSON: {"lf2.dat": "landed_fraction"}.')
    ] = "{}",
) -> Choices:
    try:
        return TypeAdapter(dict[str, str]).validate_json(choices)
    except ValidationError as error:
        raise refusal('expected JSON such as {"old.csv": "unused"}', column="choices") from error


ChoicesDep = Annotated[Choices, Depends(_choices)]


class StockUpdate(Settings):
    name: Name
    revision: int = Field(description="As it was read. Answers 409 if it has been renamed since.")


@router.get("/stocks")
def list_stocks(workspace: AsViewer, paging: PagingDep) -> Page[StockPublic]:
    return stocks.listing(workspace, paging)


@router.post("/stocks", status_code=201)
def create_stock(
    workspace: AsAnalyst,
    files: UploadsDep,
    choices: ChoicesDep,
    family: FamilyField = "",
    name: Annotated[
        str, Form(max_length=120, pattern=PRINTABLE, description="Default: the title in the data.")
    ] = "",
    simulated: Simulated = False,
    note: NoteField = "",
) -> StockPublic:
    """Create a stock with its first dataset version. Refused files store nothing."""
    stock = stocks.create(workspace, family, name.strip(), files, simulated, note, choices)
    published.attach_uploaded(workspace, stock.dataset.id, files, choices)
    return stock


@router.post("/upload-preview")
def preview_upload(
    _: AsAnalyst, files: UploadsDep, choices: ChoicesDep, family: FamilyField = ""
) -> UploadPreview:
    """Recognise the family, and say what each file would be taken for. Nothing is stored."""
    return stocks.preview(family, files, choices)


@router.get("/stocks/{stock_id}")
def get_stock(workspace: AsViewer, stock_id: int) -> StockPublic:
    return stocks.get(workspace, stock_id)


@router.patch("/stocks/{stock_id}")
def rename_stock(workspace: AsAnalyst, stock_id: int, body: StockUpdate) -> StockPublic:
    return stocks.rename(workspace, stock_id, body.name, body.revision)


@router.delete("/stocks/{stock_id}", status_code=204)
def delete_stock(workspace: AsAnalyst, stock_id: int) -> None:
    """Refused while the stock has runs."""
    stocks.delete(workspace, stock_id)


@router.get("/stocks/{stock_id}/datasets")
def list_datasets(workspace: AsViewer, stock_id: int, paging: PagingDep) -> Page[DatasetPublic]:
    return datasets.of_stock(workspace, stock_id, paging)


@router.post("/stocks/{stock_id}/datasets", status_code=201)
def upload_dataset(
    workspace: AsAnalyst,
    stock_id: int,
    files: UploadsDep,
    choices: ChoicesDep,
    simulated: Simulated = False,
    note: NoteField = "",
    based_on: Annotated[
        int | None, Form(description="A version number. Answers 409 if it is no longer the latest.")
    ] = None,
) -> DatasetPublic:
    """Add a version from a whole set of files."""
    version = datasets.upload(workspace, stock_id, files, simulated, note, based_on, choices)
    published.attach_uploaded(workspace, version.id, files, choices)
    return version


@router.get("/stocks/{stock_id}/configurations")
def list_configurations(
    workspace: AsAnalyst, stock_id: int, paging: PagingDep
) -> Page[ConfigurationPublic]:
    """Starting a run stores its configuration here."""
    return configurations.of_stock(workspace, stock_id, paging)


@router.get("/configurations/{configuration_id}")
def get_configuration(workspace: AsAnalyst, configuration_id: int) -> ConfigurationPublic:
    return configurations.get(workspace, configuration_id)
