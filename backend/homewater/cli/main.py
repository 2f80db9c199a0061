"""The `homewater` command. Each command imports what it needs, to keep `--help` quick."""

import atexit
import gc
import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from homewater.cli import checking, operations, preparing
from homewater.cli.operations import say
from homewater.cli.options import AsJson, Assignments, DataPath, FamilyName, Results
from homewater.formats.problems import InputError
from homewater.service.access import ConflictError, NotFoundError
from homewater.service.operations.streams import write_any_character

BAD_INPUT = 2

app = typer.Typer(
    help="Fish stock advice from Bayesian life-cycle models.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.add_typer(checking.app)
app.add_typer(operations.app)
app.add_typer(preparing.app, name="prepare")

ConfigFile = Annotated[
    Path | None,
    typer.Option("--config", metavar="F", help="A TOML file, in place of the config.toml in PATH."),
]


@app.command()
def example(
    name: Annotated[str, typer.Argument(help="salmon, sole, flatfish, tagging or cuttlefish.")],
    directory: Annotated[Path, typer.Argument(metavar="DIR")],
) -> None:
    """Write the input files of a simulated example."""
    from homewater.service.local import fits

    fits.write_example(name, directory)
    say(f"Wrote the simulated {name} example to {directory}")


@app.command()
def check(
    family: FamilyName,
    path: DataPath,
    config: ConfigFile = None,
    assignments: Assignments = None,
    as_json: AsJson = False,
) -> None:
    """Read the data, and say what was understood."""
    from homewater.service.local import fits

    report = fits.check(family, path, config, assignments or [])
    if as_json:
        print(json.dumps(report, indent=2))
        return
    warnings, files, settings = map(report.pop, ["warnings", "files", "settings"])
    for key, value in report.items():
        text = ", ".join(value) or "none" if isinstance(value, list) else value
        print(f"{key.replace('_', ' ')}: {text}")
    print("files:")
    for file in files:
        use = ", ".join(file["taken_for"]) or f"not used: {file['reason']}"
        print(f"  {file['name']:{max(len(one['name']) for one in files)}}  {use}")
    if settings:
        print(f"\n{fits.settings_as_text(settings)}")
    for warning in warnings:
        print(f"Warning: {warning}")


@app.command()
def fit(
    family: FamilyName,
    path: DataPath,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write the results.")],
    config: ConfigFile = None,
    assignments: Assignments = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="Default: random, and recorded.")
    ] = None,
) -> None:
    """Fit the model, and write summary.csv, run.json and posterior.nc."""
    from homewater.cli.progress import progress_display
    from homewater.service.local import fits

    dataset, settings, warnings = fits.open_dataset(family, path, config, assignments or [])
    for warning in warnings:
        say(f"Warning: {warning}")
    with progress_display() as on_progress:
        result = fits.fit_into(out, dataset, settings, seed, on_progress)
    for warning in result.record.warnings[len(warnings) :]:  # those that the draws brought
        say(f"Warning: {warning}")
    for verdict in result.record.verdicts:
        say(f"{'Passed' if verdict.passed else 'FAILED'}: {verdict.check}. {verdict.reason}")
    caveat = result.fitted.marks.caveat()
    say(f"Wrote {out} in {result.record.seconds.total:.0f} s" + (f" ({caveat})" if caveat else ""))


@app.command()
def advise(
    directory: Results,
    assignments: Assignments = None,
) -> None:
    """Print catch options as CSV; for tags, the design study."""
    from homewater.service.local import fits

    table, notes = fits.advise(directory, assignments or [])
    for note in notes:
        say(note)
    sys.stdout.write(table)


def main() -> None:
    write_any_character()
    # The collector would walk through all that has been imported, often, and again on the way out.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    try:
        app()
    except (InputError, ConflictError, NotFoundError) as error:
        say(str(error))
        sys.exit(BAD_INPUT)
