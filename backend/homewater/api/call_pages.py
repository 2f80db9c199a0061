"""The pages of the data call."""

from collections import defaultdict

from fastapi import APIRouter, Request, Response

from homewater.api.dependencies import AsAnalyst
from homewater.api.pages import EVERYTHING
from homewater.api.templating import render
from homewater.service.data import catalogue, stocks
from homewater.service.data.call import board, contributions

router = APIRouter(include_in_schema=False)


@router.get("/stocks/{stock_id}/call")
def call_page(request: Request, workspace: AsAnalyst, stock_id: int) -> Response:
    stock, state = stocks.get(workspace, stock_id), board.get(workspace, stock_id)
    parts = defaultdict(list)
    for line in state.lines:
        parts[line.part.casefold()].append(line)
    return render(
        request,
        "call.html",
        stock=stock,
        family=catalogue.describe(stock.family),
        board=state,
        lines_by_part=list(parts.values()),
        uploads=contributions.of_stock(workspace, stock_id, EVERYTHING).items,
    )


@router.get("/contributions/{contribution_id}")
def contribution_page(request: Request, workspace: AsAnalyst, contribution_id: int) -> Response:
    upload = contributions.get(workspace, contribution_id)
    stock = stocks.get(workspace, upload.stock_id)
    return render(request, "contribution.html", stock=stock, upload=upload)
