"""The process that fits one run. Its supervisor sends the job on standard input."""

import json
import os
import sys
import threading
import time
import traceback

from homewater.formats.problems import InputError
from homewater.inference.progress import Progress
from homewater.service import jobs
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace

PROGRESS_SECONDS = 0.5


def execute(workspace: Workspace, claim: jobs.Claim) -> None:
    last_stage, last_time = "", 0.0

    def on_progress(progress: Progress) -> None:
        nonlocal last_stage, last_time
        if progress.stage != last_stage or time.monotonic() - last_time > PROGRESS_SECONDS:
            jobs.report_progress(workspace, claim, progress)
            last_stage, last_time = progress.stage, time.monotonic()

    try:
        jobs.finish(workspace, claim, jobs.compute(workspace, claim, on_progress))
    except InputError as error:
        jobs.fail(workspace, claim, str(error))
    except Exception as error:  # the same seed would fail in the same way, so there is no retry
        traceback.print_exc()
        jobs.fail(workspace, claim, f"{type(error).__name__}: {str(error)[:1000]}")


def _end_with_supervisor() -> None:
    """Standard input closes when the supervisor dies, however it dies."""
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(1)


def main() -> None:
    job = json.loads(sys.stdin.readline())
    threading.Thread(target=_end_with_supervisor, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(10)  # sliders stay quick while a fit fills the cores
    execute(Workspace(ServerSettings(**job["settings"])), jobs.Claim(*job["claim"]))


if __name__ == "__main__":
    main()
