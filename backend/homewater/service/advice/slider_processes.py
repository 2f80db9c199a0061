"""Processes beside the server that answer sliders. One Python process can use only one core."""

import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from multiprocessing.connection import wait

from pydantic import BaseModel
from threadpoolctl import threadpool_limits

from homewater.service.operations.logs import start_logging
from homewater.service.runs import results
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace

NICENESS = 3  # after the sliders, and before the workers
LARGE_BLOCK_BYTES = 30_000_000
MOST_ON_WINDOWS = 61  # Python refuses a larger pool there

_workspace: Workspace  # each helper's own


class Helpers:
    def __init__(self, settings: ServerSettings, count: int, gives_way: bool) -> None:
        self._settings, self._gives_way = settings, gives_way
        self._count = min(count, MOST_ON_WINDOWS) if sys.platform == "win32" else count
        self._pool = self._start()

    def ask(self, run_id: int, question: str, request: BaseModel) -> Future[bytes]:
        """The caller has checked who is asking. If a helper is killed, all are replaced."""
        try:
            return self._pool.submit(_answer, run_id, question, request)
        except BrokenProcessPool:
            self._pool = self._start()
            return self._pool.submit(_answer, run_id, question, request)

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)

    def _start(self) -> ProcessPoolExecutor:
        context = multiprocessing.get_context("spawn")
        pool = ProcessPoolExecutor(self._count, context, _begin, (self._settings, self._gives_way))
        for _ in range(self._count):  # so that nobody waits for one to start
            pool.submit(os.getpid)
        return pool


def _begin(settings: ServerSettings, gives_way: bool) -> None:
    global _workspace
    if gives_way and sys.platform != "win32":
        with suppress(OSError):  # a sandbox may forbid it
            os.nice(NICENESS)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server
    threading.Thread(target=_end_with_server, daemon=True).start()
    start_logging(settings)
    _workspace = Workspace(settings)
    threadpool_limits(1)  # idle threads of linear algebra would spin on the others' cores
    # Once glibc has freed a block this large, it keeps the memory of each projection for the next.
    bytearray(LARGE_BLOCK_BYTES)


def _end_with_server() -> None:
    if server := multiprocessing.parent_process():
        wait([server.sentinel])
        os._exit(0)


def _answer(run_id: int, question: str, request: BaseModel) -> bytes:
    return results.answer(_workspace, run_id, question, request)
