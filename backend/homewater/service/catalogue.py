"""What each family takes and offers, for forms, clients and the reference."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from homewater.families.protocol import FigureSpec
from homewater.families.registry import FAMILIES, AnyFamily
from homewater.formats.files import File
from homewater.formats.problems import listed
from homewater.library.examples import template_files
from homewater.service.workspace import NotFoundError


class ColumnPublic(BaseModel):
    name: str
    help: str
    expects: str
    key: bool
    optional: bool


class TablePublic(BaseModel):
    name: str
    help: str
    required: bool
    columns: list[ColumnPublic]


class FigurePublic(BaseModel):
    name: str
    title: str
    section: str


class FamilyPublic(BaseModel):
    name: str
    title: str
    tables: list[TablePublic]
    other_formats: str
    configuration_schema: dict[str, Any]
    data_figures: list[FigurePublic]
    result_figures: list[FigurePublic]
    questions: list[str]
    examples: list[str]
    glossary: dict[str, str]


class Setting(BaseModel):
    """One field of a settings model, under its dotted key."""

    key: str
    title: str
    help: str
    kind: str  # a JSON type
    value: Any
    choices: list[str]
    minimum: float | None
    maximum: float | None
    optional: bool


def family(name: str) -> AnyFamily:
    if name not in FAMILIES:
        raise NotFoundError(f"There is no such family; expected {listed(FAMILIES)}.")
    return FAMILIES[name]


def describe(name: str) -> FamilyPublic:
    one = family(name)
    return FamilyPublic(
        name=one.name,
        title=one.title,
        tables=[
            TablePublic(
                name=spec.name,
                help=spec.help,
                required=spec.required,
                columns=[
                    ColumnPublic(
                        name=c.name,
                        help=c.help,
                        expects=c.expectation(),
                        key=c.key,
                        optional=c.optional,
                    )
                    for c in spec.columns
                ],
            )
            for spec in one.tables
        ],
        other_formats=one.other_formats,
        configuration_schema=one.config_type.model_json_schema(),
        data_figures=list(map(_figure, one.data_figures)),
        result_figures=list(map(_figure, one.result_figures)),
        questions=list(one.questions),
        examples=list(one.examples),
        glossary=dict(one.glossary),
    )


def describe_all() -> list[FamilyPublic]:
    return list(map(describe, FAMILIES))


def templates(name: str) -> list[File]:
    return template_files(family(name))


def settings_of(model: type[BaseModel], values: Mapping[str, Any] | None = None) -> list[Setting]:
    schema = model.model_json_schema()
    return list(
        _settings(
            schema, schema.get("$defs", {}), model.model_validate(values or {}).model_dump(), ""
        )
    )


def _settings(
    schema: dict[str, Any], definitions: dict[str, Any], values: dict[str, Any], prefix: str
) -> Iterator[Setting]:
    for name, field in schema["properties"].items():
        if "$ref" in field:
            nested = definitions[field["$ref"].rpartition("/")[2]]
            yield from _settings(nested, definitions, values[name], f"{prefix}{name}.")
            continue
        typed = field.get("anyOf", [field])[0]
        automatic = field["title"] == name.replace("_", " ").title()
        yield Setting(
            key=prefix + name,
            title=field["title"].capitalize() if automatic else field["title"],
            help=field.get("description", ""),
            kind=typed["type"],
            value=values[name],
            choices=typed.get("enum", []),
            minimum=typed.get("minimum", typed.get("exclusiveMinimum")),
            maximum=typed.get("maximum"),
            optional="anyOf" in field,
        )


def _figure(spec: FigureSpec) -> FigurePublic:
    return FigurePublic(name=spec.name, title=spec.title, section=spec.section)
