"""Options that several commands take."""

from typing import Annotated

import typer

Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="A dotted key and a TOML value. Repeatable."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
