"""The fits of one run's studies share a process, and nothing else does."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from homewater.service.data import stocks
from homewater.service.runs import jobs, runs, studies
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace
from homewater_worker import supervise
from homewater_worker.fit_process import FitProcess
from tests.support import cuttlefish, fits
from tests.support.server import wait_for


@pytest.mark.samples
def test_a_process_is_shared_until_it_fails_or_another_run_has_its_turn(tmp_path, monkeypatch):
    workspace = Workspace(ServerSettings(data_dir=tmp_path))
    workspace.prepare()
    dataset = stocks.create(workspace, "cuttlefish", "Cuttle", cuttlefish.files()).dataset.id
    runs.start(workspace, dataset, cuttlefish.QUICK, seed=1)
    outcome = jobs.outcome_of(fits.of_family("cuttlefish"))
    jobs.finish(workspace, jobs.claim_next(workspace), outcome)
    studies.start(workspace, 1, "retrospective", ["To 2012", "To 2011", "To 2010"])
    sent, stopping = [], threading.Event()

    class Noted(FitProcess):
        def send(self, job):
            sent.append((job["claim"].run_id, "settings" in job))
            if sent[-1] != (4, False):  # or it might finish before its memory is looked at
                super().send(job)

        def megabytes(self):
            return 1e9 if sent[-1] == (4, False) else super().megabytes()

    monkeypatch.setattr(supervise, "FitProcess", Noted)
    supervise.supervise(workspace, jobs.claim_next(workspace), stopping)
    assert sent == [(2, True), (3, False), (4, False)]
    found = [runs.get(workspace, n) for n in (2, 3, 4)]
    assert [run.status for run in found] == ["finished", "finished", "queued"]
    assert found[1].record.only

    runs.start(workspace, dataset, cuttlefish.QUICK)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(supervise.supervise, workspace, jobs.claim_next(workspace), stopping)
        try:
            wait_for(lambda: len(sent) == 5)
        finally:
            stopping.set()
    assert sent[3:] == [(4, True), (5, True)]
    assert runs.get(workspace, 4).status == "finished"
