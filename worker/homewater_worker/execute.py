"""The process that fits. Its supervisor sends the settings and each claim on standard input."""

import gc
import json
import logging
import os
import sys
import threading
import time
from contextlib import suppress
from functools import partial

import psutil

from homewater.formats.problems import InputError
from homewater.inference.sampling.progress import Progress
from homewater.service.operations.logs import start_logging
from homewater.service.runs import jobs
from homewater.service.settings import ServerSettings
from homewater.service.workspace import DATABASE_DOWN, Workspace
from homewater_worker.patience import patiently
from homewater_worker.priority import give_way

PROGRESS_SECONDS = 0.5
WATCH_SECONDS = 0.5

log = logging.getLogger("homewater_worker.execute")


def execute(workspace: Workspace, claim: jobs.Claim) -> None:
    last_stage, last_time = "", 0.0

    def on_progress(progress: Progress) -> None:
        nonlocal last_stage, last_time
        if progress.stage != last_stage or time.monotonic() - last_time > PROGRESS_SECONDS:
            with suppress(*DATABASE_DOWN):
                jobs.report_progress(workspace, claim, progress)
            last_stage, last_time = progress.stage, time.monotonic()

    try:
        # Only loading its input needs the database, so waiting for it repeats no sampling.
        outcome = jobs.outcome_of(patiently(partial(jobs.compute, workspace, claim, on_progress)))
        patiently(partial(jobs.finish, workspace, claim, outcome))
    except DATABASE_DOWN:
        raise  # no fault of the run's, which is queued again
    except InputError as error:
        patiently(partial(jobs.fail, workspace, claim, str(error)))
    except Exception as error:  # the same seed would fail in the same way, so there is no retry
        log.exception("A fit raised an error", extra={"run": claim.run_id})
        patiently(
            partial(jobs.fail, workspace, claim, f"{type(error).__name__}: {str(error)[:1000]}")
        )


def _end_with(supervisor_id: int) -> None:
    """It looks, and does not wait for a pipe to close.

    On Windows, a thread that waits on standard input hangs the import of numba and SciPy.
    """
    with suppress(psutil.NoSuchProcess):
        supervisor = psutil.Process(supervisor_id)
        while supervisor.is_running() and supervisor.status() != psutil.STATUS_ZOMBIE:
            time.sleep(WATCH_SECONDS)
    os._exit(1)


def main() -> None:
    gc.set_threshold(50_000)  # or the collector walks through all that a fit imports, many times
    job = json.loads(sys.stdin.buffer.readline())
    threading.Thread(target=_end_with, args=[job["supervisor"]], daemon=True).start()
    settings = ServerSettings(**job["settings"])
    if settings.fits_give_way:
        # A team's server under load hands its GIL on thousands of times a second, and cannot wait
        # for the end of a time slice each time.
        give_way(entirely=bool(settings.broker_url))
    start_logging(settings)
    workspace = Workspace(settings)
    execute(workspace, jobs.Claim(*job["claim"]))
    for line in sys.stdin.buffer:
        execute(workspace, jobs.Claim(*json.loads(line)["claim"]))


if __name__ == "__main__":
    main()
