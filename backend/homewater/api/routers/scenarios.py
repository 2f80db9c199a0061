from typing import Annotated, Any

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from homewater.api.dependencies import AsViewer, PagingDep, documented_as
from homewater.api.hanging_up import while_wanted
from homewater.families.protocol import PROJECTION, Question
from homewater.families.registry import FAMILIES
from homewater.inference.settings import Settings
from homewater.service.advice import scenarios
from homewater.service.schemas import Name, ScenarioPublic
from homewater.service.workspace import Page

router = APIRouter(tags=["Scenarios"])

REQUESTS = documented_as(
    family.questions[name].request
    for family in FAMILIES.values()
    for name in family.saved_questions
)


class ScenarioCreate(Settings):
    name: Name
    question: str = Field(PROJECTION, description="Or `harvest-rule`, for an age-structured stock.")
    request: Annotated[dict[str, Any], REQUESTS] = Field({}, description="As for that question.")


def _add_question(family: str, name: str, question: Question) -> None:
    async def ask(request: Request, workspace: AsViewer, run_id: int, body: BaseModel) -> Response:
        async def respond() -> Response:
            content = await request.app.state.asking.answer(workspace, run_id, family, name, body)
            return Response(content, media_type="application/json")

        return await while_wanted(request, respond)

    ask.__annotations__["body"] = question.request
    router.post(
        f"/runs/{{run_id}}/{family}/{name}",
        response_model=question.response,
        summary=question.summary,
        name=f"{family}_{name.replace('-', '_')}",
    )(ask)


for _family in FAMILIES.values():
    for _name, _question in _family.questions.items():
        _add_question(_family.name, _name, _question)


@router.get("/runs/{run_id}/scenarios")
def list_scenarios(
    workspace: AsViewer, run_id: int, paging: PagingDep, question: str = PROJECTION
) -> Page[ScenarioPublic]:
    """Those of one question: `harvest-rule` lists the saved rules."""
    return scenarios.of_run(workspace, run_id, paging, question)


@router.post("/runs/{run_id}/scenarios", status_code=201)
def save_scenario(workspace: AsViewer, run_id: int, body: ScenarioCreate) -> ScenarioPublic:
    return scenarios.save(workspace, run_id, body.name, body.request, body.question)


@router.get("/scenarios/{scenario_id}")
def get_scenario(workspace: AsViewer, scenario_id: int) -> ScenarioPublic:
    return scenarios.get(workspace, scenario_id)


@router.delete("/scenarios/{scenario_id}", status_code=204)
def delete_scenario(workspace: AsViewer, scenario_id: int) -> None:
    """A viewer may delete only their own."""
    scenarios.delete(workspace, scenario_id)
