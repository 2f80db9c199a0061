"""One shape for every error: JSON under /api, and a page elsewhere."""

from collections.abc import Iterable, Mapping
from http import HTTPStatus

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from homewater.api.templating import render
from homewater.formats.problems import InputError, Problem, setting_problem
from homewater.service.workspace import ConflictError, NotFoundError

CODES = {
    400: "bad_request",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    413: "too_large",
    422: "invalid_input",
}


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
    for kind in (
        InputError,
        RequestValidationError,
        NotFoundError,
        ConflictError,
        HTTPException,
        Exception,
    ):
        app.add_exception_handler(kind, _respond)


def _respond(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        error = InputError(
            setting_problem(fault | {"loc": fault["loc"][1:] or fault["loc"]})
            for fault in error.errors()
        )
    match error:
        case InputError():
            status, message = 422, str(error)
        case NotFoundError():
            status, message = 404, str(error)
        case ConflictError():
            status, message = 409, str(error)
        case HTTPException():
            status, message = error.status_code, error.detail
        case _:
            status, message = (
                500,
                "Something went wrong in Homewater. The server's log has the details.",
            )
    if request.url.path.startswith("/api/"):
        return json_error(
            status, message, getattr(error, "problems", ()), getattr(error, "headers", None)
        )
    return render(request, "error.html", status, heading=HTTPStatus(status).phrase, message=message)


def _encodable(text: str) -> str:
    """JSON lets a client send half of a surrogate pair, and messages quote what was sent."""
    return text.encode(errors="backslashreplace").decode()
