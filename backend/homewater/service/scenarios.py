"""Saved scenarios. Saving under a name that exists adds a version, and overwrites nothing."""

from collections.abc import Mapping
from typing import Any

from sqlalchemy import func, select

from homewater.library.configuration import validated
from homewater.service import results
from homewater.service.schemas import ScenarioPublic
from homewater.service.workspace import Page, Paging, Workspace, found, queried_page
from homewater.store.tables import Run, Scenario


def save(
    workspace: Workspace, run_id: int, name: str, settings: Mapping[str, Any]
) -> ScenarioPublic:
    fit = results.opened(workspace, run_id)
    request = validated(fit.family.questions["projection"].request, settings)
    answer = fit.answer("projection", request)
    with workspace.transaction() as session:
        found(session, Run, run_id, lock=True)
        last = session.scalar(select(func.max(Scenario.number)).filter_by(run_id=run_id, name=name))
        scenario = Scenario(
            run_id=run_id,
            name=name,
            number=(last or 0) + 1,
            request=request.model_dump(mode="json"),
            answer=answer.model_dump(mode="json"),
        )
        session.add(scenario)
        session.flush()
        return ScenarioPublic.model_validate(scenario)


def get(workspace: Workspace, scenario_id: int) -> ScenarioPublic:
    with workspace.transaction() as session:
        return ScenarioPublic.model_validate(found(session, Scenario, scenario_id))


def of_run(workspace: Workspace, run_id: int, paging: Paging) -> Page[ScenarioPublic]:
    with workspace.transaction() as session:
        query = (
            select(Scenario).filter_by(run_id=found(session, Run, run_id).id).order_by(Scenario.id)
        )
        return queried_page(session, query, paging, ScenarioPublic.model_validate)


def delete(workspace: Workspace, scenario_id: int) -> None:
    with workspace.transaction() as session:
        session.delete(found(session, Scenario, scenario_id))
