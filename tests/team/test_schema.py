"""Schemathesis on the server's own OpenAPI schema."""

import subprocess
import sys
from pathlib import Path

import pytest
from sqlalchemy import update

from homewater.store.tables import Credential

# Without these, nearly every request would end at "there is no such run".
REAL_RECORDS = "[parameters]\n" + "".join(
    f'"path.{name}_id" = 1\n' for name in ("stock", "dataset", "run", "scenario", "configuration")
)


@pytest.fixture(scope="module")
def admin(idle):
    client = idle.client("admin", "admin")
    with idle.workspace.transaction() as session:  # out of the reach of a guessed id
        session.execute(update(Credential).values(id=Credential.id + 738_291_045))
    return client


@pytest.mark.parametrize(
    ("config", "options"),
    [(REAL_RECORDS, ["--exclude-method", "DELETE"]), ("", [])],
    ids=["real ids", "any ids"],
)
def test_no_request_gets_a_server_error(idle, admin, tmp_path, config, options):
    (tmp_path / "schemathesis.toml").write_text(config)
    before = len(idle.log("api"))
    command = [
        Path(sys.executable).with_name("schemathesis"),
        "run",
        f"{idle.url}/api/v1/openapi.json",
    ]
    command += [
        "--header",
        f"Authorization: {admin.headers['authorization']}",
        "--checks",
        "not_a_server_error",
    ]
    # /readyz answers 503 by design here, since there is no worker.
    command += [
        "--exclude-path",
        "/readyz",
        "--phases",
        "fuzzing",
        "--max-examples",
        "12",
        "--seed",
        "1",
    ]
    command += ["--suppress-health-check", "all"]
    found = subprocess.run(
        [*command, *options],
        cwd=tmp_path,
        env=idle.environment_of("api"),
        capture_output=True,
        text=True,
    )
    assert found.returncode == 0, found.stdout[-6000:]
    statuses = [entry["status"] for entry in idle.log("api")[before:] if "status" in entry]
    assert max(statuses) < 500
    assert sum(status < 300 for status in statuses) > 50
    assert admin.get("/me").status_code == 200
