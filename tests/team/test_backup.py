import shutil
import subprocess

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import select

from homewater import InputError
from homewater.service.operations import upkeep
from homewater.service.runs import jobs, runs
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace
from homewater.store.backup import KEPT
from homewater.store.tables import Base
from tests.support.server import HOMEWATER, Server
from tests.support.team import Team


def sqlite(folder):
    return Workspace(ServerSettings(data_dir=folder))


def postgresql(postgres):
    return Workspace(ServerSettings(database_url=postgres.url(postgres.new_database())))


def rows(workspace):
    with workspace.engine.connect() as connection:
        return {
            table.name: connection.execute(select(table).order_by(*table.primary_key)).all()
            for table in KEPT
        }


def answers(server):
    paths = [
        "/stocks",
        "/runs/1",
        "/runs/1/summary?limit=5000",
        "/runs/1/scenarios",
        "/runs/1/figures/pfa",
        "/datasets/1/tables/returns",
        "/runs/1/published-series",
    ]
    files = ["/runs/1/files/summary.csv", "/runs/1/files/posterior.nc"]
    asked = [
        server.api.post(f"/runs/1/salmon/{question}", json={})
        for question in ("projection", "grid")
    ]
    return [one.raise_for_status().content for one in [*map(server.api.get, paths + files), *asked]]


def test_a_backup_of_the_embedded_default_restores_into_postgresql_and_back(
    postgres, first_format, tmp_path
):
    (tmp_path / "embedded").mkdir()
    shutil.copy(first_format, tmp_path / "embedded")
    with Server(tmp_path / "embedded") as embedded:
        deleted = embedded.upload().json()["id"]
        embedded.api.delete(f"/stocks/{deleted}").raise_for_status()
        embedded.api.post("/runs/1/publish", json={"reason": "Færøerne"}).raise_for_status()
        series = {"files": ("wg.csv", b"year,pfa\n2003,90000\n2004,80000\n")}
        embedded.api.put("/datasets/1/published-series", files=series).raise_for_status()
        expected = answers(embedded)
        subprocess.run(
            [HOMEWATER, "backup", tmp_path / "first.db", "--data-dir", embedded.data_dir],
            check=True,
        )
    assert (tmp_path / "first.db").stat().st_mode & 0o077 == 0

    team = Team(postgres, tmp_path)
    assert team.service("migrate").wait() == 0
    team.homewater("restore", tmp_path / "first.db").check_returncode()
    with team:
        assert answers(team) == expected
        assert team.upload().json()["id"] == deleted + 1
        team.homewater("backup", tmp_path / "second.db").check_returncode()
        upkeep.restore(sqlite(tmp_path / "again"), tmp_path / "second.db")
        assert rows(sqlite(tmp_path / "again")) == rows(team.workspace)
        assert len(rows(team.workspace)["users"]) == 1

        refused = team.homewater("restore", tmp_path / "first.db")
        assert (refused.returncode, "already holds stocks" in refused.stderr) == (2, True)


def test_a_run_that_was_running_is_queued_again(postgres, first_format, tmp_path):
    source, target = postgresql(postgres), postgresql(postgres)
    upkeep.restore(source, first_format)
    run = runs.start(source, 1, {})
    assert jobs.claim_next(source)
    upkeep.back_up(source, tmp_path / "backup.db")
    upkeep.restore(target, tmp_path / "backup.db")
    assert jobs.claim_next(target).run_id == run.id


def test_a_damaged_backup_restores_nothing_and_no_backup_is_overwritten(first_format, tmp_path):
    whole = first_format.read_bytes()
    for name, content in {
        "short.db": whole[: len(whole) // 2],
        "text.db": b"stock,year\n",
        "empty.db": b"",
    }.items():
        (tmp_path / name).write_bytes(content)
        with pytest.raises(InputError, match=f"{name}: cannot be copied as a Homewater database"):
            upkeep.restore(sqlite(tmp_path / "data"), tmp_path / name)
    upkeep.restore(sqlite(tmp_path / "data"), first_format)
    with pytest.raises(InputError, match="already exists"):
        upkeep.back_up(sqlite(tmp_path / "data"), tmp_path / "text.db")
    with pytest.raises(InputError, match="does not exist"):
        upkeep.back_up(sqlite(tmp_path / "nowhere"), tmp_path / "new.db")
    assert first_format.read_bytes() == whole


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_the_migrations_make_the_declared_tables(postgres, tmp_path, kind):
    workspace = sqlite(tmp_path) if kind == "sqlite" else postgresql(postgres)
    upkeep.migrate(workspace)
    upkeep.migrate(workspace)
    with workspace.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []
