"""A finished fit, and the questions that it answers."""

import threading
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from pydantic import BaseModel, ValidationError

from homewater.arrays import Array
from homewater.charts.figure import Drawing, Figure, Marks
from homewater.families.protocol import FigureSpec, Fitted
from homewater.formats.problems import invalid_settings, listed, quoted, refusal
from homewater.inference.posterior import Quantity
from homewater.inference.summaries.convergence import Convergence
from homewater.inference.summaries.evidence import Evidence
from homewater.inference.summaries.summary import Summary
from homewater.library.configuration import validated
from homewater.library.datasets import Dataset

RUN_FORMAT = 1
NOT_WHOLE = "is part of a study, and holds only the summary of what that compares"


class Draws(NamedTuple):
    quantities: Sequence[Quantity]
    diverging: Array  # (chain, draw)

    def only(self, names: Collection[str] | None) -> "Draws":
        kept = [one for one in self.quantities if names is None or one.name in names]
        return Draws(kept, self.diverging)


class Seconds(BaseModel):
    compile: float
    sample: float
    total: float


class RunRecord(Convergence):
    """The content of `run.json`."""

    format_version: int = RUN_FORMAT
    family: str
    simulated: bool
    seconds: Seconds
    seed: int
    thinning: int
    target_accept: float
    configuration: dict[str, Any]
    content_hash: str
    warnings: list[str]
    versions: dict[str, str]
    # A study's fit has only the summary of these quantities. None for a whole fit.
    only: list[str] | None = None


class Fit:
    """Public: `converged`, `run`, `summary` and `ask`. Its parts load when first needed."""

    def __init__(
        self,
        dataset: Dataset,
        record: RunRecord,
        summary: Callable[[], Summary],
        state: Callable[[], Mapping[str, Array]],
        draws: Callable[[Collection[str] | None], Draws],
        evidence: Callable[[], Evidence | None] = lambda: None,  # early runs have none
    ) -> None:
        self.dataset, self.record, self.family = dataset, record, dataset.family
        self._draws, self.evidence = draws, cache(evidence)
        self._advisor: Any = None
        self._lock = threading.Lock()
        self.fitted = Fitted(
            data=dataset.data,
            config=self.family.config_type.as_stored(record.configuration),
            seed=record.seed,
            marks=Marks(simulated=record.simulated, converged=record.converged),
            state=cache(state),
            summary=cache(summary),
            draws=lambda names: {one.name: one.values for one in draws(names).quantities},
            whole=record.only is None,
            forecasts=lambda: found.forecasts if (found := self.evidence()) else [],
        )

    def require_whole(self) -> None:
        if not self.fitted.whole:
            raise refusal(f"This fit {NOT_WHOLE}. Use the run that it checks.")

    def draws(self, names: Collection[str] | None = None) -> Draws:
        """Of those quantities, or of all. They are large, so they are loaded anew each time."""
        self.require_whole()
        return self._draws(names)

    @property
    def converged(self) -> bool:
        return self.record.converged

    def run(self) -> dict[str, Any]:
        """The content of `run.json`."""
        return self.record.model_dump()

    def summary(self) -> list[dict[str, Any]]:
        """The rows of `summary.csv`."""
        return [row._asdict() for row in self.fitted.summary().rows]

    def ask(self, question: str, /, **request: Any) -> dict[str, Any]:
        """Answer as the REST route of that name does: `ask("projection", greenland_t=100)`."""
        questions = self.family.questions
        if question not in questions:
            raise refusal(f"There is no question {quoted(question)}; expected {listed(questions)}.")
        return self.answer(question, validated(questions[question].request, request)).model_dump()

    def answer(self, question: str, request: BaseModel) -> BaseModel:
        return self.family.questions[question].answer(self.advisor, request)

    def advise(self, settings: Mapping[str, Any]) -> tuple[str, list[str]]:
        try:
            return self.family.advise(self.advisor, settings)
        except ValidationError as error:
            raise invalid_settings(error) from error

    def figure(self, spec: FigureSpec, unit: str | None = None) -> Figure:
        """A figure that is not by unit is the same for any `unit`."""
        self.require_whole()
        if not spec.applies(self.fitted):
            return Drawing("", [], [], []).finished(spec.name, spec.title, self.fitted.marks)
        source = self.advisor if spec.from_advisor else self.fitted
        drawing = spec.draw_unit(source, unit) if spec.draw_unit and unit else spec.draw(source)
        return drawing.finished(spec.name, spec.title, self.fitted.marks)

    @property
    def advisor(self) -> Any:
        self.require_whole()
        with self._lock:  # many people may open a run at once
            if self._advisor is None:
                self._advisor = self.family.advisor(self.fitted)
            return self._advisor
