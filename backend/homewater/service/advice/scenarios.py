"""Saved scenarios. Saving under a name that exists adds a version, and overwrites nothing."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import func, select

from homewater.families.protocol import PROJECTION
from homewater.formats.problems import listed, quoted, refusal
from homewater.library.configuration import validated
from homewater.service import audit
from homewater.service.access import ConflictError, ForbiddenError
from homewater.service.runs import results
from homewater.service.schemas import ScenarioPublic
from homewater.service.visibility import seen
from homewater.service.workspace import Page, Paging, Workspace, queried_page
from homewater.store.tables import Run, Scenario

MOST_SAVED = 500


def save(
    workspace: Workspace,
    run_id: int,
    name: str,
    settings: Mapping[str, Any],
    asked: str = PROJECTION,
) -> ScenarioPublic:
    fit = results.opened(workspace, run_id)
    if asked not in (known := fit.family.saved_questions):
        raise refusal(f"expected {listed(known)}, found {quoted(asked)}", column="question")
    question = fit.family.questions[asked]
    request = question.completed(fit.advisor, validated(question.request, settings))
    answer = fit.answer(asked, request)
    with workspace.transaction() as session:
        seen(session, workspace, Run, run_id, lock=True)
        own = (
            select(func.count())
            .select_from(Scenario)
            .filter_by(run_id=run_id, saved_by=workspace.actor.name)
        )
        if session.scalars(own).one() >= MOST_SAVED:
            raise ConflictError(
                f"You have saved {MOST_SAVED} scenarios of this run. Delete one first."
            )
        last = session.scalar(select(func.max(Scenario.number)).filter_by(run_id=run_id, name=name))
        scenario = Scenario(
            run_id=run_id,
            saved_by=workspace.actor.name,
            name=name,
            question=asked,
            number=(last or 0) + 1,
            request=request.model_dump(mode="json"),
            answer=answer.model_dump(mode="json"),
        )
        session.add(scenario)
        session.flush()
        audit.record(
            session, workspace.actor, "scenario.save", run=run_id, scenario=scenario.id, name=name
        )
        return ScenarioPublic.model_validate(scenario)


def get(workspace: Workspace, scenario_id: int) -> ScenarioPublic:
    with workspace.transaction() as session:
        return ScenarioPublic.model_validate(seen(session, workspace, Scenario, scenario_id))


def of_run(
    workspace: Workspace, run_id: int, paging: Paging, question: str | None = None
) -> Page[ScenarioPublic]:
    with workspace.transaction() as session:
        query = (
            select(Scenario)
            .filter_by(run_id=seen(session, workspace, Run, run_id).id)
            .order_by(Scenario.id)
        )
        if question:
            query = query.filter_by(question=question)
        return queried_page(session, query, paging, ScenarioPublic.model_validate)


def delete(workspace: Workspace, scenario_id: int) -> None:
    with workspace.transaction() as session:
        scenario = seen(session, workspace, Scenario, scenario_id, lock=True)
        if scenario.saved_by != workspace.actor.name and not workspace.actor.may("analyst"):
            raise ForbiddenError("Only an analyst may delete a scenario that someone else saved.")
        audit.record(
            session,
            workspace.actor,
            "scenario.delete",
            run=scenario.run_id,
            scenario=scenario_id,
            name=scenario.name,
        )
        session.delete(scenario)
