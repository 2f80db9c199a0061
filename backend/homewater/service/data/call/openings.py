"""Which call a version belongs to."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from homewater.store.tables import Contribution, DatasetVersion, Excusal


def opening_of(
    session: Session, version: DatasetVersion, whole: Mapping[str, Any] | None = None
) -> DatasetVersion | None:
    """None outside a call, which a whole upload with another last year ends.

    `whole` describes a whole upload that is to follow the version.
    """
    merged = session.execute(
        select(Contribution.version, Contribution.opening)
        .where(Contribution.stock_id == version.stock_id, Contribution.opening.is_not(None))
        .where(Contribution.version <= version.number)
        .order_by(Contribution.version.desc())
        .limit(1)
    ).first()
    if merged is None:
        return None
    versions = select(DatasetVersion).filter_by(stock_id=version.stock_id)
    since = versions.where(DatasetVersion.number.between(merged.version, version.number))
    first, *later = session.scalars(since.order_by(DatasetVersion.number))
    uploads = [*(one.description for one in later if one.files), *filter(None, [whole])]
    if any(one["last_year"] != first.description["last_year"] for one in uploads):
        return None
    return session.scalars(versions.filter_by(number=merged.opening)).one()


def excusals_of(session: Session, stock_id: int) -> dict[tuple[int, str], Excusal]:
    rows = session.scalars(select(Excusal).filter_by(stock_id=stock_id))
    return {(row.year, row.series): row for row in rows}
