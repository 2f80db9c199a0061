"""Commands that check, compare and export fits."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from homewater.cli.operations import say
from homewater.cli.options import AsJson, DataPath, FamilyName, Results

if TYPE_CHECKING:
    from homewater.charts.table import Table
    from homewater.inference.sampling.progress import OnProgress
    from homewater.library.checks.finding import Check
    from homewater.library.published.gaps import PublishedComparison

app = typer.Typer()

Out = Annotated[Path | None, typer.Option(metavar="FILE", help="Default: in this folder.")]


def _for_ices(help: str) -> Any:
    return typer.Option(help=help, show_default=False, rich_help_panel="For standard-graphs.xml")


@app.command()
def diagnose(directory: Results, as_json: AsJson = False) -> None:
    """Give the verdicts on chains, priors, residuals and replicates."""
    from homewater.service.local import checks

    found = checks.diagnose(directory)
    if as_json:
        print(found.model_dump_json())
        return
    _note(found.caveat())
    for check in found.checks:
        _show_check(check)


@app.command()
def study(
    directory: Results,
    name: Annotated[
        str,
        typer.Argument(
            help="retrospective, hindcast, forecast, leave-out, sensitivity, simulation or the "
            "family's own."
        ),
    ],
    as_json: AsJson = False,
) -> None:
    """Make a study's fits under DIR/studies, and give its verdict. It resumes where it stopped."""
    from homewater.service.local import checks

    def on_fit(label: str) -> "OnProgress":
        say(f"Fitting: {label}")
        return lambda _: None

    check = checks.study(directory, name, on_fit)
    if as_json:
        print(check.model_dump_json())
    elif check.table is None and check.figure:
        print(check.figure.csv, end="")
    else:
        _note(checks.caveat(directory))
        _show_check(check)


@app.command()
def compare(
    directories: Annotated[list[Path], typer.Argument(metavar="DIR...", help="The newest first.")],
    published: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A published summary table, to compare one fit with."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Compare fits, and list what changed from the second to the first."""
    from homewater.service.local import checks

    if published:
        _show_gaps(checks.against_published(directories, published), as_json)
        return
    found = checks.comparison(directories)
    if as_json:
        print(found.model_dump_json())
        return
    _note(found.caveat())
    scored = [found.forecast_table, found.criteria if found.scores else None]
    for table in [*filter(None, scored), *found.changes]:
        _show_table(table)
    print(*found.notes, sep="\n")


@app.command()
def export(
    directory: Results,
    name: Annotated[
        str,
        typer.Argument(
            help="advice.html, results.xlsx, figures.zip, standard-graphs.xml, lowestoft.zip, "
            "flr.csv or bundle.zip."
        ),
    ],
    out: Out = None,
    title: Annotated[str | None, typer.Option(help="The stock's name.")] = None,
    stock_code: Annotated[str, _for_ices("Such as ple.27.420. Default: the stock's name.")] = "",
    category: Annotated[str, _for_ices("1 to 6. For 1 and 2, run the retrospective first.")] = "",
    purpose: Annotated[str, _for_ices("Such as Advice or Bench.")] = "",
    model_type: Annotated[str, _for_ices("ICES's code for the kind of model.")] = "",
    model_name: Annotated[str, _for_ices("ICES's code for the model.")] = "",
    contact: Annotated[str, _for_ices("An email address.")] = "",
) -> None:
    """Write the advice sheet, or another export of a fit."""
    from homewater.service.local import checks

    codes = {"stock_code": stock_code, "category": category, "purpose": purpose}
    codes |= {"model_type": model_type, "model_name": model_name, "contact": contact}
    say(f"Wrote {checks.export(directory, name, out, title, codes)}")


@app.command()
def convert(
    family: FamilyName,
    path: DataPath,
    name: Annotated[
        str, typer.Argument(help="update.zip, tables.zip, tables.xlsx or salmoglob.csv.")
    ],
    out: Out = None,
) -> None:
    """Write a dataset in another form. update.zip has rows for the next year."""
    from homewater.service.local import checks

    say(f"Wrote {checks.convert(family, path, name, out)}")


@app.command()
def repeat(
    bundle: Annotated[Path, typer.Argument(help="A bundle.zip.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write the results.")],
) -> None:
    """Fit a bundle again. Exits 1 if the summaries differ beyond Monte Carlo error."""
    from homewater.cli.progress import progress_display
    from homewater.service.local import checks

    with progress_display() as on_progress:
        check = checks.repeat(bundle, out, on_progress)
    _show_check(check)
    raise typer.Exit(int(not check.passed))


def _note(caveat: str) -> None:
    if caveat:
        print(f"Note: {caveat}.\n")


def _show_gaps(found: "PublishedComparison", as_json: bool) -> None:
    if as_json:
        print(found.model_dump_json())
        return
    _note(found.caveat())
    print(*(gap.sentence for gap in found.gaps), *found.notes, sep="\n")


def _show_check(check: "Check") -> None:
    print(f"{check.verdict}: {check.title}. {check.reason}\n")
    if check.table:
        _show_table(check.table)


def _show_table(table: "Table") -> None:
    rows = [table.header, *table.rows] if table.rows else []
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    print(*filter(None, [table.title, *lines, table.note]), "", sep="\n")
