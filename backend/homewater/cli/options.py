"""Options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="A dotted key and a TOML value. Repeatable."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
FamilyName = Annotated[
    str,
    typer.Argument(metavar="FAMILY", help="The kind of model: salmon, age, tagging or cuttlefish."),
]
DataPath = Annotated[Path, typer.Argument(metavar="PATH", help="A folder, a zip or one file.")]
Results = Annotated[Path, typer.Argument(metavar="DIR", help="A folder that fit wrote.")]
