"""The dashboard's pages. They only read; their scripts change things through the REST API."""

import re
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from homewater.api.dependencies import AsAnalyst, AsViewer
from homewater.api.routers.overview import SelectionDep
from homewater.api.templating import render
from homewater.families.protocol import FEW_UNITS, UnitGroups
from homewater.inference.posterior import TOTAL
from homewater.library.configuration import parse_assignments
from homewater.library.published.series import comparable
from homewater.service.access import NotFoundError
from homewater.service.advice import exports, overview
from homewater.service.data import (
    catalogue,
    configurations,
    datasets,
    fit_form,
    forms,
    preparing,
    published,
    stocks,
)
from homewater.service.data.call import board
from homewater.service.operations import workers
from homewater.service.operations.broker import FITS
from homewater.service.runs import forecast_skill, results, reviews, runs, studies
from homewater.service.workspace import MAX_ID, Paging, Workspace

router = APIRouter(include_in_schema=False)

EVERYTHING = Paging(limit=MAX_ID)
SHARED_SECTIONS = ["Convergence", "Diagnostics", "Compare", "Publish"]
WITH_PUBLISHED_SERIES = ["advice", "stock"]


@router.get("/")
def home(request: Request, workspace: AsViewer, selection: SelectionDep) -> Response:
    everything = overview.everything(workspace, complete=False)
    return render(
        request,
        "home.html",
        everything=everything,
        stocks=overview.selected(everything, selection),
        selection=selection,
        family_named=catalogue.family,
        examples=catalogue.examples(),
    )


@router.get("/help")
def help_page(request: Request) -> Response:
    return render(request, "help.html", families=catalogue.describe_all())


@router.get("/upload")
def upload(request: Request, workspace: AsAnalyst, stock: int | None = None) -> Response:
    existing = None if stock is None else stocks.get(workspace, stock)
    return render(request, "upload.html", stock=existing, families=catalogue.describe_all())


@router.get("/prepare")
def prepare_page(request: Request, workspace: AsAnalyst, tool: str = "gnomonic") -> Response:
    chosen = preparing.tool(tool)
    return render(
        request,
        "prepare.html",
        tool=chosen,
        tools=preparing.describe_all(),
        takers=preparing.index_takers(),
        settings=forms.settings_of(chosen.settings_type),
        stocks=stocks.listing(workspace, EVERYTHING).items,
    )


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
    about = _about(workspace, dataset.stock_id)
    current = about["stock"].current_run
    settings = configurations.get(workspace, current.configuration_id).settings if current else {}
    may_fit = workspace.actor.may("analyst")
    refits = (
        run
        for run in runs.listing(workspace, dataset.stock_id, EVERYTHING).items
        if run.dataset_id == dataset_id
        and run.status not in ("failed", "cancelled")
        and not run.variant_of
    )
    return render(
        request,
        "dataset.html",
        **about,
        dataset=dataset,
        last_year=settings.get("last_year"),
        refit=next(refits, None),
        not_ready=board.why_not_ready(workspace, dataset_id) if may_fit else [],
        series=published.find(workspace, dataset_id),
        published_keys=comparable(catalogue.family(about["stock"].family)),
    )


@router.get("/datasets/{dataset_id}/fit")
def configure_page(
    request: Request,
    workspace: AsAnalyst,
    dataset_id: int,
    configuration: int | None = None,
    preset: str | None = None,
    prior: int | None = None,
    assignments: Annotated[list[str] | None, Query(alias="set", max_length=20)] = None,
) -> Response:
    """`prior` is a run whose movement is filled in. `set` is as on the command line."""
    dataset = datasets.get(workspace, dataset_id)
    about = _about(workspace, dataset.stock_id)
    family = catalogue.family(about["stock"].family)
    model = family.config_type
    asked, notes = parse_assignments(assignments or []), list[str]()
    if prior is not None:
        moves, notes = results.movement_prior(workspace, prior, dataset.description.get("areas"))
        asked = model.layered(moves, asked)
    changes = model.layered({} if preset is None else {"preset": preset}, asked)
    values = fit_form.layered(workspace, dataset_id, configuration, changes)
    hidden = ["simulated"] * dataset.simulated
    warned = re.findall(r"(\w+)\.\S", " ".join(dataset.warnings))  # as in `fleets.NAME.use`
    return render(
        request,
        "configure.html",
        **about,
        dataset=dataset,
        start={"configuration_id": configuration, "configuration": changes},
        sections=fit_form.sections(family, values, dataset.settings, dataset.description, hidden),
        not_ready=board.why_not_ready(workspace, dataset_id),
        unfolded={*asked, *warned},
        has_age_groups=family.form.age_groups is not None,
        configurations=configurations.of_stock(workspace, dataset.stock_id, EVERYTHING).items,
        presets=list(model.presets) if family.presets_suit(dataset.description) else [],
        chosen=preset or configuration,
        prior=prior,
        notes=notes,
        assignments=assignments,
    )


@router.get("/runs/{run_id}")
@router.get("/runs/{run_id}/{section}")
def run_page(
    request: Request, workspace: AsViewer, run_id: int, section: str = "advice", unit: str = ""
) -> Response:
    run = runs.get(workspace, run_id)
    context = _about(workspace, run.stock_id) | {"run": run, "section": section, "choice": None}
    if run.record is None:
        return render(
            request, "progress.html", **context, has_worker=bool(workers.alive(workspace, FITS))
        )
    family = catalogue.family(context["stock"].family)
    if run.record.only is None:
        figures = results.figure_specs(workspace, run_id)
        context["choice"] = _choice(results.unit_groups(workspace, run_id), unit)
        own = ["Advice", *(spec.section for spec in figures), *family.tools]
        sections = dict.fromkeys([*own, *SHARED_SECTIONS])
    else:  # a study's fit has no other page
        figures, sections = [], dict.fromkeys(["Convergence"])
        section = context["section"] = "convergence" if section == "advice" else section
    if section not in map(str.lower, sections):
        raise NotFoundError("This run has no such page.")
    context |= {
        "sections": list(sections),
        "figures": [spec for spec in figures if spec.section.lower() == section],
        "stocks": partial(stocks.listing, workspace, EVERYTHING),
        "described": datasets.get(workspace, run.dataset_id).description,
    }
    keys = comparable(family) if section in WITH_PUBLISHED_SERIES else []
    series = published.find(workspace, run.dataset_id) if keys else None
    gaps = reviews.against_published(workspace, run_id) if series else None
    context |= {"published_keys": keys, "series": series, "gaps": gaps}
    if section == "convergence":
        fitted = results.whole_or_not(workspace, run_id).fitted
        values, rows = fitted.config.model_dump(), family.form.age_groups
        return render(
            request,
            "convergence.html",
            **context,
            settings=fit_form.sections(family, values, {}, context["described"], ["simulated"]),
            group_rows=rows(fitted.data, fitted.config) if rows else [],
        )
    if section == "diagnostics":
        return render(
            request, "diagnostics.html", **context, studies=studies.offered(workspace, run_id)
        )
    if section == "compare":
        others = runs.listing(workspace, run.stock_id, EVERYTHING).items
        return render(request, "compare.html", **context, runs=others)
    if section == "publish":
        return render(
            request, "publish.html", **context, files=exports.names_for_run(workspace, run_id)
        )
    questions = {
        name: partial(forms.settings_of, one.request) for name, one in family.questions.items()
    }
    context["skill"] = forecast_skill.get(workspace, run_id) if section == "advice" else None
    return render(
        request, [f"{family.name}/{section}.html", "results.html"], **context, questions=questions
    )


def _choice(groups: UnitGroups, unit: str) -> dict[str, Any] | None:
    """Among a run's units. `lead` is what its figures show until one is chosen."""
    codes = [code for units in groups.values() for code in units]
    if len(codes) < 2:
        return None
    known = unit in [*groups, *codes]
    return {
        "groups": groups,
        "lead": TOTAL if len(codes) > FEW_UNITS else "",
        "unit": unit if known else "",
        "unknown": "" if known or unit == TOTAL else unit,
    }


def _about(workspace: Workspace, stock_id: int) -> dict[str, Any]:
    stock = stocks.get(workspace, stock_id)
    return {"stock": stock, "family": catalogue.describe(stock.family)}
