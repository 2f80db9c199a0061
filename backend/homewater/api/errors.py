"""One shape for every error: JSON under /api, and a page elsewhere."""

import logging
from collections.abc import Iterable, Mapping
from http import HTTPStatus

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from homewater.api.templating import render
from homewater.formats.problems import InputError, Problem, setting_problem
from homewater.service.access import (
    ConflictError,
    ForbiddenError,
    NotFoundError,
    NotSignedInError,
    TooManyError,
    UnavailableError,
)
from homewater.service.workspace import DATABASE_DOWN

CODES = {
    400: "bad_request",
    401: "not_logged_in",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    413: "too_large",
    422: "invalid_input",
    429: "too_many",
    503: "unavailable",
}
STATUSES: dict[type[Exception], int] = {
    NotSignedInError: 401,
    ForbiddenError: 403,
    NotFoundError: 404,
    ConflictError: 409,
    InputError: 422,
    TooManyError: 429,
    UnavailableError: 503,
}

log = logging.getLogger(__name__)


class ProblemPublic(BaseModel):
    file: str | None
    row: int | None
    column: str | None
    message: str


class ErrorBody(BaseModel):
    code: str
    message: str
    problems: list[ProblemPublic]


class ErrorResponse(BaseModel):
    error: ErrorBody


def json_error(
    status: int,
    message: str,
    problems: Iterable[Problem] = (),
    headers: Mapping[str, str] | None = None,
) -> Response:
    body = ErrorBody(
        code=CODES.get(status, "server_error"),
        message=_encodable(message),
        problems=[
            ProblemPublic(
                file=p.place.file and _encodable(p.place.file),
                row=p.place.row,
                column=p.place.column and _encodable(p.place.column),
                message=_encodable(p.message),
            )
            for p in problems
        ],
    )
    return JSONResponse(ErrorResponse(error=body).model_dump(), status, headers)


def add_error_handlers(app: FastAPI) -> None:
    for kind in (*STATUSES, *DATABASE_DOWN, RequestValidationError, HTTPException, Exception):
        app.add_exception_handler(kind, error_response)


def error_response(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        error = InputError(
            setting_problem(fault | {"loc": fault["loc"][1:] or fault["loc"]})
            for fault in error.errors()
        )
    if isinstance(error, DATABASE_DOWN):
        log.warning("The database does not answer", extra={"cause": str(error).partition("\n")[0]})
        error = UnavailableError("The database does not answer. Try again shortly.")
    if isinstance(error, HTTPException):
        status, message = error.status_code, error.detail
    elif type(error) in STATUSES:
        status, message = STATUSES[type(error)], str(error)
    else:
        status, message = (
            500,
            "Something went wrong in Homewater. The server's log has the details.",
        )
    if request.scope["path"].startswith("/api/"):
        headers = (
            {"www-authenticate": "Bearer"} if status == 401 else getattr(error, "headers", None)
        )
        return json_error(status, message, getattr(error, "problems", ()), headers)
    return render(request, "error.html", status, heading=HTTPStatus(status).phrase, message=message)


def _encodable(text: str) -> str:
    """JSON lets a client send half of a surrogate pair, and messages quote what was sent."""
    return text.encode(errors="backslashreplace").decode()
