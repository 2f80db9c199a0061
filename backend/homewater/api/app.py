"""The web application."""

import threading
from collections.abc import AsyncIterator
from contextlib import AbstractContextManager, asynccontextmanager, closing, nullcontext
from importlib.metadata import version
from typing import Any

from anyio import CapacityLimiter
from fastapi import FastAPI, Response, Security
from fastapi.security import HTTPBearer
from fastapi_offline import FastAPIOffline

from homewater.api import account_pages, call_pages, docs_page, pages
from homewater.api.asking import Asking
from homewater.api.assets import add_assets, compressed_plotly
from homewater.api.compression import CompressedFigures
from homewater.api.dependencies import API
from homewater.api.errors import ErrorResponse, add_error_handlers
from homewater.api.guards import LimitedBodies, SameOriginOnly
from homewater.api.identity import Identified
from homewater.api.request_log import RequestLog
from homewater.api.routers import (
    account,
    data_call,
    datasets,
    families,
    overview,
    preparing,
    published,
    reviews,
    runs,
    scenarios,
    stocks,
    studies,
    users,
)
from homewater.api.templating import compile_templates
from homewater.service.operations.workers import Readiness, readiness
from homewater.service.workspace import Workspace


def create_app(
    workspace: Workspace, background: AbstractContextManager[None] | None = None
) -> FastAPI:
    """`background` is entered for as long as the application is served."""

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        app.state.preparing = CapacityLimiter(1)  # a large file takes most of a gigabyte
        threading.Thread(target=_warm_up, daemon=True).start()
        with background or nullcontext(), closing(Asking(workspace)) as app.state.asking:
            yield
        workspace.engine.dispose()

    app = FastAPIOffline(
        title="Homewater",
        summary="Fish stock advice from Bayesian life-cycle models.",
        version=version("homewater"),
        docs_url=None,
        redoc_url=None,
        openapi_url=f"{API}/openapi.json",
        generate_unique_id_function=lambda route: route.name,
        lifespan=lifespan,
    )
    app.state.workspace = workspace
    # The last one added meets a request first.
    app.add_middleware(CompressedFigures)
    app.add_middleware(LimitedBodies)
    app.add_middleware(Identified, workspace=workspace)
    app.add_middleware(SameOriginOnly, settings=workspace.settings)
    app.add_middleware(RequestLog)
    add_error_handlers(app)
    # This only puts tokens in the schema; `Identified` checks them.
    tokens = Security(HTTPBearer(auto_error=False, description="On a server with accounts."))
    errors: dict[int | str, dict[str, Any]] = {
        "4XX": {"model": ErrorResponse},
        503: {"model": ErrorResponse},
    }
    for module in (
        scenarios,  # routes are tried in turn, and sliders ask the most
        families,
        overview,
        stocks,
        datasets,
        data_call,
        preparing,
        runs,
        reviews,
        published,
        studies,
        account,
        users,
    ):
        app.include_router(module.router, prefix=API, responses=errors, dependencies=[tokens])
    app.include_router(pages.router)
    app.include_router(call_pages.router)
    app.include_router(account_pages.router)
    app.include_router(docs_page.router)

    @app.get("/healthz", tags=["Server"])
    async def health() -> dict[str, str]:
        """The process is alive."""
        return {"status": "ok"}

    @app.get("/readyz", tags=["Server"], responses={503: {"model": Readiness}})
    def ready(response: Response) -> Readiness:
        """The database and the broker answer, and each queue has a worker."""
        found = readiness(workspace)
        response.status_code = 200 if found.ready else 503
        return found

    add_assets(app)
    return app


def _warm_up() -> None:
    """So that the first visitor does not wait for these."""
    compressed_plotly()
    compile_templates()
