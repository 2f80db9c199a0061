"""Files of a run or a dataset, and repeating a run from its bundle."""

from collections.abc import Sequence
from functools import partial

from homewater.formats.files import File
from homewater.formats.problems import listed, refusal
from homewater.library.checks.finding import Check
from homewater.library.exports import data, files
from homewater.library.exports.bundle import read_bundle
from homewater.library.exports.standard_graphs import IcesCodes, Submission
from homewater.library.fitting import MAX_SEED
from homewater.service.access import LOCAL, NotFoundError
from homewater.service.advice import publishing
from homewater.service.data import datasets, stocks
from homewater.service.runs import attachments, results, runs, studies
from homewater.service.schemas import RunPublic
from homewater.service.workspace import Workspace


def names_for_run(workspace: Workspace, run_id: int) -> list[str]:
    return files.names_for(results.opened(workspace, run_id))


def of_run(workspace: Workspace, run_id: int, name: str, codes: IcesCodes | None = None) -> File:
    """Users' names stay out of the file's name."""
    fit = results.whole_or_not(workspace, run_id)
    _require(name, files.names_for(fit))
    stock = stocks.get(workspace, runs.get(workspace, run_id).stock_id).name
    sheet = partial(publishing.advice, workspace, run_id)
    submission = Submission(codes or IcesCodes(), partial(_retrospective, workspace, run_id))
    file = files.exported(fit, name, stock, sheet, submission)
    return File(f"run-{run_id}-{file.name}", file.content)


def _retrospective(workspace: Workspace, run_id: int) -> Check | None:
    """A viewer cannot open the peels, but gets the same file as an analyst."""
    if "retrospective" not in studies.offered(workspace, run_id):
        return None
    return studies.get(workspace.acting_as(LOCAL), run_id, "retrospective").check


def of_dataset(workspace: Workspace, dataset_id: int, name: str) -> File:
    dataset, version = datasets.opened(workspace, dataset_id), datasets.get(workspace, dataset_id)
    _require(name, data.names_for(dataset))
    file = data.exported(dataset, name)
    return File(f"stock-{version.stock_id}-v{version.number}-{file.name}", file.content)


def repeat(workspace: Workspace, uploaded: Sequence[File]) -> RunPublic:
    """Adds the bundle's stock, and queues its run."""
    manifest, dataset, summary = read_bundle(uploaded)
    if not 0 <= manifest.run.seed <= MAX_SEED:
        raise refusal("is a damaged bundle; export it again", uploaded[0].name)
    settings = dataset.configured({})[0].model_dump()
    version = datasets.new_version(dataset, 1, uploaded, "From a bundle")
    with workspace.transaction() as session:
        runs.require_room(session, workspace)
        stocks.add(session, workspace, manifest.stock[:120], dataset.family.name, version)
        run = runs.queued(
            session, workspace, version.id, settings, manifest.run.seed, "Repeat of a bundle"
        )
        attachments.attach(session, run.id, "expected", summary.to_csv())
        started = runs.public(run)
    runs.wake_workers(workspace)
    return started


def _require(name: str, names: list[str]) -> None:
    if name not in names:
        raise NotFoundError(f"There is no such file; expected one of {listed(names, 12)}.")
