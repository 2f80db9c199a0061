"""Settings to and from TOML, and from `KEY=VALUE` pairs."""

import json
import re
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


def as_toml(settings: Mapping[str, Any], path: str = "") -> str:
    tables = {key: value for key, value in settings.items() if isinstance(value, Mapping)}
    lines = [
        f"{_toml_key(key)} = {_toml_value(value)}\n"
        for key, value in settings.items()
        if value is not None and key not in tables
    ]
    head = f"\n[{path}]\n" if path and (lines or not tables) else ""
    inner = (as_toml(one, path + "." * bool(path) + _toml_key(key)) for key, one in tables.items())
    return "".join([head, *lines, *inner])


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


def spelt_as(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Names such as those of fleets hold in any case, so a change must find its own in the base."""
    result = dict(changes)
    for key, table in changes.items():
        if isinstance(table, Mapping) and isinstance(known := base.get(key), Mapping):
            names = {name.casefold(): name for name in known if isinstance(known[name], Mapping)}
            result[key] = {names.get(str(name).casefold(), name): table[name] for name in table}
    return result


def validated(model: type[Model], settings: Mapping[str, Any], file: str | None = None) -> Model:
    try:
        return model.model_validate(settings)
    except ValidationError as error:
        raise invalid_settings(error, file) from error


def _toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _toml_value(key)


def _toml_value(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_toml_key(k)} = {_toml_value(v)}" for k, v in value.items() if v is not None)
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml_value, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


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
