"""Put finished fits into a workspace, so that tests of pages and routes need no sampler."""

import numpy as np

from homewater.inference.convergence import Convergence
from homewater.library.results import Draws, Fit, RunRecord, Seconds
from homewater.service import configurations, datasets, jobs, runs, stocks
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace
from tests.support import age_stock, spatial_stock


def finish_unsampled(workspace):
    """The next queued run of the age family. Its draws are start points, and it says so."""
    claim = jobs.claim_next(workspace)
    run = runs.get(workspace, claim.run_id)
    dataset = datasets.opened(workspace, run.dataset_id)
    settings = configurations.get(workspace, run.configuration_id).settings
    fitted = age_stock.unsampled_fit(dataset, settings)
    verdict = Convergence(
        converged=False, max_rhat=9, min_ess_bulk=1, divergences=0, verdicts=[], mixing=[]
    )
    record = RunRecord(
        **dict(verdict),
        family="age",
        simulated=True,
        seconds=Seconds(compile=0, sample=0, total=0),
        seed=1,
        thinning=1,
        target_accept=0.8,
        configuration=settings,
        content_hash=dataset.content_hash,
        warnings=[],
        versions={},
    )
    fit = Fit(
        dataset, record, fitted.summary, fitted.state, lambda: Draws([], np.zeros((2, 20), bool))
    )
    assert jobs.finish(workspace, claim, jobs.outcome_of(fit))
    return claim.run_id


def with_spatial_run(data_dir):
    """A new workspace whose run 1 has areas, nurseries and tags."""
    workspace = Workspace(ServerSettings(data_dir=data_dir))
    workspace.make_folder()
    workspace.prepare()
    stock = stocks.create(workspace, "age", "Dab", spatial_stock.files(), simulated=True)
    runs.start(workspace, stock.dataset.id, spatial_stock.CONFIG, seed=1)
    finish_unsampled(workspace)
    return workspace
