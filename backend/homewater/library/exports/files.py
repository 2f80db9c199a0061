"""Every file that a run can be exported as."""

import json
from collections.abc import Callable
from typing import Any

from homewater.formats.files import File, zipped
from homewater.formats.problems import listed, quoted, refusal
from homewater.formats.workbook import workbook_bytes
from homewater.inference.summaries.summary import SummaryRow
from homewater.library.checks.diagnostics import diagnostics
from homewater.library.exports.bundle import bundle_bytes
from homewater.library.exports.sheet import Sheet, figures_page, sheet_page
from homewater.library.exports.standard_graphs import XML, Submission, standard_graphs
from homewater.library.folder import EXPORTS, exports_of
from homewater.library.results import Fit

GetSheet = Callable[[], Sheet]


def _workbook(fit: Fit, sheet: Sheet) -> bytes:
    marks = {"Note": sheet.caveat().capitalize()} if sheet.caveat() else {}
    about = {"Stock": sheet.stock, **marks, "Advice": sheet.headline, **sheet.provenance}
    advice: list[list[Any]] = [[" · ".join([sheet.stock, *marks.values()])]]
    for table in [*sheet.advice.tables, sheet.scenario_table]:
        if table.rows:
            rows = [[row[0], *map(_as_number, row[1:])] for row in table.rows]
            advice += [[], [table.title], table.header, *rows, [table.note]]
    advice += [[], *([text] for text in [*sheet.advice.assumptions, *sheet.advice.cautions])]
    note = list(marks.values())
    return workbook_bytes(
        {
            "About": about.items(),
            "Advice": advice,
            "Summary": [
                [*SummaryRow._fields, *["note"] * len(note)],
                *([*row, *note] for row in fit.fitted.summary().rows),
            ],
            "Diagnostics": [sheet.checks.header, *sheet.checks.rows],
        }
    )


def _as_number(text: str) -> str | float:
    digits = text.replace(",", "")
    return float(digits) if digits.isascii() and digits.replace(".", "", 1).isdigit() else text


def _figures(fit: Fit, sheet: Sheet) -> bytes:
    drawn = [*sheet.advice.figures, *map(fit.figure, fit.family.result_figures)]
    drawn += [
        one.figure.model_copy(update={"file_name": sheet.file_name(f"diagnostic-{one.name}")})
        for one in diagnostics(fit).checks
        if one.figure
    ]
    figures = list({one.file_name: one for one in drawn if one.panels}.values())
    files = [File(sheet.file_name("figures.html"), figures_page(figures, sheet))]
    for one in figures:
        panels = json.dumps([panel.model_dump() for panel in one.panels])
        files += [
            File(f"{one.file_name}.csv", one.csv.encode()),
            File(f"{one.file_name}.json", panels.encode()),
        ]
    return zipped(files)


OTHERS: dict[str, Callable[[Fit, str, GetSheet], bytes]] = {
    "advice.html": lambda _, __, sheet: sheet_page(sheet()),
    "advice.csv": lambda fit, *_: fit.advise({})[0].encode(),
    "results.xlsx": lambda fit, _, sheet: _workbook(fit, sheet()),
    "figures.zip": lambda fit, _, sheet: _figures(fit, sheet()),
    "bundle.zip": lambda fit, stock, _: bundle_bytes(fit, stock),
}


def names_for(fit: Fit) -> list[str]:
    if not fit.fitted.whole:
        return ["bundle.zip", *exports_of(fit)]
    lacking = [XML] * (fit.family.sheet.standard_graphs is None)
    lacking += ["advice.csv"] * (fit.family.scrutiny.timeline is None)
    names = [*OTHERS, XML, *fit.family.sheet.exports, *EXPORTS]
    return [name for name in names if name not in lacking]


def exported(
    fit: Fit, name: str, stock: str, sheet: GetSheet, submission: Submission | None = None
) -> File:
    """Its name says when the data are simulated or the fit has not converged."""
    if name not in names_for(fit):
        raise refusal(f"There is no export {quoted(name)}; expected {listed(names_for(fit), 12)}.")
    submission = submission or Submission()
    if name == XML:
        content = standard_graphs(fit, stock, submission)
    elif any(submission.codes.model_dump().values()):
        raise refusal(f"The ICES codes and the contact apply to {XML} only.")
    elif name in fit.family.sheet.exports:
        content = fit.family.sheet.exports[name](fit.advisor)
    else:
        content = EXPORTS[name](fit) if name in EXPORTS else OTHERS[name](fit, stock, sheet)
    return File(fit.fitted.marks.file_name(name), content)
