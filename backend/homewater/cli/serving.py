"""The embedded server: the dashboard and a runner in one process, on loopback only."""

import socket
import sys
from pathlib import Path

import uvicorn
from pydantic import ValidationError

from homewater.api.app import create_app
from homewater.api.guards import is_loopback
from homewater.formats.problems import invalid_settings, refusal
from homewater.service import stocks
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace
from homewater_worker.runner import Runner


def serve_embedded(host: str, port: int, data_dir: Path | None) -> None:
    if not is_loopback(host):
        raise refusal(
            f"{host} is not a loopback address, and this server has no accounts; use 127.0.0.1",
            column="--host",
        )
    try:
        settings = ServerSettings(data_dir=data_dir) if data_dir else ServerSettings()
    except ValidationError as error:
        raise invalid_settings(error, "HOMEWATER_ environment variables") from error
    with _listen(host, port) as listener:
        workspace = Workspace(settings)
        if workspace.prepare() and settings.start_example:
            stocks.start_example(workspace, "salmon")
        app = create_app(workspace, background=Runner(workspace))
        address = f"[{host}]" if ":" in host else host
        print(
            f"Homewater is at http://{address}:{port}, with its data in {settings.data_dir}",
            file=sys.stderr,
        )
        config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=5)
        uvicorn.Server(config).run([listener])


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
