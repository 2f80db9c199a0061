"""Checks, comparisons and exports of result folders, with no server or database."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from homewater.formats.files import File, files_at
from homewater.formats.problems import refusal
from homewater.formats.sheets import clean
from homewater.inference.sampling.progress import OnProgress
from homewater.library.checks import diagnostics, studies
from homewater.library.checks.finding import Check
from homewater.library.checks.forecast.study import FORECAST, NAME, Tested
from homewater.library.comparison import Comparison, compare
from homewater.library.configuration import validated
from homewater.library.datasets import read
from homewater.library.exports import data, files
from homewater.library.exports.bundle import read_bundle, repeated
from homewater.library.exports.sheet import Sheet, sheet_of
from homewater.library.exports.standard_graphs import IcesCodes, Submission
from homewater.library.folder import load, write_files
from homewater.library.published.gaps import PublishedComparison, beside_published
from homewater.library.published.series import read_series
from homewater.service.local.fits import fit_into

STUDIES = "studies"


def diagnose(directory: Path) -> diagnostics.Diagnostics:
    return diagnostics.diagnostics(load(directory))


def caveat(directory: Path) -> str:
    return load(directory).fitted.marks.caveat()


def study(directory: Path, name: str, on_fit: Callable[[str], OnProgress]) -> Check:
    return studies.run_study(load(directory), name, directory / STUDIES / name, on_fit)


def comparison(directories: Sequence[Path]) -> Comparison:
    fits, forecasts = {str(one): load(one) for one in directories}, {}
    for name, fit in fits.items():
        if (folder := Path(name) / STUDIES / NAME).is_dir() and fit.fitted.whole:
            made = studies.members_of(fit, FORECAST, folder, None)
            if made.fits and len(made.fits) + len(made.failed) == made.planned:
                forecasts[name] = Tested.of(made.fits)
    return compare(fits, forecasts)


def against_published(directories: Sequence[Path], path: Path) -> PublishedComparison:
    if len(directories) != 1:
        raise refusal(f"--published takes one fit; found {len(directories)}.")
    fit = load(directories[0])
    return beside_published(fit, read_series(fit.family, files_at(path)))


def export(
    directory: Path, name: str, out: Path | None, title: str | None, codes: Mapping[str, str]
) -> Path:
    fit = load(directory)
    stock = clean(title or "")[:120] or fit.dataset.title or fit.family.title

    def so_far(study: str) -> Check | None:
        one, folder = studies.studies_of(fit.family)[study], directory / STUDIES / study
        was_begun = folder.is_dir() and not one.shares_runs and one.variants(fit)
        return studies.run_study(fit, study, folder, None) if was_begun else None

    def sheet() -> Sheet:
        return sheet_of(fit, stock, list(filter(None, map(so_far, studies.studies_of(fit.family)))))

    submission = Submission(validated(IcesCodes, codes), lambda: so_far("retrospective"))
    return _written(files.exported(fit, name, stock, sheet, submission), out)


def convert(family: str, path: Path, name: str, out: Path | None) -> Path:
    return _written(data.exported(read(family, path), name), out)


def repeat(path: Path, directory: Path, on_progress: OnProgress) -> Check:
    manifest, dataset, summary = read_bundle(files_at(path))
    return repeated(fit_into(directory, dataset, {}, manifest.run.seed, on_progress), summary)


def _written(file: File, out: Path | None) -> Path:
    path = out / file.name if out and out.is_dir() else out or Path(file.name)
    if path.exists() and path != out:
        raise refusal("already exists; name it with --out to replace it", str(path))
    write_files([File(path.name, file.content)], path.parent)
    return path
