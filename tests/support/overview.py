"""A workspace with several stocks, made without the sampler."""

from homewater.service.advice import publishing
from homewater.service.data import stocks
from homewater.service.runs import jobs, runs
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace
from tests.support import age_stock, cuttlefish, fits, small_stock, tags

SOURCES = {
    "salmon": (small_stock.files, small_stock.QUICK),
    "age": (lambda: age_stock.files(age_stock.lowestoft()), age_stock.CONFIG),
    "tagging": (lambda: tags.files(tags.fish_texts()), tags.CONFIG | {"method": "ml"}),
    "cuttlefish": (cuttlefish.files, cuttlefish.QUICK),
}


def new_workspace(data_dir):
    workspace = Workspace(ServerSettings(data_dir=data_dir))
    workspace.prepare()
    return workspace


def add_stock(workspace, family, name, publish=False):
    """With the fit that all tests share. Returns the run's id."""
    files, config = SOURCES[family]
    stock = stocks.create(workspace, family, name, files(), simulated=True)
    run_id = runs.start(workspace, stock.dataset.id, config, seed=1).id
    assert jobs.finish(
        workspace, jobs.claim_next(workspace), jobs.outcome_of(fits.of_family(family))
    )
    if publish:
        publishing.publish(workspace, run_id, "For practice")
    return run_id
