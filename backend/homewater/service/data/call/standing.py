"""A stock's data at one moment: a version, its call, and the uploads that are not yet in it."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from homewater.library.call.board import Call, Line
from homewater.library.call.merge import clashing
from homewater.library.corrections import Cells, Change
from homewater.service.data import datasets
from homewater.service.data.call.openings import excusals_of, opening_of
from homewater.service.data.call.records import OPEN, Conflict, Content, who
from homewater.service.workspace import Workspace, found
from homewater.store.tables import AuditEntry, Contribution, DatasetVersion, Excusal, Stock


class Progress(NamedTuple):
    """Of a call, counting the uploads that wait."""

    call: Call
    lines: list[Line]
    is_started: bool


@dataclass
class Standing:
    workspace: Workspace
    version: DatasetVersion
    opening: DatasetVersion
    excusals: Mapping[tuple[int, str], Excusal]
    open: dict[int, Contribution]  # none unless it is the newest version

    @classmethod
    def of(cls, workspace: Workspace, stock_id: int, dataset_id: int | None = None) -> "Standing":
        with workspace.transaction() as session:
            newest = datasets.latest(session, workspace, found(session, Stock, stock_id).id)
            version = found(session, DatasetVersion, dataset_id) if dataset_id else newest
            return cls(
                workspace,
                version,
                opening_of(session, version) or version,
                excusals_of(session, stock_id),
                _open(session, stock_id) if version is newest else {},
            )

    def still_holds(self, session: Session) -> bool:
        """Locks the stock, so that it goes on holding until the transaction ends."""

        def state(rows: Mapping[int, Contribution]) -> object:
            return [(row.id, row.status, row.content) for row in rows.values()]

        stock_id = found(session, Stock, self.version.stock_id, lock=True).id
        is_newest = datasets.latest(session, self.workspace, stock_id).id == self.version.id
        return is_newest and state(_open(session, stock_id)) == state(self.open)

    @cached_property
    def call(self) -> Call:
        opening, current = (
            datasets.opened(self.workspace, one.id) for one in (self.opening, self.version)
        )
        return Call(opening, current, self.excusals.keys())

    @cached_property
    def waiting(self) -> dict[int, Content]:
        """Without any that a correction or a whole upload has since come to clash with."""
        cells = Cells.of(self.call.current)
        found = {n: Content.of(row) for n, row in self.open.items() if row.status == "waiting"}
        return {n: one for n, one in found.items() if not clashing(one.changes, cells)}

    def held(self) -> Cells:
        """The version, with the uploads that wait."""
        return Cells.of(
            self.call.current, (c for one in self.waiting.values() for c in one.changes)
        )

    @cached_property
    def progress(self) -> Progress:
        if not self.waiting:
            call = self.call if self.call.is_started else self.call.following()
            return Progress(call, call.lines, call.is_started)
        held = self.held().tables
        call = self.call.answered_by(held)
        lines = call.lines_with(held)
        return Progress(call, lines, call.is_started or any(one.state == "held" for one in lines))

    def conflicts(self, changes: Sequence[Change]) -> list[Conflict]:
        """A value must agree with the version, and with each upload that waits."""
        stored, held = Cells.of(self.call.current), self.held()
        clashes = {one.address: one for one in clashing(changes, stored)}
        sources = {one.address: source for one, _, source in self.revisions(list(clashes.values()))}
        values = {address: stored[one] for address, one in clashes.items()}
        waits = {c.address: n for n, one in self.waiting.items() for c in one.changes}
        for one in clashing(changes, held):
            if number := waits.get(one.address):
                clashes[one.address], values[one.address] = one, held[one]
                sources[one.address] = f"{who(self.open[number])}, in upload {number}"
        return [
            Conflict(
                table=one.table,
                key=one.key,
                column=one.column,
                base=one.before,
                sent=one.after,
                standing=values[address],
                standing_from=sources.get(address, "the first version"),
            )
            for address, one in clashes.items()
        ]

    def revisions(
        self, cells: Sequence[Change], most_versions: int | None = None
    ) -> Iterator[tuple[Change, object, str]]:
        """For each cell that ever changed: its value before the last change, and who made that."""
        if not cells:
            return
        later, specs = Cells.of(self.call.current), self.call.current.family.tables
        with self.workspace.transaction() as session:
            versions = session.scalars(
                select(DatasetVersion)
                .filter_by(stock_id=self.version.stock_id)
                .where(DatasetVersion.number <= self.version.number)
                .order_by(DatasetVersion.number.desc())
                .limit(most_versions)
            ).all()
            found = []
            for version, previous in pairwise(versions):
                earlier = Cells(specs, datasets.tables_of(previous))
                if changed := [one for one in cells if earlier[one] != later[one]]:
                    senders, author = _senders(session, version), _author(session, version)
                    for one in changed:
                        source = f"{senders.get(one.address, author)}, in version {version.number}"
                        found.append((one, earlier[one], source))
                if not (cells := [one for one in cells if earlier[one] == later[one]]):
                    break
        yield from found


def _open(session: Session, stock_id: int) -> dict[int, Contribution]:
    query = select(Contribution).filter_by(stock_id=stock_id).where(Contribution.status.in_(OPEN))
    return {row.id: row for row in session.scalars(query.order_by(Contribution.id))}


def _senders(session: Session, version: DatasetVersion) -> dict[Hashable, str]:
    query = select(Contribution).filter_by(stock_id=version.stock_id, version=version.number)
    rows = session.scalars(query.where(Contribution.opening.is_not(None)))
    return {one.address: who(row) for row in rows for one in Content.of(row).changes}


def _author(session: Session, version: DatasetVersion) -> str:
    actor = session.scalar(
        select(AuditEntry.actor)
        .where(AuditEntry.action.in_(["dataset.upload", "dataset.correct"]))
        .where(AuditEntry.detail["dataset"].as_integer() == version.id)
    )
    return ("a whole upload" if version.files else "a correction") + f" by {actor}" * bool(actor)
