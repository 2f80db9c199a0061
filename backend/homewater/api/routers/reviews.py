from typing import Annotated

from fastapi import APIRouter, Query, Response

from homewater.api.dependencies import API, AsAnalyst, AsViewer, UploadsDep
from homewater.library.checks.diagnostics import Diagnostics
from homewater.library.checks.forecast.skill import Skill
from homewater.library.comparison import MOST_RUNS, Comparison
from homewater.library.exports.sheet import Sheet
from homewater.service.advice import exports, publishing
from homewater.service.runs import forecast_skill, reviews
from homewater.service.schemas import RunPublic

router = APIRouter(tags=["Checks and advice"])


@router.get("/runs/{run_id}/diagnostics")
def get_diagnostics(workspace: AsViewer, run_id: int) -> Diagnostics:
    return reviews.diagnostics(workspace, run_id)


@router.get("/runs/{run_id}/forecast-skill")
def get_forecast_skill(workspace: AsViewer, run_id: int) -> Skill | None:
    """The scores of the study `forecast`, and its result in a sentence. null until it is done."""
    return forecast_skill.get(workspace, run_id)


@router.get("/runs/{run_id}/comparison")
def compare_runs(
    workspace: AsViewer,
    run_id: int,
    others: Annotated[
        list[int],
        Query(
            alias="with", max_length=MOST_RUNS - 1, description="What changed is since the first."
        ),
    ],
) -> Comparison:
    return reviews.comparison(workspace, run_id, others)


@router.get("/runs/{run_id}/advice")
def get_advice(workspace: AsViewer, run_id: int) -> Sheet:
    """What the advice sheet holds: as it was published, or else a draft."""
    return publishing.advice(workspace, run_id)


@router.post("/bundles", status_code=202)
def repeat_bundle(workspace: AsAnalyst, files: UploadsDep, response: Response) -> RunPublic:
    """Add a bundle's stock and fit it again. The run's diagnostics say whether it repeats."""
    run = exports.repeat(workspace, files)
    response.headers["location"] = f"{API}/runs/{run.id}"
    return run
