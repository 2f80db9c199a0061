import pytest

from homewater import InputError
from homewater.store.database import connect, migrate


def test_only_the_first_migration_finds_a_new_database(tmp_path):
    engine = connect(f"sqlite:///{tmp_path}/new.db")
    assert [migrate(engine), migrate(engine)] == [True, False]


def test_a_newer_or_damaged_database_is_refused_untouched(tmp_path):
    engine = connect(f"sqlite:///{tmp_path}/newer.db")
    migrate(engine)
    with engine.begin() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(InputError, match="newer Homewater"):
        migrate(engine)
    (tmp_path / "other.db").write_text("not a database" * 100)
    with pytest.raises(InputError, match="cannot be opened"):
        migrate(connect(f"sqlite:///{tmp_path}/other.db"))
    assert (tmp_path / "other.db").read_text() == "not a database" * 100
