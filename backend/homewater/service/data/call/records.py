"""A contribution, as it is stored and as clients see it."""

from collections.abc import Mapping, Sequence
from typing import Literal

from pydantic import BaseModel, Field

from homewater.formats.problems import MAX_PROBLEMS, Place, Problem, listed
from homewater.formats.writer import versioned_json
from homewater.library.call.doubts import Doubt
from homewater.library.call.merge import Part
from homewater.library.corrections import Cell, CellAddress, Change
from homewater.service.access import ConflictError
from homewater.service.schemas import Public
from homewater.store.tables import Contribution

CONTRIBUTION_FORMAT = 1
OPEN = ("waiting", "conflict")

Outcome = Literal["merged", "waiting", "conflict"]
Status = Literal[Outcome, "withdrawn"]


class Conflict(CellAddress):
    base: Cell = Field(description="The value that the sender started from.")
    sent: Cell
    standing: Cell = Field(description="The value that someone else gave.")
    standing_from: str = Field(description="Who gave it, and in which version or upload.")

    def __str__(self) -> str:
        sent, standing = (
            "empty" if one is None else _shown(one) for one in (self.sent, self.standing)
        )
        return f"this upload has {sent}, but it is {standing} from {self.standing_from}"


class Settled(Conflict):
    kept: Cell
    settled_by: str | None


class Content(BaseModel):
    format_version: int = CONTRIBUTION_FORMAT
    files: list[str]
    changes: list[Change]  # without those that were given up in a settlement
    simulated: bool
    doubts: list[Doubt]
    warnings: list[str]
    problems: list[str] = []  # why it waits
    settled: list[Settled] = []

    @classmethod
    def of(cls, row: Contribution) -> "Content":
        return cls.model_validate(versioned_json(row.content, CONTRIBUTION_FORMAT, "The upload"))

    @property
    def part(self) -> Part:
        return Part(self.changes, self.simulated)


class Review(BaseModel):
    """What an upload does, or would do."""

    based_on: int = Field(description="The version that its sender started from.")
    status: Status = Field(
        description="`waiting` is kept until the model's checks pass with it. See `problems`."
    )
    added: list[Change]
    revised: list[Change]
    doubts: list[Doubt] = Field(description="What looks unlike the past.")
    warnings: list[str]
    conflicts: list[Conflict]
    problems: list[str] = Field(description="Why the data cannot be a version with it yet.")


class ContributionSummary(Public):
    stock_id: int
    sender: str = Field(description="Whose data they are, as it was given.")
    sent_by: str | None = Field(description="The account.")
    who: str = Field(description="Both of those, in words.")
    note: str
    status: Status
    based_on: int
    version: int | None = Field(description="The version that first held its values.")
    files: list[str]
    added_count: int
    revised_count: int
    doubt_count: int


class ContributionPublic(ContributionSummary, Review):
    dataset_id: int | None = Field(description="Of `version`.")
    settled: list[Settled]


def who(row: Contribution) -> str:
    if row.sender and row.sent_by and row.sender != row.sent_by:
        return f"{row.sender} ({row.sent_by})"
    return row.sender or row.sent_by or "an unnamed sender"


def summary(row: Contribution) -> ContributionSummary:
    content = Content.of(row)
    added = sum(one.before is None for one in content.changes)
    derived = {
        "who": who(row),
        "files": content.files,
        "added_count": added,
        "revised_count": len(content.changes) - added,
        "doubt_count": len(content.doubts),
    }
    stored = {
        name: getattr(row, name) for name in ContributionSummary.model_fields.keys() - derived
    }
    return ContributionSummary.model_validate(stored | derived)


def review(content: Content, based_on: int, status: str, conflicts: list[Conflict]) -> Review:
    return Review.model_validate(
        {
            "based_on": based_on,
            "status": status,
            "added": [one for one in content.changes if one.before is None],
            "revised": [one for one in content.changes if one.before is not None],
            "doubts": content.doubts,
            "warnings": content.warnings,
            "conflicts": conflicts,
            "problems": content.problems if status == "waiting" else [],
        }
    )


def refused(
    message: str, conflicts: Sequence[Conflict], headers: Mapping[str, str] | None = None
) -> ConflictError:
    problems = [Problem(Place(one.row_name, column=one.column), str(one)) for one in conflicts]
    error = ConflictError(f"{message} {listed(problems, 3, '. ')}.")
    error.problems, error.headers = problems[:MAX_PROBLEMS], headers
    return error


def _shown(value: Cell) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)
