"""Run one claimed job in a fresh process, within its limits, and leave it in a known state."""

import json
import subprocess
import sys
import threading
import time

import psutil

from homewater.formats.files import MEGABYTE
from homewater.service import jobs
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace

HEARTBEAT_SECONDS = 0.5


def supervise(workspace: Workspace, claim: jobs.Claim, stopping: threading.Event) -> None:
    job = {"settings": workspace.settings.model_dump(mode="json"), "claim": claim}
    began = time.monotonic()
    # -P keeps the working folder off the import path; a new session keeps Ctrl-C for the server.
    command = [sys.executable, "-P", "-m", "homewater_worker.execute"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, bufsize=0, start_new_session=True
    ) as child:
        try:
            assert child.stdin is not None
            child.stdin.write(json.dumps(job).encode() + b"\n")
            while child.poll() is None and not stopping.wait(HEARTBEAT_SECONDS):
                if reason := _over_limit(child.pid, time.monotonic() - began, workspace.settings):
                    jobs.fail(workspace, claim, reason)
                if not jobs.heartbeat(workspace, claim):
                    return
        finally:
            child.kill()
    # Both do nothing if the child has stored an outcome.
    if stopping.is_set():
        jobs.release(workspace, claim)
    else:
        jobs.retry(workspace, claim, f"its process ended with code {child.returncode}")


def _over_limit(pid: int, seconds: float, settings: ServerSettings) -> str | None:
    if seconds > 60 * settings.fit_minutes:
        return (
            f"The fit passed its time limit of {settings.fit_minutes:g} minutes "
            "(HOMEWATER_FIT_MINUTES)."
        )
    try:
        megabytes = psutil.Process(pid).memory_info().rss / MEGABYTE
    except psutil.Error:  # it has just ended
        return None
    if megabytes > settings.fit_megabytes:
        return (
            f"The fit passed its memory limit of {settings.fit_megabytes} MB "
            "(HOMEWATER_FIT_MEGABYTES)."
        )
    return None
