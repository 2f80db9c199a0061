"""What routes share."""

from collections.abc import Iterable
from functools import reduce
from operator import or_
from pathlib import PureWindowsPath
from typing import Annotated, Any

from fastapi import Depends, Query, Request, UploadFile
from fastapi import File as FormFile
from fastapi.responses import Response
from pydantic import BaseModel, BeforeValidator

from homewater.formats.files import File
from homewater.formats.sheets import clean
from homewater.service.workspace import MAX_ID, Paging, Workspace

API = "/api/v1"
MEDIA_TYPES = {
    ".zip": "application/zip",
    ".csv": "text/csv",
    ".json": "application/json",
    ".nc": "application/x-netcdf",
}


def _workspace(request: Request) -> Workspace:
    workspace: Workspace = request.app.state.workspace
    return workspace


def _paging(
    limit: Annotated[int, Query(ge=1, le=5000)] = 50,
    offset: Annotated[int, Query(ge=0, le=MAX_ID)] = 0,
) -> Paging:
    return Paging(limit=limit, offset=offset)


def _uploads(
    files: Annotated[list[UploadFile], FormFile(description="CSV files, workbooks or a zip.")],
) -> list[File]:
    return [
        File(clean(PureWindowsPath(one.filename or "upload").name), one.file.read())
        for one in files
    ]


WorkspaceDep = Annotated[Workspace, Depends(_workspace)]
PagingDep = Annotated[Paging, Depends(_paging)]
UploadsDep = Annotated[list[File], Depends(_uploads)]


def documented_as(models: Iterable[type[BaseModel]]) -> Any:
    """Shows the families' models in the schema; the stock's own family does the validating."""
    return BeforeValidator(lambda value: value, json_schema_input_type=reduce(or_, models))


def download(file: File) -> Response:
    """For names that Homewater made, which need no quoting."""
    disposition = f'attachment; filename="{file.name}"'
    return Response(
        file.content,
        media_type=MEDIA_TYPES[file.suffix],
        headers={"content-disposition": disposition},
    )
