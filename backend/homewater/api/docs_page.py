"""Swagger UI, in a page of ours that gives it a language, a landmark and legible colours."""

from fastapi import APIRouter, Request, Response
from fastapi.openapi.docs import get_swagger_ui_oauth2_redirect_html

from homewater.api.guards import DOCS_PATH
from homewater.api.templating import render

router = APIRouter(include_in_schema=False)


@router.get(DOCS_PATH)
def docs_page(request: Request) -> Response:
    return render(request, "api.html", schema=request.app.openapi_url)


@router.get("/docs/oauth2-redirect")
def oauth2_redirect() -> Response:
    return get_swagger_ui_oauth2_redirect_html()
