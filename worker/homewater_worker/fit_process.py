"""The process that fits, as its supervisor sees it.

On Windows a virtual environment's python.exe is a launcher, and the fit is that launcher's child.
So everything here applies to the process that was started and to its descendants.
"""

import json
import subprocess
import sys
from contextlib import suppress
from typing import Any, Self

import psutil

from homewater.formats.files import MEGABYTE


class FitProcess:
    """A context manager. On leaving it, the fit is killed."""

    def __init__(self, job: dict[str, Any]) -> None:
        # -P keeps the working folder off the import path; its own group keeps Ctrl-C for us.
        command = [sys.executable, "-P", "-m", "homewater_worker.execute"]
        if sys.platform == "win32":
            self._started = subprocess.Popen(
                command, stdin=subprocess.PIPE, creationflags=subprocess.CREATE_NEW_PROCESS_GROUP
            )
        else:
            self._started = subprocess.Popen(command, stdin=subprocess.PIPE, process_group=0)
        self._seen: list[psutil.Process] = []
        # If it died at once, its exit code tells the supervisor so.
        with suppress(psutil.Error):
            self._seen.append(psutil.Process(self._started.pid))
        assert self._started.stdin is not None
        self._pipe = self._started.stdin
        self.send(job)

    def send(self, job: dict[str, Any]) -> None:
        with suppress(OSError):
            self._pipe.write(json.dumps(job).encode() + b"\n")
            self._pipe.flush()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes():
            with suppress(psutil.Error):
                process.kill()
        self._started.kill()
        self._started.wait()
        with suppress(OSError):
            self._pipe.close()

    def exit_code(self) -> int | None:
        return self._started.poll()

    def megabytes(self) -> float:
        """Of the largest process. A sum would count the fit twice whenever it forks."""
        sizes = [0]
        for process in self._processes():
            with suppress(psutil.Error):  # it has just ended
                sizes.append(process.memory_info().rss)
        return max(sizes) / MEGABYTE

    def _processes(self) -> list[psutil.Process]:
        """They are remembered, since a fit whose launcher has died is nobody's descendant."""
        self._seen = [process for process in self._seen if process.is_running()]
        if self._seen:
            with suppress(psutil.Error):
                found = self._seen[0].children(recursive=True)
                self._seen += [process for process in found if process not in self._seen]
        return self._seen
