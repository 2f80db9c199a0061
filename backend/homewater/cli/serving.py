"""The server: the dashboard and the API, with a runner of its own unless there is a broker."""

import logging
import socket
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import uvicorn

from homewater.api.app import create_app
from homewater.api.guards import is_loopback
from homewater.cli.installation import installation
from homewater.families.registry import FIRST_EXAMPLE
from homewater.formats.problems import refusal
from homewater.service.access import NotFoundError
from homewater.service.accounts import users
from homewater.service.data import stocks
from homewater.service.runs import runs
from homewater.service.workspace import DATABASE_DOWN, Paging, Workspace
from homewater_worker.runner import Runner

KEEP_ALIVE_SECONDS = 75  # longer than proxies keep a connection, so that they close it first
WATCH_SECONDS = 1

log = logging.getLogger(__name__)


def serve(host: str, port: int, data_dir: Path | None) -> None:
    workspace = installation(data_dir)
    settings = workspace.settings
    if not (settings.accounts or is_loopback(host)):
        raise refusal(
            f"{host} is not a loopback address, and this server has no accounts; use 127.0.0.1, "
            "or set HOMEWATER_ACCOUNTS=true",
            column="--host",
        )
    with _listen(host, port) as listener:
        example = None
        if workspace.prepare() and settings.start_example:
            example = stocks.start_example(workspace, FIRST_EXAMPLE).id
        if settings.accounts and not users.listing(workspace, Paging()).total:
            log.warning("Nobody can log in yet; run `homewater user add NAME --role admin`")
        if workspace.broker and (fault := workspace.broker.distrust()):
            log.warning("No fit can start. HOMEWATER_BROKER_URL: %s", fault)
        app = create_app(workspace, background=None if workspace.broker else Runner(workspace))
        address = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        if settings.log_format == "json":
            log.info("The server started", extra={"address": address})
        else:
            place = "PostgreSQL" if settings.database_url else settings.data_dir
            print(f"Homewater is at {address}, with its data in {place}", file=sys.stderr)
            if example:
                told = (workspace, example, address)
                threading.Thread(target=_tell_of_example, args=told, daemon=True).start()
        config = uvicorn.Config(
            app,
            log_config=None,
            access_log=False,
            timeout_graceful_shutdown=5,
            timeout_keep_alive=KEEP_ALIVE_SECONDS,
        )
        uvicorn.Server(config).run([listener])


def _tell_of_example(workspace: Workspace, run_id: int, address: str) -> None:
    def say(text: str) -> None:
        print(text, file=sys.stderr, flush=True)

    say(f"Fitting the simulated {FIRST_EXAMPLE} example. This usually takes under a minute.")
    stage = None
    with suppress(NotFoundError, *DATABASE_DOWN):  # it was deleted, or the server is stopping
        while (run := runs.get(workspace, run_id)).status in ("queued", "running"):
            if run.progress and stage != (stage := run.progress.describe()):
                say(f"  {stage}")
            time.sleep(WATCH_SECONDS)
        outcome = "Its advice is ready" if run.record else f"The fit is {run.status}; see why"
        say(f"{outcome} at {address}/runs/{run_id}")


def _listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        raise refusal(
            f"cannot listen on {host}:{port} ({error.strerror}); choose another", column="--port"
        ) from error
    # Connections inherit this. Without it, each small answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
