"""Work on files alone, with no server or database."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from homewater.families.registry import family_named
from homewater.formats.files import File, files_at
from homewater.formats.problems import refusal
from homewater.inference.sampling.progress import OnProgress
from homewater.library.configuration import as_toml, parse_assignments, read_toml, validated
from homewater.library.datasets import Dataset, read_path
from homewater.library.examples import example_files
from homewater.library.fitting import fit_with_progress
from homewater.library.folder import load, save, write_files
from homewater.library.reading import CONFIG_FILE, split_choices
from homewater.library.results import Fit
from homewater.prepare import registry
from homewater.prepare.tool import Prepared


def write_example(name: str, directory: Path) -> None:
    files = example_files(name)
    for file in files:
        path = directory / file.name
        if path.is_file() and path.read_bytes() != file.content:
            raise refusal("already exists with other content; choose an empty folder", str(path))
    write_files(files, directory)


def open_dataset(
    family: str, path: Path, config_file: Path | None, assignments: Sequence[str]
) -> tuple[Dataset, dict[str, Any], list[str]]:
    """The dataset, its whole configuration, and the warnings."""
    changes, choices = split_choices(parse_assignments(assignments))
    chosen, settings = family_named(family), None
    if config_file:
        if config_file.is_dir():
            raise refusal("is a folder; expected a TOML file", str(config_file))
        settings, in_file = split_choices(read_toml(files_at(config_file)[0]))
        validated(chosen.config_type, settings, str(config_file))
        choices = in_file | choices
    dataset = read_path(chosen, path, choices)
    if settings is not None:
        dataset = dataset.with_settings(settings)
    config, warnings = dataset.configured(changes)
    return dataset, config.model_dump(), warnings


def check(
    family: str, path: Path, config_file: Path | None, assignments: Sequence[str]
) -> dict[str, Any]:
    dataset, config, warnings = open_dataset(family, path, config_file, assignments)
    return {
        **replace(dataset, settings=config).describe(),
        "simulated": dataset.simulated or config["simulated"],
        "content_hash": dataset.content_hash,
        "settings": dict(dataset.translated),
        "warnings": warnings,
        "files": [use.model_dump() for use in dataset.files],
    }


def settings_as_text(settings: Mapping[str, Any]) -> str:
    return f"# Translated settings, which {CONFIG_FILE} and --set go over\n{as_toml(settings)}"


def fit_into(
    directory: Path,
    dataset: Dataset,
    config: dict[str, Any],
    seed: int | None,
    on_progress: OnProgress,
) -> Fit:
    # Find out now, and not minutes later, that the results cannot be written.
    write_files([File(".probe", b"")], directory)
    (directory / ".probe").unlink()
    result = fit_with_progress(dataset, config, seed, on_progress)
    save(result, directory)
    return result


def prepare(
    tool: str, paths: Sequence[Path], options: Mapping[str, Any], assignments: Sequence[str]
) -> Prepared:
    files = [file for path in paths for file in files_at(path)]
    return registry.run(registry.TOOLS[tool], files, {**options, **parse_assignments(assignments)})


def advise(directory: Path, assignments: Sequence[str]) -> tuple[str, list[str]]:
    result = load(directory)
    table, notes = result.advise(parse_assignments(assignments))
    caveat = result.fitted.marks.caveat()
    return table, [f"Note: {caveat}."] * bool(caveat) + notes
