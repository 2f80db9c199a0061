"""A fit as a folder of result files."""

import os
import zipfile
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

from homewater.families.registry import family_named
from homewater.formats.files import File
from homewater.formats.problems import InputError, refusal
from homewater.formats.writer import tables_from_json, tables_to_json, versioned_json
from homewater.inference.summaries.evidence import Evidence
from homewater.inference.summaries.summary import Summary
from homewater.library.datasets import from_tables
from homewater.library.posteriors import (
    draws_from_netcdf,
    netcdf_bytes,
    state_bytes,
    state_from_bytes,
)
from homewater.library.results import RUN_FORMAT, Fit, RunRecord

Content = TypeVar("Content")

NOTICE, EVIDENCE, STATE, DRAWS = "NOTICE.txt", "evidence.json", "state.npz", "posterior.nc"
EXPORTS: dict[str, Callable[[Fit], bytes]] = {
    "summary.csv": lambda fit: fit.fitted.summary().to_csv().encode(),
    DRAWS: lambda fit: netcdf_bytes(fit.draws(), fit.record),
    "run.json": lambda fit: fit.record.model_dump_json(indent=2).encode(),
}


def exports_of(fit: Fit) -> dict[str, Callable[[Fit], bytes]]:
    return {name: one for name, one in EXPORTS.items() if fit.fitted.whole or name != DRAWS}


def save(fit: Fit, directory: str | os.PathLike[str]) -> None:
    """Write the result files, in place of any earlier fit's."""
    files = [
        File("dataset.json", tables_to_json(fit.dataset.tables).encode()),
        *(File(name, export(fit)) for name, export in exports_of(fit).items()),
    ]
    if fit.fitted.whole:
        files.insert(1, File(STATE, state_bytes(fit.fitted.state())))
    if evidence := fit.evidence():
        files.insert(0, File(EVIDENCE, evidence.model_dump_json().encode()))
    if caveat := fit.fitted.marks.caveat():
        files.insert(0, File(NOTICE, f"The results in this folder: {caveat}.\n".encode()))
    write_files(files, Path(directory), remove_first=["run.json", NOTICE, EVIDENCE, STATE, DRAWS])


def write_files(files: Iterable[File], directory: Path, remove_first: Iterable[str] = ()) -> None:
    """Nothing is replaced until all is written, so a full disk leaves the old files whole."""
    drafts: dict[Path, Path] = {}
    try:
        directory.mkdir(parents=True, exist_ok=True)
        for file in files:
            draft = drafts.setdefault(directory / file.name, directory / f".{file.name}.part")
            draft.write_bytes(file.content)
        _swap_in(drafts, [directory / name for name in remove_first])
    except OSError as error:
        raise refusal(f"cannot be written: {error.strerror}", str(directory)) from error
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _swap_in(drafts: dict[Path, Path], remove_first: list[Path]) -> None:
    """All or none, since Windows will not move a file that a spreadsheet has open."""
    old = [path for path in dict.fromkeys([*remove_first, *drafts]) if path.is_file()]
    aside = {path: path.with_name(f".{path.name}.old") for path in old}
    with ExitStack() as undo:
        try:
            for path in aside:
                path.replace(aside[path])
                undo.callback(aside[path].replace, path)
            for path in drafts:
                drafts[path].replace(path)
                undo.callback(path.unlink)
        except OSError as error:
            hint = "; close it if it is open" * isinstance(error, PermissionError)
            raise refusal(f"cannot be written: {error.strerror}{hint}", str(path)) from error
        undo.pop_all()
    for path in aside.values():
        with suppress(OSError):  # the new files are in place, whatever becomes of these
            path.unlink()


def load(directory: str | os.PathLike[str]) -> Fit:
    """Open a folder that `save` or `homewater fit` wrote."""
    folder = Path(directory)
    record = _parsed(folder / "run.json", _record_from_json)
    tables = _parsed(folder / "dataset.json", lambda content: tables_from_json(content.decode()))
    return Fit(
        from_tables(family_named(record.family), tables, record.simulated, {}),
        record,
        summary=partial(_parsed, folder / "summary.csv", lambda c: Summary.from_csv(c.decode())),
        state=partial(_parsed, folder / STATE, state_from_bytes),
        draws=lambda names: _parsed(folder / DRAWS, partial(draws_from_netcdf, names=names)),
        evidence=lambda: (
            _parsed(path, Evidence.from_json) if (path := folder / EVIDENCE).exists() else None
        ),
    )


def _record_from_json(content: bytes) -> RunRecord:
    return RunRecord.model_validate(versioned_json(content.decode(), RUN_FORMAT, "The run"))


def _parsed(path: Path, parse: Callable[[bytes], Content]) -> Content:
    try:
        return parse(path.read_bytes())
    except InputError:
        raise
    except (FileNotFoundError, NotADirectoryError) as error:
        raise refusal(
            "is missing; expected a folder that `homewater fit` wrote", str(path)
        ) from error
    except (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile) as error:
        raise refusal("is damaged or cannot be read; fit again", str(path)) from error
