from fastapi import APIRouter, Response
from pydantic import Field

from homewater.api.dependencies import API, AsAnalyst, AsViewer, PagingDep
from homewater.inference.settings import Settings
from homewater.service.runs import studies
from homewater.service.runs.studies import StudyPublic
from homewater.service.workspace import Page, Paging, page_of

router = APIRouter(prefix="/runs/{run_id}/studies", tags=["Studies"])


class StudyCreate(Settings):
    variants: list[str] | None = Field(None, max_length=100, description="Default: all.")


@router.get("")
def list_studies(
    workspace: AsViewer, run_id: int, paging: PagingDep, required: bool = False
) -> Page[StudyPublic]:
    """Those that apply to this run; with `required`, those that a working group must report."""
    return page_of(studies.of_run(workspace, run_id, required), paging)


@router.post("", status_code=202)
def start_required_studies(
    workspace: AsAnalyst, run_id: int, response: Response
) -> Page[StudyPublic]:
    """Queue what is still needed of every required study. Follow the Location header."""
    started = studies.start_required(workspace, run_id)
    response.headers["location"] = f"{API}/runs/{run_id}/studies?required=true"
    return page_of(started, Paging())


@router.get("/{name}")
def get_study(workspace: AsViewer, run_id: int, name: str) -> StudyPublic:
    """A family lists its studies. A viewer sees only the members that are published."""
    return studies.get(workspace, run_id, name)


@router.post("/{name}", status_code=202)
def start_study(
    workspace: AsAnalyst, run_id: int, name: str, body: StudyCreate, response: Response
) -> StudyPublic:
    """Queue the fits that are still needed. Follow the Location header."""
    study = studies.start(workspace, run_id, name, body.variants)
    response.headers["location"] = f"{API}/runs/{run_id}/studies/{name}"
    return study
