from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from pydantic import ConfigDict, Field

from homewater.api.dependencies import API, AsAnalyst, AsViewer, PagingDep, documented_as, download
from homewater.charts.figure import Figure
from homewater.families.registry import FAMILIES
from homewater.inference.settings import Settings
from homewater.library.exports.standard_graphs import IcesCodes
from homewater.library.fitting import MAX_SEED
from homewater.service.advice import exports, publishing
from homewater.service.runs import results, runs
from homewater.service.schemas import Note, RunPublic
from homewater.service.workspace import Page

router = APIRouter(prefix="/runs", tags=["Runs"])

CONFIGURATIONS = documented_as(family.config_type for family in FAMILIES.values())


class RunCreate(Settings):
    dataset_id: int
    configuration: Annotated[dict[str, Any], CONFIGURATIONS] = Field(
        {}, description="Changes to the stored configuration, or else to the dataset's config.toml."
    )
    configuration_id: int | None = Field(None, description="A stored configuration to start from.")
    seed: int | None = Field(None, ge=0, le=MAX_SEED, description="Default: random, and recorded.")
    label: Note = ""
    incomplete: bool = Field(
        False, description="Fit though the data call says that the data are not ready. Else 409."
    )


class Publication(Settings):
    reason: Note = Field("", description="Required for a fit that has not converged.")


class IcesQuery(IcesCodes):
    model_config = ConfigDict(extra="ignore")  # as in any other query


@router.get("")
def list_runs(
    workspace: AsViewer, paging: PagingDep, stock_id: int | None = None
) -> Page[RunPublic]:
    return runs.listing(workspace, stock_id, paging)


@router.post("", status_code=202)
def start_run(workspace: AsAnalyst, body: RunCreate, response: Response) -> RunPublic:
    """Queue a fit. Follow the Location header until `status` is finished, failed or cancelled."""
    run = runs.start(
        workspace,
        body.dataset_id,
        body.configuration,
        configuration_id=body.configuration_id,
        seed=body.seed,
        label=body.label,
        incomplete=body.incomplete,
    )
    response.headers["location"] = f"{API}/runs/{run.id}"
    return run


@router.get("/{run_id}")
def get_run(workspace: AsViewer, run_id: int) -> RunPublic:
    return runs.get(workspace, run_id)


@router.post("/{run_id}/cancel")
def cancel_run(workspace: AsAnalyst, run_id: int) -> RunPublic:
    return runs.cancel(workspace, run_id)


@router.post("/{run_id}/publish")
def publish_run(workspace: AsAnalyst, run_id: int, body: Publication) -> RunPublic:
    """Freeze the advice, and open the run, its data and its saved scenarios to viewers."""
    return publishing.publish(workspace, run_id, body.reason)


@router.post("/{run_id}/withdraw")
def withdraw_run(workspace: AsAnalyst, run_id: int) -> RunPublic:
    return publishing.withdraw(workspace, run_id)


@router.delete("/{run_id}", status_code=204)
def delete_run(workspace: AsAnalyst, run_id: int) -> None:
    """Its saved scenarios and its studies' fits go with it. Refused while it is published."""
    runs.delete(workspace, run_id)


@router.get("/{run_id}/summary")
def list_estimates(
    workspace: AsViewer,
    run_id: int,
    paging: PagingDep,
    quantity: str | None = None,
    unit: str | None = None,
) -> results.Estimates:
    return results.estimates(workspace, run_id, quantity, unit, paging)


@router.get("/{run_id}/figures/{name}")
def get_result_figure(
    workspace: AsViewer, run_id: int, name: str, unit: str | None = None
) -> Figure:
    """Where a stock has units, `unit` narrows it to one or to a group; `total` draws the groups.
    A figure with nothing to show there has no panels."""
    return results.figure(workspace, run_id, name, unit)


@router.get("/{run_id}/files/{name}", response_class=Response)
def download_result(
    workspace: AsViewer, run_id: int, name: str, codes: Annotated[IcesQuery, Query()]
) -> Response:
    """`advice.html`, `advice.csv`, `results.xlsx`, `figures.zip`, `standard-graphs.xml`,
    `bundle.zip`, `summary.csv`, `posterior.nc` or `run.json`; for an age-structured stock also
    `lowestoft.zip` and `flr.csv`. The ICES codes are for the XML."""
    return download(exports.of_run(workspace, run_id, name, codes))
