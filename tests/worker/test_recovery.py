"""Real servers, stopped and killed in mid-fit."""

import psutil
import pytest

from homewater.service.data import stocks
from homewater.service.runs import jobs, runs
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace
from tests.support import small_stock
from tests.support.server import Server, has_ended, wait_for
from tests.support.small_stock import ENDLESS

pytestmark = pytest.mark.samples
SLOW = {"sampler": small_stock.QUICK["sampler"] | {"tune": 4_000, "target_accept": 0.95}}


def fitting_process(server, run_id):
    wait_for(lambda: (server.run(run_id)["progress"] or {}).get("stage") == "tuning")
    (child,) = psutil.Process(server.process.pid).children()
    return child


def test_a_fit_survives_an_orderly_stop_and_a_killed_server(tmp_path):
    with Server(tmp_path / "data") as server:
        run_id = server.start_run(SLOW)
        for stop in (server.process.terminate, lambda: server.process.kill()):
            child = fitting_process(server, run_id)
            stop()
            server.process.wait(60)
            wait_for(lambda child=child: has_ended(child), 30)
            server.start()
        run = server.outcome(run_id)
        # The orderly stop does not count as an attempt.
        assert (run["status"], run["attempts"], run["seed"]) == ("finished", 2, 1)
        assert server.api.post(f"/runs/{run_id}/salmon/projection", json={}).json()["draws"] == 200


def test_cancel_ends_the_process_and_a_fit_that_keeps_dying_fails_with_a_reason(tmp_path):
    with Server(tmp_path / "data", max_attempts=2) as server:
        cancelled, doomed = server.start_run(SLOW), server.start_run(SLOW)
        child = fitting_process(server, cancelled)
        server.api.post(f"/runs/{cancelled}/cancel").raise_for_status()
        wait_for(lambda: has_ended(child), 30)
        for attempt in (1, 2):
            wait_for(lambda attempt=attempt: server.run(doomed)["attempts"] == attempt)
            wait_for(psutil.Process(server.process.pid).children)[0].kill()
        assert server.outcome(doomed)["error"].startswith("The fit was lost in each of 2 attempts")
        assert server.run(cancelled)["status"] == "cancelled"


@pytest.mark.parametrize(
    ("limit", "reason"),
    [({"fit_megabytes": 30}, "memory limit"), ({"fit_minutes": 0.01}, "time limit")],
)
def test_a_fit_over_a_limit_fails_with_the_reason(tmp_path, limit, reason):
    with Server(tmp_path / "data", **limit) as server:
        assert reason in server.outcome(server.start_run(SLOW))["error"]


def test_fits_run_side_by_side_up_to_the_limit(tmp_path):
    with Server(tmp_path / "data", fits_at_once=2) as server:
        ids = [server.start_run(ENDLESS) for _ in range(3)]
        wait_for(lambda: all(server.run(n)["progress"] for n in ids[:2]))
        assert [server.run(n)["status"] for n in ids] == ["running", "running", "queued"]
        server.api.post(f"/runs/{ids[0]}/cancel").raise_for_status()
        wait_for(lambda: server.run(ids[2])["status"] == "running", 30)
        assert server.run(ids[1])["status"] == "running"


def test_only_the_holder_of_the_claim_can_store_a_result(tmp_path, small_fit):
    workspace = Workspace(ServerSettings(data_dir=tmp_path))
    workspace.prepare()
    run = runs.start(
        workspace, stocks.create(workspace, "salmon", "", small_stock.files()).dataset.id, {}
    )
    lost = jobs.claim_next(workspace)
    assert jobs.claim_next(workspace) is None
    jobs.retry(workspace, lost, "it went quiet")
    held = jobs.claim_next(workspace)
    assert [
        jobs.finish(workspace, claim, jobs.outcome_of(small_fit)) for claim in (lost, held, held)
    ] == [
        False,
        True,
        False,
    ]
    assert runs.get(workspace, run.id).status == "finished"


def test_the_first_start_begins_the_example_and_a_later_one_does_not(tmp_path):
    with Server(tmp_path / "data", start_example=True) as server:
        (stock,) = server.api.get("/stocks").json()["items"]
        assert "simulated" in stock["name"]
        assert stock["current_run"]["status"] in {"queued", "running"}
        server.stop()
        assert server.start().api.get("/stocks").json()["total"] == 1
