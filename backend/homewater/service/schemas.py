"""Records as clients see them."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from homewater.inference.sampling.progress import Progress
from homewater.library.reading import FileUse
from homewater.library.results import RunRecord

PRINTABLE = r"^[^\x00-\x1f\x7f]*$"
Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=120, pattern=PRINTABLE)
]
Note = Annotated[str, StringConstraints(strip_whitespace=True, max_length=500, pattern=PRINTABLE)]
Status = Literal["queued", "running", "finished", "failed", "cancelled"]


class Public(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: int
    created_at: datetime


class DatasetPublic(Public):
    stock_id: int
    number: int = Field(description="Its version within the stock.")
    note: str
    simulated: bool
    content_hash: str
    description: dict[str, Any]
    warnings: list[str]
    settings: dict[str, Any] = Field(description="From the config.toml that came with it.")
    files: list[str] = Field(description="Those of a whole upload. Other versions have none.")
    file_uses: list[FileUse] = Field(description="What each was taken for, where that is recorded.")


class UploadPreview(BaseModel):
    family: str
    file_uses: list[FileUse]
    problems: list[str] = Field(description="Why these files would be refused.")


class ConfigurationPublic(Public):
    stock_id: int
    number: int
    settings: dict[str, Any]


class RunPublic(Public):
    stock_id: int
    dataset_id: int
    dataset_number: int
    configuration_id: int
    configuration_number: int
    label: str
    seed: int
    simulated: bool
    status: Status
    attempts: int
    started_at: datetime | None
    finished_at: datetime | None
    progress: Progress | None
    activity: str = Field(description="The status or progress in words.")
    error: str | None
    converged: bool | None
    headline: str | None
    record: RunRecord | None = Field(description="The content of run.json, once finished.")
    started_by: str | None
    published_at: datetime | None = Field(description="Viewers see published runs only.")
    published_by: str | None
    publication_reason: str | None
    study: str | None = Field(description="The study that queued it, if any.")
    variant_of: int | None = Field(description="The run that it checks. Its data may be altered.")


class StockPublic(Public):
    name: str
    family: str
    revision: int = Field(description="Counts its renamings.")
    dataset: DatasetPublic = Field(
        description="The latest version; for a viewer, the latest that a published run uses."
    )
    current_run: RunPublic | None = Field(
        description=(
            "The run published last; or else the latest that converged, that finished, or of "
            "all. A study's runs come last."
        )
    )


class ScenarioPublic(Public):
    run_id: int
    name: str
    number: int = Field(description="Counts the versions that were saved under this name.")
    question: str = Field(description="What was asked: `projection`, or `harvest-rule`.")
    request: dict[str, Any]
    answer: dict[str, Any] = Field(description="As it was when saved.")
    saved_by: str | None
