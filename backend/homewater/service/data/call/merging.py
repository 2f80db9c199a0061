"""Take an upload into a stock's data.

Checking the merged tables takes a while, so it is done with no lock. The result is stored only if
nothing has changed meanwhile, and is otherwise worked out again.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from sqlalchemy.orm import Session

from homewater.formats.problems import listed
from homewater.library.call.merge import merged
from homewater.library.datasets import Dataset
from homewater.service.data import datasets
from homewater.service.data.call.records import Conflict, Content, who
from homewater.service.data.call.standing import Standing
from homewater.service.workspace import found
from homewater.store.tables import Contribution, DatasetVersion

NEW = 0  # in place of the id of an upload that is not stored yet


@dataclass
class Plan:
    standing: Standing
    contents: dict[int, Content] = field(default_factory=dict)  # to be stored, by upload
    statuses: dict[int, str] = field(default_factory=dict)
    conflicts: list[Conflict] = field(default_factory=list)
    dataset: Dataset | None = None  # the next version, if any value changes
    version: DatasetVersion | None = None
    opening: int | None = None

    def store(self, session: Session, new: Contribution | None = None) -> None:
        """Only once the standing is known to hold."""
        rows = {
            n: new if new and n == NEW else found(session, Contribution, n) for n in self.statuses
        }
        taken = [rows[n] for n, status in self.statuses.items() if status == "merged"]
        for number, row in rows.items():
            row.status = self.statuses[number]
            if number in self.contents:
                row.content = self.contents[number].model_dump_json()
        for row in taken:
            row.version = self.standing.version.number + bool(self.version)
            row.opening = self.opening
        if self.version:
            senders = [who(row) + f": {row.note}" * bool(row.note) for row in taken]
            self.version.note = f"From {listed(senders, 8, '; ')}"
            stock_id, workspace = self.standing.version.stock_id, self.standing.workspace
            datasets.append(session, workspace, stock_id, self.version, "dataset.merge")


def planned(standing: Standing, offered: Mapping[int, Content]) -> Plan:
    """Those that wait are tried again with it, since it may bring what they lacked."""
    plan = Plan(standing, dict(standing.waiting))
    plan.statuses = {n: "conflict" for n, row in standing.open.items() if row.status == "waiting"}
    for number, content in offered.items():
        plan.contents[number] = content
        plan.conflicts += standing.conflicts(content.changes)
    if plan.conflicts:
        plan.statuses |= dict.fromkeys(standing.waiting, "waiting")
        plan.statuses |= dict.fromkeys(offered, "conflict")
        return plan
    before = standing.call.current
    result = merged(before, {number: one.part for number, one in plan.contents.items()})
    plan.statuses |= dict.fromkeys(result.taken, "merged") | dict.fromkeys(result.left, "waiting")
    for number, content in plan.contents.items():
        plan.contents[number] = content.model_copy(update={"problems": result.left.get(number, [])})
    if result.taken and result.dataset.content_hash != before.content_hash:
        call = standing.call.answered_by(result.dataset.tables)
        plan.opening = (standing.version if call.opening is before else standing.opening).number
        plan.dataset = replace(call, current=result.dataset).marked()
        plan.version = datasets.new_version(plan.dataset, 0, [], "")
    return plan
