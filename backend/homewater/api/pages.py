"""The dashboard's pages. They only read; their scripts change things through the REST API."""

from typing import Any

from fastapi import APIRouter, Request, Response

from homewater.api.dependencies import AsAnalyst, AsViewer
from homewater.api.templating import render
from homewater.service import catalogue, configurations, datasets, forms, runs, stocks, workers
from homewater.service.access import NotFoundError
from homewater.service.broker import FITS
from homewater.service.workspace import MAX_ID, Paging, Workspace

router = APIRouter(include_in_schema=False)

EVERYTHING = Paging(limit=MAX_ID)


@router.get("/")
def home(request: Request, workspace: AsViewer) -> Response:
    listing = stocks.listing(workspace, EVERYTHING).items
    return render(request, "home.html", stocks=listing, families=catalogue.describe_all())


@router.get("/help")
def help_page(request: Request) -> Response:
    return render(request, "help.html", families=catalogue.describe_all())


@router.get("/upload")
def upload(request: Request, workspace: AsAnalyst, stock: int | None = None) -> Response:
    existing = None if stock is None else stocks.get(workspace, stock)
    return render(request, "upload.html", stock=existing, families=catalogue.describe_all())


@router.get("/stocks/{stock_id}")
def stock_page(request: Request, workspace: AsViewer, stock_id: int) -> Response:
    return render(
        request,
        "stock.html",
        **_about(workspace, stock_id),
        versions=datasets.of_stock(workspace, stock_id, EVERYTHING).items,
        runs=runs.listing(workspace, stock_id, EVERYTHING).items,
    )


@router.get("/datasets/{dataset_id}")
def dataset_page(request: Request, workspace: AsViewer, dataset_id: int) -> Response:
    dataset = datasets.get(workspace, dataset_id)
    return render(request, "dataset.html", **_about(workspace, dataset.stock_id), dataset=dataset)


@router.get("/datasets/{dataset_id}/fit")
def configure_page(
    request: Request, workspace: AsAnalyst, dataset_id: int, configuration: int | None = None
) -> Response:
    dataset = datasets.get(workspace, dataset_id)
    about = _about(workspace, dataset.stock_id)
    values = (
        dataset.settings
        if configuration is None
        else configurations.get(workspace, configuration).settings
    )
    return render(
        request,
        "configure.html",
        **about,
        dataset=dataset,
        settings=forms.settings_of(catalogue.family(about["stock"].family).config_type, values),
        configurations=configurations.of_stock(workspace, dataset.stock_id, EVERYTHING).items,
        chosen=configuration,
    )


@router.get("/runs/{run_id}")
@router.get("/runs/{run_id}/{section}")
def run_page(
    request: Request, workspace: AsViewer, run_id: int, section: str = "advice"
) -> Response:
    run = runs.get(workspace, run_id)
    context = _about(workspace, run.stock_id) | {"run": run, "section": section}
    if run.record is None:
        return render(
            request, "progress.html", **context, has_worker=bool(workers.alive(workspace, FITS))
        )
    family = catalogue.family(context["stock"].family)
    context["sections"] = [
        "Advice",
        *dict.fromkeys(spec.section for spec in family.result_figures),
        "Convergence",
    ]
    if section not in [name.lower() for name in context["sections"]]:
        raise NotFoundError("This run has no such page.")
    if section == "advice":
        settings = forms.settings_of(family.questions["projection"].request)
        return render(request, f"{family.name}/advice.html", **context, settings=settings)
    if section == "convergence":
        settings = forms.settings_of(family.config_type, run.record.configuration)
        return render(request, "convergence.html", **context, settings=settings)
    return render(request, "results.html", **context)


def _about(workspace: Workspace, stock_id: int) -> dict[str, Any]:
    stock = stocks.get(workspace, stock_id)
    return {"stock": stock, "family": catalogue.describe(stock.family)}
