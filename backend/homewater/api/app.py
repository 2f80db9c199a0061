"""The web application."""

import mimetypes
from collections.abc import AsyncIterator
from contextlib import AbstractContextManager, asynccontextmanager, nullcontext
from importlib.metadata import version
from importlib.resources import files

from fastapi import FastAPI
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline

from homewater.api import pages
from homewater.api.dependencies import API
from homewater.api.errors import ErrorResponse, add_error_handlers
from homewater.api.guards import DOCS_PATH, LimitedBodies, SameOriginOnly
from homewater.api.routers import datasets, families, runs, scenarios, stocks
from homewater.api.templating import FRONTEND
from homewater.service.workspace import Workspace


def create_app(
    workspace: Workspace, background: AbstractContextManager[None] | None = None
) -> FastAPI:
    """`background` is entered for as long as the application is served."""

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        with background or nullcontext():
            yield
        workspace.engine.dispose()

    app = FastAPIOffline(
        title="Homewater",
        summary="Fish stock advice from Bayesian life-cycle models.",
        version=version("homewater"),
        docs_url=DOCS_PATH,
        redoc_url=None,
        openapi_url=f"{API}/openapi.json",
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
        lifespan=lifespan,
    )
    app.state.workspace = workspace
    app.add_middleware(LimitedBodies)
    app.add_middleware(SameOriginOnly)
    add_error_handlers(app)
    for module in (families, stocks, datasets, runs, scenarios):
        app.include_router(module.router, prefix=API, responses={"4XX": {"model": ErrorResponse}})
    app.include_router(pages.router)

    @app.get("/healthz", tags=["Server"])
    def health() -> dict[str, str]:
        return {"status": "ok"}

    @app.get("/static/plotly.min.js", include_in_schema=False)
    def plotly_script() -> FileResponse:
        path = files("plotly") / "package_data" / "plotly.min.js"
        return FileResponse(str(path), headers={"cache-control": "max-age=86400"})

    mimetypes.add_type("text/javascript", ".js")  # Windows may call it plain text
    app.mount("/static", StaticFiles(directory=FRONTEND / "static"))
    return app
