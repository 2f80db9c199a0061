"""The compose file, and its commands as plain processes. No image is built here."""

import re
import subprocess
import sys

import psutil

from homewater.service.settings import ServerSettings
from tests.support.server import has_ended, wait_for
from tests.support.team import COMPOSE_FILE, PASSWORD, SERVICES, Team

DOCKERFILE = COMPOSE_FILE.with_name("Dockerfile").read_text()


def test_the_file_follows_the_compose_specification():
    check = [
        sys.executable,
        "-m",
        "check_jsonschema",
        "--builtin-schema",
        "vendor.compose-spec",
        COMPOSE_FILE,
    ]
    assert subprocess.run(check).returncode == 0


def test_no_secret_has_a_default_and_every_setting_exists():
    text = COMPOSE_FILE.read_text()
    assert set(re.findall(r"\$\{\w*PASSWORD(..)", text)) == {":?"}
    given = {name for name in SERVICES["api"]["environment"] if name.startswith("HOMEWATER_")}
    assert given <= {f"HOMEWATER_{name.upper()}" for name in ServerSettings.model_fields}
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    assert "container_name" not in SERVICES["worker"]


def test_the_image_drops_root_and_owns_its_volumes():
    assert re.findall(r"^USER (.*)", DOCKERFILE, re.MULTILINE) == ["10001"]
    for name in ("api", "worker"):
        (volume,) = SERVICES[name]["volumes"]
        assert re.search(
            rf"install --directory --owner homewater.* {volume.split(':')[1]}\b", DOCKERFILE
        )


def test_every_health_check_passes_and_the_server_is_ready(server):
    assert {
        name for name in SERVICES if "healthcheck" in SERVICES[name] and server.is_healthy(name)
    } == {"api", "worker", "postgres", "redis"}
    assert server.readiness() == {
        "ready": True,
        "database": True,
        "broker": True,
        "workers": {"fits": 1, "scenarios": 1},
    }


def test_with_no_worker_it_is_not_ready(idle):
    assert idle.anonymous().get(f"{idle.url}/readyz").status_code == 503
    assert not idle.is_healthy("worker")


def test_logs_are_json_and_hold_no_secret(server, finished_run):
    server.logged_in("analyst").get("/stocks?limit=1")
    wait_for(lambda: server.log("api")[-1].get("path") == "/api/v1/stocks", 10)
    assert (
        server.log("api")[-1].items()
        >= {"message": "request", "status": 200, "user": "analyst"}.items()
    )
    events = [
        entry["message"] for entry in server.log("worker") if entry.get("run") == finished_run["id"]
    ]
    assert events[:2] == ["A fit started", "A fit finished"]
    everything = str(server.log("api") + server.log("worker"))
    for secret in (PASSWORD, server.postgres.password, server.api.headers["authorization"][7:]):
        assert secret not in everything


def test_a_server_refuses_a_database_that_was_not_migrated_or_an_open_address_with_no_accounts(
    postgres, tmp_path
):
    team = Team(postgres, tmp_path)
    assert team.service("api").wait() == 2
    assert team.service("api", "--host", "0.0.0.0", accounts=False).wait() == 2
    assert team.service("worker", database_url="mysql://user:hush@host/name").wait() == 2
    first, second = (tmp_path / "api.log").read_text().splitlines()
    assert first.endswith("is not up to date; run `homewater migrate`")
    assert "0.0.0.0 is not a loopback address, and this server has no accounts" in second
    assert (
        tmp_path / "worker.log"
    ).read_text() == "HOMEWATER_DATABASE_URL: expected postgresql://USER:PASSWORD@HOST:PORT/NAME\n"


def test_sliders_are_answered_after_a_helper_process_is_killed(server, finished_run):
    def helpers():
        children = psutil.Process(server.process.pid).children()
        return [
            one for one in children if not has_ended(one) and "spawn_main" in str(one.cmdline())
        ]

    def ask(question="projection", **scenario):
        return server.api.post(f"/runs/{finished_run['id']}/salmon/{question}", json=scenario)

    def both():
        return [ask(one).raise_for_status().content for one in ("projection", "largest-quotas")]

    expected, before = both(), helpers()
    assert ask(limits={"Nile": 1}).json()["error"]["problems"][0]["column"].startswith("limits")
    for helper in before:
        helper.kill()
    assert [both() for _ in range(3)] == [expected] * 3
    wait_for(lambda: both() and len(helpers()) == 3 and not set(helpers()) & set(before), 30)
