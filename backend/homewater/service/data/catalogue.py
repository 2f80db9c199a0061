"""What each family takes and offers, for forms, clients and the reference."""

from typing import Any

from pydantic import BaseModel

from homewater.families.protocol import FigureSpec
from homewater.families.registry import FAMILIES, AnyFamily
from homewater.formats.files import File
from homewater.formats.problems import listed
from homewater.library.checks.studies import studies_of
from homewater.library.examples import template_files
from homewater.service.access import NotFoundError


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
    instead: list[str]
    other_names: list[str]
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
    studies: list[str]
    presets: list[str]
    exports: list[str]
    invitation: str
    examples: list[str]
    glossary: dict[str, str]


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
                instead=list(spec.instead),
                other_names=list(spec.other_names),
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
        studies=list(studies_of(one)),
        presets=list(one.config_type.presets),
        exports=list(one.exports),
        invitation=one.invitation,
        examples=list(one.examples),
        glossary=dict(one.glossary),
    )


def describe_all() -> list[FamilyPublic]:
    return list(map(describe, FAMILIES))


def examples() -> dict[str, str]:
    """What each is, by name."""
    return {
        name: one.about_examples.get(name, f"{one.title}.")
        for one in FAMILIES.values()
        for name in one.examples
    }


def templates(name: str) -> list[File]:
    return template_files(family(name))


def _figure(spec: FigureSpec) -> FigurePublic:
    return FigurePublic(name=spec.name, title=spec.title, section=spec.section)
