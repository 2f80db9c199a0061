"""Stock → dataset version → run → scenario. Only a name or a state ever changes.

People are named and not referred to, since an account is never renamed or deleted.
"""

from datetime import UTC, datetime
from typing import Any, ClassVar

from sqlalchemy import (
    JSON,
    DateTime,
    Dialect,
    ForeignKey,
    LargeBinary,
    MetaData,
    Text,
    TypeDecorator,
    UniqueConstraint,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column, relationship

# An id is never used again, so that an old link cannot open another record.
NEVER_REUSE_IDS = {"sqlite_autoincrement": True}


def now() -> datetime:
    return datetime.now(UTC)


class UtcDateTime(TypeDecorator[datetime]):
    """SQLite drops the time zone."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: Text,
        bytes: LargeBinary,
        datetime: UtcDateTime,
        dict[str, Any]: JSON,
        list[str]: JSON,
    }


class Row(Base):
    __abstract__ = True

    id: Mapped[int] = mapped_column(primary_key=True, sort_order=-1)
    created_at: Mapped[datetime] = mapped_column(default=now)


class Stock(Row):
    __tablename__ = "stocks"
    __table_args__ = NEVER_REUSE_IDS

    name: Mapped[str]
    family: Mapped[str]
    revision: Mapped[int] = mapped_column(default=1, server_default="1")  # counts its changes


class DatasetVersion(Row):
    __tablename__ = "dataset_versions"
    __table_args__ = (UniqueConstraint("stock_id", "number"), NEVER_REUSE_IDS)

    stock_id: Mapped[int] = mapped_column(ForeignKey("stocks.id", ondelete="CASCADE"))
    number: Mapped[int]
    note: Mapped[str]
    simulated: Mapped[bool]
    content_hash: Mapped[str]
    description: Mapped[dict[str, Any]]
    warnings: Mapped[list[str]]
    settings: Mapped[dict[str, Any]]  # from the config.toml that came with it
    tables: Mapped[bytes] = mapped_column(deferred=True)  # compressed JSON, with its own version
    # Both are null in a version that an earlier release stored.
    file_uses: Mapped[list[dict[str, Any]] | None] = mapped_column(JSON)
    reading_warnings: Mapped[list[str] | None] = mapped_column(JSON)

    stock: Mapped[Stock] = relationship()
    files: Mapped[list["UploadedFile"]] = relationship(order_by="UploadedFile.id")


class UploadedFile(Row):
    __tablename__ = "uploaded_files"
    __table_args__ = NEVER_REUSE_IDS

    dataset_id: Mapped[int] = mapped_column(
        ForeignKey("dataset_versions.id", ondelete="CASCADE"), index=True
    )
    name: Mapped[str]
    content: Mapped[bytes] = mapped_column(deferred=True)


class SeriesAttachment(Row):
    """A published series, for this version and later ones until another takes over."""

    __tablename__ = "series_attachments"
    __table_args__ = (UniqueConstraint("dataset_id"), NEVER_REUSE_IDS)

    dataset_id: Mapped[int] = mapped_column(ForeignKey("dataset_versions.id", ondelete="CASCADE"))
    content: Mapped[str | None]  # JSON, with its own version; null once it has been removed
    attached_by: Mapped[str | None]

    dataset: Mapped[DatasetVersion] = relationship()


class Contribution(Row):
    """A partial upload. It names versions of its stock by their numbers."""

    __tablename__ = "contributions"
    __table_args__ = NEVER_REUSE_IDS

    stock_id: Mapped[int] = mapped_column(ForeignKey("stocks.id", ondelete="CASCADE"), index=True)
    sender: Mapped[str]
    sent_by: Mapped[str | None]
    note: Mapped[str]
    status: Mapped[str]
    based_on: Mapped[int]
    version: Mapped[int | None]  # the first that held its values
    opening: Mapped[int | None]  # that its call is measured from; null if it made no version
    content: Mapped[str]  # JSON, with its own version
    files: Mapped[bytes] = mapped_column(deferred=True)  # a zip


class Excusal(Row):
    """A series that a year's data call does without."""

    __tablename__ = "excusals"
    __table_args__ = (UniqueConstraint("stock_id", "year", "series"), NEVER_REUSE_IDS)

    stock_id: Mapped[int] = mapped_column(ForeignKey("stocks.id", ondelete="CASCADE"))
    year: Mapped[int]
    series: Mapped[str]  # its name on the board, in lower case
    reason: Mapped[str]
    excused_by: Mapped[str | None]


class Configuration(Row):
    __tablename__ = "configurations"
    __table_args__ = (UniqueConstraint("stock_id", "number"), NEVER_REUSE_IDS)

    stock_id: Mapped[int] = mapped_column(ForeignKey("stocks.id", ondelete="CASCADE"))
    number: Mapped[int]
    settings: Mapped[dict[str, Any]]  # with every default written out


class Run(Row):
    __tablename__ = "runs"
    __table_args__ = NEVER_REUSE_IDS

    dataset_id: Mapped[int] = mapped_column(ForeignKey("dataset_versions.id"), index=True)
    configuration_id: Mapped[int] = mapped_column(ForeignKey("configurations.id"))
    label: Mapped[str]
    seed: Mapped[int]
    status: Mapped[str] = mapped_column(default="queued", index=True)
    attempts: Mapped[int] = mapped_column(default=0)
    claim: Mapped[str | None]
    heartbeat_at: Mapped[datetime | None]
    started_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]
    progress: Mapped[dict[str, Any] | None]
    error: Mapped[str | None]
    headline: Mapped[str | None]
    record: Mapped[dict[str, Any] | None]  # run.json
    started_by: Mapped[str | None]  # None with no accounts
    published_at: Mapped[datetime | None]
    published_by: Mapped[str | None]
    publication_reason: Mapped[str | None]
    study: Mapped[str | None]  # the name of the study that queued it
    variant_of: Mapped[int | None]  # the run that it checks, and is deleted with
    variant: Mapped[str | None]  # its label in that study

    dataset: Mapped[DatasetVersion] = relationship()
    configuration: Mapped[Configuration] = relationship()


class RunPart(Base):
    """Such as the summary, one quantity's draws, a study's own data, or the published advice."""

    __tablename__ = "run_parts"

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)
    name: Mapped[str] = mapped_column(primary_key=True)
    format_version: Mapped[int]
    labels: Mapped[dict[str, Any]]
    content: Mapped[bytes]


class Scenario(Row):
    __tablename__ = "scenarios"
    __table_args__ = (UniqueConstraint("run_id", "name", "number"), NEVER_REUSE_IDS)

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"))
    name: Mapped[str]
    number: Mapped[int]  # counts the versions that share a name
    question: Mapped[str] = mapped_column(server_default="projection")
    request: Mapped[dict[str, Any]]
    answer: Mapped[dict[str, Any]]
    saved_by: Mapped[str | None]


class User(Row):
    __tablename__ = "users"
    __table_args__ = NEVER_REUSE_IDS

    name: Mapped[str] = mapped_column(unique=True)
    password_hash: Mapped[str]
    role: Mapped[str]
    active: Mapped[bool] = mapped_column(default=True)
    revision: Mapped[int] = mapped_column(default=1)


class Credential(Row):
    """A login or an API token. Only a hash of its secret is kept."""

    __tablename__ = "credentials"
    __table_args__ = NEVER_REUSE_IDS

    user_id: Mapped[int] = mapped_column(ForeignKey("users.id"), index=True)
    kind: Mapped[str]
    name: Mapped[str]
    secret_hash: Mapped[str] = mapped_column(unique=True)
    expires_at: Mapped[datetime]

    user: Mapped[User] = relationship(lazy="joined")


class AuditEntry(Row):
    __tablename__ = "audit_entries"
    __table_args__ = NEVER_REUSE_IDS

    actor: Mapped[str | None]
    action: Mapped[str]
    detail: Mapped[dict[str, Any]]


class LoginAttempt(Row):
    """One that failed, or is being checked."""

    __tablename__ = "login_attempts"
    __table_args__ = NEVER_REUSE_IDS

    name: Mapped[str]
    address: Mapped[str]


class Worker(Base):
    __tablename__ = "workers"

    name: Mapped[str] = mapped_column(primary_key=True)
    queue: Mapped[str] = mapped_column(primary_key=True)
    seen_at: Mapped[datetime]


class Query(Row):
    """A slow question about a run, while a request waits for a worker to answer it."""

    __tablename__ = "queries"
    __table_args__ = NEVER_REUSE_IDS

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"))
    question: Mapped[str]
    request: Mapped[str]  # JSON
    worker: Mapped[str | None]
    outcome: Mapped[str | None]
    answer: Mapped[bytes | None] = mapped_column(deferred=True)  # JSON


# What a backup leaves out: they describe processes that will not be there.
PASSING = (LoginAttempt, Worker, Query)
