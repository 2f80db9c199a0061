"""Put finished fits into a workspace, so that tests of pages and routes need no sampler."""

import shutil
from functools import cache
from tempfile import TemporaryDirectory

from homewater.service.data import configurations, stocks
from homewater.service.runs import attachments, jobs, runs
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace
from tests.support import fits, spatial_stock


def finish_unsampled(workspace):
    """The next queued run of the age family. Its draws are start points, and it says so."""
    claim = jobs.claim_next(workspace)
    run = runs.get(workspace, claim.run_id)
    dataset = attachments.dataset_of(workspace, run)
    settings = configurations.get(workspace, run.configuration_id).settings
    fit = fits.unsampled_age(dataset, settings, jobs.wanted_of(workspace, run.id))
    assert jobs.finish(workspace, claim, jobs.outcome_of(fit))
    return claim.run_id


def with_spatial_run(data_dir):
    """A new workspace whose run 1 has areas, nurseries and tags."""
    shutil.copytree(_spatial_original().name, data_dir, dirs_exist_ok=True)
    return Workspace(ServerSettings(data_dir=data_dir))


@cache
def _spatial_original():
    folder = TemporaryDirectory()
    workspace = Workspace(ServerSettings(data_dir=folder.name))
    workspace.prepare()
    stock = stocks.create(workspace, "age", "Dab", spatial_stock.files(), simulated=True)
    runs.start(workspace, stock.dataset.id, spatial_stock.CONFIG, seed=1)
    finish_unsampled(workspace)
    workspace.engine.dispose()
    return folder
