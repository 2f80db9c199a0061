"""Which call a version belongs to."""

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from homewater.store.tables import Contribution, DatasetVersion, Excusal


def opening_of(session: Session, version: DatasetVersion) -> DatasetVersion:
    """A correction stays in the call. A whole upload ends it, and is the opening of the next."""
    versions = select(DatasetVersion).filter_by(stock_id=version.stock_id)
    whole = session.scalar(
        versions.where(
            DatasetVersion.number <= version.number, DatasetVersion.files.any()
        ).with_only_columns(func.max(DatasetVersion.number))
    )
    number = session.scalar(
        select(Contribution.opening)
        .where(Contribution.stock_id == version.stock_id, Contribution.opening.is_not(None))
        .where(Contribution.version.between(whole or 0, version.number))
        .order_by(Contribution.version.desc())
        .limit(1)
    )
    return session.scalars(versions.filter_by(number=number)).one() if number else version


def excusals_of(session: Session, stock_id: int) -> dict[tuple[int, str], Excusal]:
    rows = session.scalars(select(Excusal).filter_by(stock_id=stock_id))
    return {(row.year, row.series): row for row in rows}
