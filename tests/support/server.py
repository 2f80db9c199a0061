"""A real `homewater serve` on a free loopback port."""

import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import httpx
import psutil

from tests.support import small_stock

HOMEWATER = str(Path(sys.executable).with_name("homewater"))
TLS = httpx.create_ssl_context()  # or each client would read all the certificates again


def wait_for(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        if result := condition():
            return result
        time.sleep(0.1)
    raise TimeoutError(f"not so after {seconds} s")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def client_of(url, headers=None):
    return httpx.Client(
        base_url=f"{url}/api/v1", timeout=150, trust_env=False, headers=headers, verify=TLS
    )


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Server:
    def __init__(self, data_dir, command=HOMEWATER, **settings):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.data_dir, self.command = data_dir, command
        settings = {"start_example": False, "stale_seconds": 3} | settings
        self.environment = os.environ | {
            f"HOMEWATER_{k.upper()}": str(v) for k, v in settings.items()
        }
        self.api = client_of(self.url)

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()
        self.api.close()

    def start(self):
        self.process = self.launch()
        wait_for(self._healthy, 120)
        return self

    def launch(self):
        arguments = ["serve", "--port", str(self.port), "--data-dir", str(self.data_dir)]
        return subprocess.Popen(
            [self.command, *arguments], env=self.environment, cwd=Path(self.data_dir).parent
        )

    def stop(self):
        self.process.terminate()
        self.process.wait(60)

    def upload(self, content=None, **form):
        files = [("files", (file.name, file.content)) for file in small_stock.files(content)]
        return self.api.post("/stocks", data={"family": "salmon", **form}, files=files)

    def start_run(self, configuration=small_stock.QUICK, stock=None):
        stock = stock or self.upload().raise_for_status().json()
        body = {"dataset_id": stock["dataset"]["id"], "configuration": configuration, "seed": 1}
        return self.api.post("/runs", json=body).raise_for_status().json()["id"]

    def run(self, run_id):
        return self.api.get(f"/runs/{run_id}").json()

    def outcome(self, run_id, seconds=240):
        wait_for(lambda: self.run(run_id)["status"] not in {"queued", "running"}, seconds)
        return self.run(run_id)

    def _healthy(self):
        assert self.process.poll() is None, "the server ended"
        try:
            return self.api.get(f"{self.url}/healthz").status_code == 200
        except httpx.TransportError:
            return False
