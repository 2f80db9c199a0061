"""Settings models as lists of fields, for forms and the reference."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pydantic import BaseModel

from homewater.library.configuration import validated

AGE_GROUPS, SPAN, MIXED = "age-groups", "span", "mixed"


class Setting(BaseModel):
    """One field of a settings model."""

    path: list[str]  # a name in it may hold a dot
    key: str  # dotted; within an entry of a table by name, the field's own
    title: str
    help: str
    group: str  # the title of the nested settings that it belongs to
    kind: str  # a JSON type, AGE_GROUPS, SPAN, or MIXED for a number or a word
    value: Any
    default: Any
    choices: list[str]
    words: list[str]  # that a MIXED one takes
    whole: bool  # its numbers are integers
    minimum: float | None
    maximum: float | None
    optional: bool
    each: list["Setting"] = []  # for a table of settings by name, those of one entry
    labels: Mapping[str, str] = {}  # of its words
    from_files: bool = False  # it is as the dataset's own settings have it

    @property
    def text(self) -> str:
        """Its value, as it is typed."""
        return as_text(self.value, self.kind == SPAN)


def as_text(value: Any, is_span: bool = False) -> str:
    """A value as it is typed in a form."""
    if isinstance(value, dict):
        return "; ".join(f"{name} = {as_text(one)}" for name, one in value.items())
    if isinstance(value, list):
        return ("–" if is_span else "; ").join(map(as_text, value))
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else "" if value is None else str(value)


def settings_of(model: type[BaseModel], values: Mapping[str, Any] | None = None) -> list[Setting]:
    schema = model.model_json_schema()
    return list(
        _settings(schema, schema.get("$defs", {}), validated(model, values or {}).model_dump())
    )


def _settings(
    schema: dict[str, Any],
    definitions: dict[str, Any],
    values: dict[str, Any],
    above: Sequence[str] = (),
    group: str = "",
) -> Iterator[Setting]:
    for name, field in schema["properties"].items():
        words, path = name.replace("_", " "), [*above, name]
        title = field.get("title", words.title())
        title = words.capitalize() if title == words.title() else title
        if nested := _defined(field, definitions):
            yield from _settings(nested, definitions, values[name], path, title)
            continue
        types = [one for one in field.get("anyOf", [field]) if one.get("type") != "null"]
        typed = next((one for one in types if one.get("type") in ("integer", "number")), types[0])
        entry = _defined(typed.get("additionalProperties", {}), definitions)
        if "anyOf" in field and types == [{"type": "boolean"}]:  # a box cannot be left empty
            typed = {"type": "string", "enum": ["true", "false"]}
        kind = MIXED if len(types) > 1 else _kind(typed)
        number = typed["items"] if kind == SPAN else typed
        yield Setting(
            path=path,
            key=".".join(path),
            title=title,
            help=field.get("description", ""),
            group=group,
            kind=kind,
            value=values.get(name, field.get("default")),
            default=field.get("default"),
            choices=typed.get("enum", []),
            words=[word for one in types for word in _words(one)] if kind == MIXED else [],
            whole=number.get("type") == "integer",
            minimum=number.get("minimum", number.get("exclusiveMinimum")),
            maximum=number.get("maximum"),
            optional=len(types) < len(field.get("anyOf", [])),
            each=list(_settings(entry, definitions, {})) if entry else [],
        )


def _kind(typed: dict[str, Any]) -> str:
    if typed.get("format") == AGE_GROUPS:
        return AGE_GROUPS
    return SPAN if typed.get("minItems") == typed.get("maxItems") == 2 else str(typed["type"])


def _words(typed: dict[str, Any]) -> list[str]:
    if typed.get("type") == "boolean":
        return ["true", "false"]
    return [typed["const"]] if "const" in typed else list(typed.get("enum", []))


def _defined(field: dict[str, Any], definitions: dict[str, Any]) -> dict[str, Any] | None:
    return definitions.get(field.get("$ref", "").rpartition("/")[2])
