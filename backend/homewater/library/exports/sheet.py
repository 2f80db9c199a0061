"""The advice sheet: its content, which publishing freezes, and its page."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from pydantic import BaseModel, Field

from homewater.charts.figure import Figure, Marks
from homewater.charts.table import Table
from homewater.families.protocol import PROJECTION
from homewater.families.sheet import Advice
from homewater.formats.problems import InputError
from homewater.formats.writer import versioned_json
from homewater.library.checks.diagnostics import diagnostics
from homewater.library.checks.finding import Check
from homewater.library.comparison import as_cell, flattened
from homewater.library.results import Fit

SHEET_FORMAT = 1


class Publication(BaseModel):
    at: datetime
    by: str | None
    reason: str


class SavedScenario(BaseModel):
    name: str
    request: dict[str, Any]
    answer: dict[str, Any]
    question: str = Field(PROJECTION, exclude=True)


class Sheet(Marks):
    format_version: int = SHEET_FORMAT
    stock: str
    model: str
    publication: Publication | None
    headline: str
    advice: Advice
    scenarios: list[SavedScenario]
    scenario_table: Table
    checks: Table
    warnings: list[str]
    provenance: dict[str, str]

    @classmethod
    def from_json(cls, content: bytes) -> "Sheet":
        return cls.model_validate(versioned_json(content, SHEET_FORMAT, "The advice"))


def sheet_of(
    fit: Fit,
    stock: str | None = None,
    studies: Sequence[Check] = (),
    scenarios: Sequence[SavedScenario] = (),
    origin: Mapping[str, str] | None = None,
    publication: Publication | None = None,
) -> Sheet:
    family, record = fit.family, fit.record
    checks = [*diagnostics(fit).checks, *studies]
    rows = [[one.title, one.verdict, one.reason] for one in checks]
    if not record.mixing:
        rows[:1] = [
            [v.check, "Passed" if v.passed else "Flagged", v.reason] for v in record.verdicts
        ]
    advice = family.sheet.advice(fit.advisor)
    advice.figures = family.sheet.figures(fit.advisor)
    years = family.describe(fit.fitted.data, fit.fitted.config)
    return Sheet(
        **dict(fit.fitted.marks),
        stock=stock or fit.dataset.title or family.title,
        model=family.title,
        publication=publication,
        headline=family.headline(fit.advisor),
        advice=advice,
        scenarios=[one for one in scenarios if one.question == PROJECTION],
        scenario_table=Table(
            title="Saved scenarios",
            header=["Name", "Outcome", "What was asked"],
            rows=[_saved_row(fit, one) for one in scenarios],
        ),
        checks=Table(title="Diagnostics", header=["Check", "Verdict", "Reason"], rows=rows),
        warnings=[one for one in record.warnings if one not in advice.cautions],
        provenance={
            **(origin or {}),
            "Years": f"{years['first_year']}–{years['last_year']}",
            "Data hash": record.content_hash,
            "Settings": _differences(record.configuration, family.config_type().model_dump())
            or "The defaults",
            "Seed": str(record.seed),
            "Software": ", ".join(f"{name} {version}" for name, version in record.versions.items()),
        },
    )


def _saved_row(fit: Fit, saved: SavedScenario) -> list[str]:
    question = fit.family.questions[saved.question]
    usual = question.request()
    with suppress(InputError):  # the run may have no default to give
        usual = question.completed(fit.advisor, usual)
    return [
        saved.name,
        fit.family.saved_questions[saved.question](saved.request, saved.answer),
        _differences(saved.request, usual.model_dump(mode="json")) or "The defaults",
    ]


def _differences(settings: Mapping[str, Any], defaults: Mapping[str, Any]) -> str:
    usual = flattened(defaults)
    return "; ".join(
        f"{key} = {as_cell(value)}"
        for key, value in flattened(settings).items()
        if value != usual.get(key)
    )


def sheet_page(sheet: Sheet) -> bytes:
    return _page("sheet.html", sheet=sheet, marks=sheet, figures=sheet.advice.figures)


def figures_page(figures: Sequence[Figure], marks: Marks) -> bytes:
    return _page("figures.html", marks=marks, figures=figures)


def _page(template: str, **context: Any) -> bytes:
    """One file that needs no network, so Plotly is inside it."""
    return _templates().get_template(template).render(context).encode()


@cache
def _templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("homewater_frontend", "templates/files"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    script = (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
    environment.globals["plotly"] = Markup(re.sub("</(?=script)", r"<\\/", script))
    return environment
