"""Writes docs/reference.md from the tables and settings in the code. Run by `make docs`."""

import json
from pathlib import Path

from homewater.families.registry import FAMILIES
from homewater.prepare.registry import TOOLS
from homewater.service import forms
from homewater.service.settings import ServerSettings

TARGET = Path(__file__).with_name("reference.md")


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def settings_table(model):
    def allowed(setting):
        if setting.choices:
            return ", ".join(setting.choices)
        return "" if setting.maximum is None else f"{setting.minimum:g} to {setting.maximum:g}"

    rows = [
        [
            f"`{key}`",
            "" if one.value in (None, {}, []) else f"`{json.dumps(one.value)}`",
            allowed(one),
            one.help,
        ]
        for outer in forms.settings_of(model)
        for key, one in [
            (outer.key, outer),
            *((f"{outer.key}.NAME.{s.key}", s) for s in outer.each),
        ]
    ]
    return table(["Key", "Default", "Range", "Meaning"], rows)


def reference():
    parts = ["# Reference", "Made from the code by `make docs`."]
    for family in FAMILIES.values():
        parts += [f"## {family.title}: input tables", "Columns in bold identify a row."]
        for spec in family.tables:
            rows = [
                [
                    f"**`{c.name}`**" if c.key else f"`{c.name}`",
                    c.expectation() + "; optional" * c.optional,
                    c.help,
                ]
                for c in spec.columns
            ]
            instead = "".join(f", or `{name}`" for name in spec.instead)
            needed = f" (required{instead})" * spec.required
            names = ", ".join(f"`{name}`" for name in spec.other_names)
            about = spec.help + f" Other names: {names}." * bool(names)
            parts += [f"### `{spec.name}`" + needed, about]
            parts.append(table(["Column", "Holds", "Meaning"], rows))
        parts += [
            f"## {family.title}: configuration",
            "For `config.toml`, `--set` on `check` and `fit`, and `configuration` in the API.",
            settings_table(family.config_type),
            f"## {family.title}: scenarios",
            "For `--set` on `advise`, and the requests of the API.",
            settings_table(family.questions["projection"].request),
        ]
        if design := family.questions.get("design"):
            parts[-2] = "For `projection` in the API."
            parts += [
                f"## {family.title}: design study",
                "For `--set` on `advise`, and `design` in the API.",
                settings_table(design.request),
            ]
    for tool in TOOLS.values():
        parts += [f"## `prepare {tool.name}`", f"{tool.about} {tool.files}".strip()]
        parts.append(settings_table(tool.settings_type))
    rows = [
        [
            f"`HOMEWATER_{name.upper()}`",
            "" if field.default is None else f"`{field.default}`",
            field.description,
        ]
        for name, field in ServerSettings.model_fields.items()
    ]
    parts += ["## Server", table(["Environment variable", "Default", "Meaning"], rows)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    TARGET.write_text(reference(), encoding="utf-8")
