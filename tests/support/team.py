"""The services of docker-compose.yml as plain processes, with its own commands and settings.

Only the addresses differ: every service gets a free port on loopback.
"""

import json
import os
import re
import secrets
import subprocess
from pathlib import Path

import psutil
import yaml

from homewater.service.accounts import logins, users
from homewater.service.operations import upkeep
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace
from tests.support.server import HOMEWATER, Server, client_of, free_port, wait_for
from tests.support.services import REDIS, Redis

COMPOSE_FILE = Path(__file__).parents[2] / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE_FILE.read_text())["services"]
PASSWORD = secrets.token_hex(12)


class Team(Server):
    """`api` is a client with an analyst's token."""

    def __init__(self, postgres, folder, workers=1, backup=None, **settings):
        super().__init__(folder)
        self.postgres, self.workers, self._at_start, self._backup = postgres, [], workers, backup
        self._database, redis_port = postgres.new_database(), free_port()
        self._secrets = {
            "POSTGRES_PASSWORD": postgres.password,
            "REDIS_PASSWORD": secrets.token_hex(16),
        }
        self._addresses = {
            "@postgres:5432/homewater": f"@127.0.0.1:{postgres.port}/{self._database}",
            "@redis:": "@127.0.0.1:",
            "0.0.0.0": "127.0.0.1",
            "5432": str(postgres.port),
            "6379": str(redis_port),
            "8000": str(self.port),
        }
        self._settings = {
            f"HOMEWATER_{k.upper()}": str(v) for k, v in ({"stale_seconds": 5} | settings).items()
        }
        self.redis = Redis(self.local(SERVICES["redis"]["command"]), redis_port, folder)
        urls = self.environment_of("api")
        self.workspace = Workspace(
            ServerSettings(
                database_url=urls["HOMEWATER_DATABASE_URL"],
                broker_url=urls["HOMEWATER_BROKER_URL"],
                accounts=True,
            )
        )

    def __enter__(self):
        self.redis.start()
        try:
            if self._backup:
                upkeep.restore(self.workspace, self._backup)
            else:
                assert self.service("migrate").wait() == 0
            for _ in range(self._at_start):
                self.add_worker()
            self.start()
            self.api = self.client("analyst", "analyst")
            if self.workers:
                wait_for(lambda: self.readiness()["workers"]["fits"] == self._at_start, 60)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for process in [*self.workers, *([self.process] if hasattr(self, "process") else [])]:
            process.kill()
            process.wait()
        self.redis.stop()
        self.workspace.engine.dispose()

    def local(self, words):
        def variable(match):
            return self._secrets[match[1]] if match[2] == "?" else match[3]

        addresses = re.compile(r"(\$\{.*?\})|" + "|".join(map(re.escape, self._addresses)))
        moved = (
            addresses.sub(lambda match: match[1] or self._addresses[match[0]], word)
            for word in words
        )
        return [re.sub(r"\$\{(\w+):([?-])(.*?)\}", variable, word) for word in moved]

    def environment_of(self, service):
        given = SERVICES[service]["environment"]
        folders = [Path(HOMEWATER).parent, REDIS, self.postgres.bin, os.environ["PATH"]]
        own = {name: value for name, value in os.environ.items() if "proxy" not in name.lower()}
        path = {"PATH": os.pathsep.join(map(str, folders))}
        return (
            own | dict(zip(given, self.local(given.values()), strict=True)) | self._settings | path
        )

    def service(self, name, *more, **settings):
        """Each runs in an empty folder of its own, so they cannot be sharing files."""
        folder = self.data_dir / f"{name}-{secrets.token_hex(3)}"
        folder.mkdir()
        environment = self.environment_of(name) | {
            f"HOMEWATER_{k.upper()}": str(v) for k, v in settings.items()
        }
        with (self.data_dir / f"{name}.log").open("a") as log:
            command = [*self.local(SERVICES[name]["command"]), *more]
            return subprocess.Popen(command, env=environment, cwd=folder, stdout=log, stderr=log)

    def launch(self):
        return self.service("api")

    def add_worker(self, *arguments, **settings):
        self.workers.append(self.service("worker", *arguments, **settings))
        return self.workers[-1]

    def is_healthy(self, service):
        kind, *test = self.local(SERVICES[service]["healthcheck"]["test"])
        command = test if kind == "CMD" else ["sh", "-c", *test]
        return (
            subprocess.run(
                command, env=self.environment_of(service), capture_output=True
            ).returncode
            == 0
        )

    def homewater(self, *arguments, stdin=""):
        return subprocess.run(
            [HOMEWATER, *map(str, arguments)],
            env=self.environment_of("migrate"),
            cwd=self.data_dir,
            input=stdin,
            capture_output=True,
            text=True,
        )

    def log(self, service):
        return [
            json.loads(line)
            for line in (self.data_dir / f"{service}.log").read_text().split("\n")[:-1]
        ]

    def readiness(self):
        return self.anonymous().get(f"{self.url}/readyz").json()

    def anonymous(self, **headers):
        return client_of(self.url, headers)

    def add_user(self, name, role="viewer"):
        return users.create(
            self.workspace, users.UserCreate(name=name, password=PASSWORD, role=role)
        )

    def client(self, name, role):
        """A new user, with an API token."""
        self.add_user(name, role)
        actor, _ = logins.log_in(self.workspace, name, PASSWORD, "tests")
        token = logins.create_token(self.workspace.acting_as(actor), "tests", 1).token
        return self.anonymous(authorization=f"Bearer {token}")

    def logged_in(self, name, password=PASSWORD):
        client = self.anonymous()
        answer = client.post("/login", json={"name": name, "password": password}).raise_for_status()
        client.headers["x-csrf-token"] = answer.json()["csrf_token"]
        return client

    def fitting(self):
        """Each worker that has a fit, with that fit's process."""
        living = [worker for worker in self.workers if worker.poll() is None]
        return [
            (worker, child) for worker in living for child in psutil.Process(worker.pid).children()
        ]
