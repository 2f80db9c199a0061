from typing import Annotated

from fastapi import APIRouter, Depends, Query

from homewater.api.dependencies import AsViewer, PagingDep
from homewater.charts.glance import Glance
from homewater.service.advice import overview
from homewater.service.advice.overview import Order, Selection, StockOverview
from homewater.service.runs import glances
from homewater.service.workspace import Page, page_of

router = APIRouter(tags=["Overview"])


def _selection(
    q: Annotated[
        str, Query(max_length=200, description="Words of the stock's name, model or state.")
    ] = "",
    sort: Annotated[
        Order, Query(description="The worst state, largest catch or latest publication leads.")
    ] = "newest",
) -> Selection:
    return Selection(q, sort)


SelectionDep = Annotated[Selection, Depends(_selection)]


@router.get("/overview")
def list_overview(
    workspace: AsViewer, paging: PagingDep, selection: SelectionDep
) -> Page[StockOverview]:
    """What the home page shows. The first call after an upgrade opens each earlier run once."""
    return page_of(overview.selected(overview.everything(workspace), selection), paging)


@router.get("/runs/{run_id}/glance")
def get_glance(workspace: AsViewer, run_id: int) -> Glance:
    """A run's state and advice in brief. Publishing freezes it."""
    return glances.get(workspace, run_id)
