"""The embedded runner: a thread that polls the runs table and supervises one fit at a time."""

import logging
import threading

from homewater.service import jobs
from homewater.service.broker import FITS
from homewater.service.workspace import Workspace
from homewater_worker.keeper import Keeper
from homewater_worker.supervise import supervise

POLL_SECONDS = 0.5

log = logging.getLogger(__name__)


class Runner:
    """A context manager. On leaving it, a fit in progress goes back to the queue."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._keeper, self._stopping = Keeper(workspace, [FITS]), threading.Event()
        self._thread = threading.Thread(target=self._poll, name="runner", daemon=True)

    def __enter__(self) -> None:
        self._thread.start()

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._thread.join()

    def _poll(self) -> None:
        with self._keeper:
            while not self._stopping.wait(POLL_SECONDS):
                try:
                    if claim := jobs.claim_next(self._workspace):
                        supervise(self._workspace, claim, self._stopping)
                except Exception:  # the run goes stale and is retried; the runner must live on
                    log.exception("The runner met an error")
