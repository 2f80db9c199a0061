from fastapi import APIRouter

from homewater.api.dependencies import AsAnalyst, AsViewer, UploadsDep
from homewater.library.published.gaps import PublishedComparison
from homewater.service.data import published
from homewater.service.runs import reviews

router = APIRouter(tags=["Published series"])


@router.get("/datasets/{dataset_id}/published-series")
def get_published_series(workspace: AsViewer, dataset_id: int) -> published.AttachedSeries:
    """This version's own, or else that of the nearest version before it."""
    return published.get(workspace, dataset_id)


@router.put("/datasets/{dataset_id}/published-series")
def attach_published_series(
    workspace: AsAnalyst, dataset_id: int, files: UploadsDep
) -> published.AttachedSeries:
    """One CSV file or workbook, in place of any before it. No version or run changes."""
    return published.attach(workspace, dataset_id, files)


@router.delete("/datasets/{dataset_id}/published-series", status_code=204)
def remove_published_series(workspace: AsAnalyst, dataset_id: int) -> None:
    """From this version, and from the later ones that have none of their own."""
    published.remove(workspace, dataset_id)


@router.get("/runs/{run_id}/published-series")
def compare_with_published_series(workspace: AsViewer, run_id: int) -> PublishedComparison:
    """The gaps between a run and the series that is attached to its data."""
    return reviews.against_published(workspace, run_id)
