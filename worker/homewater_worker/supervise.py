"""Run a claimed job in a fresh process, within its limits, and leave it in a known state.

A study's fits are short beside the start of a process, so those of one run share theirs.
"""

import os
import threading
import time
from contextlib import suppress
from functools import partial
from typing import Literal

from homewater.service.runs import jobs
from homewater.service.settings import ServerSettings
from homewater.service.workspace import DATABASE_DOWN, Workspace
from homewater_worker.fit_process import FitProcess
from homewater_worker.patience import patiently

HEARTBEAT_SECONDS = 0.5
MOST_LEFT_OVER = 0.5  # of the memory limit, in a process that takes another fit

Limit = Literal["time", "memory"]


def supervise(workspace: Workspace, claim: jobs.Claim, stopping: threading.Event) -> None:
    """After a study's fit, it goes on with whichever run is next in line."""
    waiting: jobs.Claim | None = claim
    while waiting:
        waiting = _in_one_process(workspace, waiting, stopping)


def _in_one_process(
    workspace: Workspace, claim: jobs.Claim, stopping: threading.Event
) -> jobs.Claim | None:
    """Gives a run that it has claimed, and that needs a process of its own."""
    settings, used = workspace.settings, False
    job = {"settings": settings.model_dump(mode="json"), "claim": claim, "supervisor": os.getpid()}
    before = _standing(workspace, claim)
    with FitProcess(job) as fit:
        while True:
            passed = _watched(workspace, claim, fit, stopping)
            if not (before and before.checks) or stopping.is_set():
                break
            # Only if this very attempt stored its result is the process idle and sound.
            if _standing(workspace, claim) != before._replace(finished=True):
                break
            if not (following := jobs.claim_next(workspace)):
                return None
            now = _standing(workspace, following)
            has_room = fit.megabytes() < MOST_LEFT_OVER * settings.fit_megabytes
            if not (now and now.checks == before.checks and has_room and fit.exit_code() is None):
                return following
            claim, before, used = following, now, True
            fit.send({"claim": claim})
    # None of these does anything if the claim has ended.
    if passed == "time" or (passed == "memory" and not used):
        patiently(partial(jobs.fail, workspace, claim, _reason(passed, settings)))
    elif stopping.is_set():
        jobs.release(workspace, claim)
    elif used:  # earlier fits may be to blame, so it gets a fresh process and loses no attempt
        patiently(partial(jobs.release, workspace, claim))
    else:
        patiently(
            partial(jobs.retry, workspace, claim, f"its process ended with code {fit.exit_code()}")
        )
    return None


def _watched(
    workspace: Workspace, claim: jobs.Claim, fit: FitProcess, stopping: threading.Event
) -> Limit | None:
    """Until the process or the claim ends, the worker stops, or the fit passes a limit."""
    settings, began = workspace.settings, time.monotonic()
    while fit.exit_code() is None and not stopping.wait(HEARTBEAT_SECONDS):
        if time.monotonic() - began > 60 * settings.fit_minutes:
            return "time"
        if fit.megabytes() > settings.fit_megabytes:
            return "memory"
        with suppress(*DATABASE_DOWN):  # the fit goes on while the database restarts
            if not jobs.heartbeat(workspace, claim):
                break
    return None


def _standing(workspace: Workspace, claim: jobs.Claim) -> jobs.Standing | None:
    with suppress(*DATABASE_DOWN):
        return jobs.standing(workspace, claim)
    return None


def _reason(passed: Limit, settings: ServerSettings) -> str:
    limit = {
        "time": f"{settings.fit_minutes:g} minutes (HOMEWATER_FIT_MINUTES)",
        "memory": f"{settings.fit_megabytes} MB (HOMEWATER_FIT_MEGABYTES)",
    }
    return f"The fit passed its {passed} limit of {limit[passed]}."
