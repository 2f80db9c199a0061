"""Settings from TOML files and from `KEY=VALUE` pairs."""

import tomllib
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from homewater.formats.decoding import decode
from homewater.formats.files import File
from homewater.formats.problems import invalid_settings, quoted, refusal
from homewater.inference.settings import merged

Model = TypeVar("Model", bound=BaseModel)


def read_toml(file: File) -> dict[str, Any]:
    try:
        return tomllib.loads(decode(file).replace("\r\n", "\n").replace("\r", "\n"))
    except tomllib.TOMLDecodeError as error:
        raise refusal(f"is not valid TOML: {error}", file.name) from error


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Dotted keys with TOML values. A bare word is text, since shells strip quotation marks."""
    settings: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not (key and equals and text):
            raise refusal(f"--set takes KEY=VALUE, found {quoted(assignment)}")
        try:
            value = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            value = text
        for part in reversed(_key_parts(key)):
            value = {part: value}
        settings = merged(settings, value)
    return settings


def validated(model: type[Model], settings: Mapping[str, Any], file: str | None = None) -> Model:
    try:
        return model.model_validate(settings)
    except ValidationError as error:
        raise invalid_settings(error, file) from error


def _key_parts(key: str) -> list[str]:
    try:
        table: Any = tomllib.loads(f"{key} = 0")
    except tomllib.TOMLDecodeError:
        return key.split(".")  # a name with spaces, left unquoted
    parts = []
    while isinstance(table, dict):
        part, table = table.popitem()
        parts.append(part)
    return parts
