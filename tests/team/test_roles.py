"""Every route against everyone. A route that is not in the table here fails the first test."""

import re

import pytest
from fastapi.routing import iter_route_contexts

from homewater.api.app import create_app
from homewater.families.registry import FAMILIES
from tests.support import small_stock

PEOPLE = ["anonymous", "viewer", "analyst", "admin"]
QUESTIONS = [
    f"POST /api/v1/runs/_/{one.name}/{name}" for one in FAMILIES.values() for name in one.questions
]
LEAST_ROLE = {
    "anonymous": """
        GET /healthz, GET /readyz, GET /login, POST /api/v1/login, GET /api/docs,
        GET /api/v1/openapi.json, GET /static/plotly.min.js
    """,
    "viewer": """
        GET /, GET /help, GET /account, GET /stocks/_, GET /datasets/_, GET /runs/_, GET /runs/_/_,
        GET /docs/oauth2-redirect, GET /api/v1/families, GET /api/v1/families/_,
        GET /api/v1/families/_/template.zip, GET /api/v1/examples/_/files.zip, GET /api/v1/stocks,
        GET /api/v1/stocks/_, GET /api/v1/stocks/_/datasets, GET /api/v1/datasets/_,
        GET /api/v1/datasets/_/tables/_, GET /api/v1/datasets/_/figures/_,
        GET /api/v1/datasets/_/tables.zip, GET /api/v1/runs, GET /api/v1/runs/_,
        GET /api/v1/runs/_/summary, GET /api/v1/runs/_/figures/_, GET /api/v1/runs/_/files/_,
        GET /api/v1/runs/_/scenarios, POST /api/v1/runs/_/scenarios, GET /api/v1/scenarios/_,
        DELETE /api/v1/scenarios/_, POST /api/v1/logout, GET /api/v1/me, PUT /api/v1/me/password,
        GET /api/v1/me/tokens, POST /api/v1/me/tokens, DELETE /api/v1/me/tokens/_,
        GET /api/v1/runs/_/studies/_, GET /api/v1/prepare, GET /api/v1/runs/_/diagnostics,
        GET /api/v1/runs/_/forecast-skill,
        GET /api/v1/runs/_/comparison, GET /api/v1/runs/_/advice, GET /api/v1/datasets/_/files/_,
        GET /api/v1/datasets/_/published-series, GET /api/v1/runs/_/published-series,
        GET /api/v1/overview, GET /api/v1/runs/_/glance, GET /api/v1/runs/_/studies,
    """
    + ", ".join(QUESTIONS),
    "analyst": """
        GET /upload, GET /datasets/_/fit, GET /history, GET /api/v1/audit, POST /api/v1/examples/_,
        POST /api/v1/stocks, PATCH /api/v1/stocks/_, DELETE /api/v1/stocks/_,
        POST /api/v1/stocks/_/datasets, GET /api/v1/stocks/_/configurations,
        GET /api/v1/configurations/_, POST /api/v1/datasets/_/corrections,
        GET /api/v1/datasets/_/changes, GET /api/v1/datasets/_/uploaded.zip, POST /api/v1/runs,
        POST /api/v1/runs/_/cancel, POST /api/v1/runs/_/publish, POST /api/v1/runs/_/withdraw,
        DELETE /api/v1/runs/_, POST /api/v1/runs/_/studies/_, GET /prepare,
        POST /api/v1/prepare/gnomonic, POST /api/v1/prepare/mixture, POST /api/v1/prepare/delta-glm,
        POST /api/v1/prepare/stratified, POST /api/v1/datasets/_/indices, POST /api/v1/bundles,
        POST /api/v1/runs/_/studies,
        POST /api/v1/upload-preview, POST /api/v1/datasets/_/readings,
        PUT /api/v1/datasets/_/published-series, DELETE /api/v1/datasets/_/published-series,
        GET /stocks/_/call, GET /contributions/_, GET /api/v1/stocks/_/call,
        GET /api/v1/stocks/_/call/workbook.xlsx, POST /api/v1/stocks/_/call/excusals,
        POST /api/v1/stocks/_/call/preview, POST /api/v1/stocks/_/contributions,
        GET /api/v1/stocks/_/contributions, GET /api/v1/contributions/_,
        GET /api/v1/contributions/_/uploaded.zip, POST /api/v1/contributions/_/settle,
        POST /api/v1/contributions/_/withdraw,
        POST /api/v1/datasets/_/age-groups
    """,
    "admin": "GET /users, GET /api/v1/users, POST /api/v1/users, PATCH /api/v1/users/_",
}
EXPECTED = {
    route.strip(): role for role, routes in LEAST_ROLE.items() for route in routes.split(",")
}
NAMES = {
    "/tables/_": "returns",
    "datasets/_/figures/_": "returns",
    "runs/_/figures/_": "pfa",
    "datasets/_/files/_": "update.zip",
    "runs/_/files/_": "run.json",
    "/runs/_/_": "survival",
}


def route_table(team):
    routes = [
        route
        for route in iter_route_contexts(create_app(team.workspace).routes)
        if getattr(route, "methods", None)
    ]
    return {
        f"{method} {re.sub('{.*?}', '_', route.path)}"
        for route in routes
        for method in route.methods - {"HEAD"}
    }


def send(team, client, route, id_):
    method, path = route.split()
    for ending, name in NAMES.items():
        path = path[:-1] + name if path.endswith(ending) else path
    body = None if method == "GET" else {"name": "Mine"} if path.endswith("/scenarios") else {}
    return client.request(method, team.url + path.replace("_", str(id_)), json=body)


@pytest.fixture(scope="module")
def people(idle):
    for role in ("viewer", "admin"):
        idle.add_user(role, role)
    return {role: idle.logged_in(role) for role in PEOPLE[1:]} | {"anonymous": idle.anonymous()}


def test_the_table_here_is_the_servers_route_table(idle):
    assert route_table(idle) == set(EXPECTED)


@pytest.mark.parametrize("person", PEOPLE)
def test_each_route_admits_its_role_and_those_above(idle, people, person):
    for route in sorted(route_table(idle)):
        client = (
            idle.logged_in(person)
            if "logout" in route and person != "anonymous"
            else people[person]
        )
        response = send(idle, client, route, 999)
        if PEOPLE.index(person) >= PEOPLE.index(EXPECTED[route]):
            assert response.status_code in (
                {200, 503} if "readyz" in route else {200, 204, 404, 422}
            ), route
        elif person != "anonymous":
            assert response.status_code == 403, route
        elif " /api/" in route:
            assert (response.status_code, response.headers["www-authenticate"]) == (
                401,
                "Bearer",
            ), route
        else:
            assert (response.status_code, response.headers["location"][:12]) == (
                303,
                "/login?next=",
            ), route


def test_each_route_that_changes_something_needs_the_csrf_token(idle, people):
    forged = idle.anonymous(**{"x-csrf-token": people["viewer"].headers["x-csrf-token"]})
    forged.cookies = people["admin"].cookies
    for route in route_table(idle) - {"POST /api/v1/login"}:
        if not route.startswith("GET"):
            response = send(idle, forged, route, 1)
            assert (response.status_code, "CSRF" in response.text) == (403, True), route


def test_a_viewer_sees_a_run_only_while_it_is_published(idle, people):
    viewer, analyst = people["viewer"], people["analyst"]
    about_one = [
        route
        for route, role in EXPECTED.items()
        if role == "viewer"
        and re.search("/(stocks|datasets|runs|scenarios)/_", route)
        and not re.search(
            "/(age|tagging|cuttlefish|studies)/", route
        )  # the stored run is of salmon
        and "comparison" not in route  # it needs a second run, which comes below
        and "DELETE" not in route
    ]

    def seen():
        totals = [viewer.get(path).json()["total"] for path in ("/stocks", "/runs", "/overview")]
        return {route: send(idle, viewer, route, 1).status_code for route in about_one}, totals

    series = {"files": ("wg.csv", b"year,pfa\n2003,90000\n")}
    analyst.put("/datasets/1/published-series", files=series).raise_for_status()
    hidden = (dict.fromkeys(about_one, 404), [0, 0, 0])
    assert seen() == hidden
    assert (
        "has not converged" in analyst.post("/runs/1/publish", json={}).json()["error"]["message"]
    )
    published = analyst.post("/runs/1/publish", json={"reason": "For practice"}).json()
    assert (published["published_by"], published["publication_reason"]) == (
        "analyst",
        "For practice",
    )
    statuses, totals = seen()
    assert ({route: status for route, status in statuses.items() if status > 201}, totals) == (
        {},
        [1, 1, 1],
    )

    # Later work on the same stock stays the analysts' own.
    files = [("files", (file.name, file.content)) for file in small_stock.files()]
    draft = analyst.post("/stocks/1/datasets", files=files, data={"note": "Unreviewed"}).json()
    run = analyst.post("/runs", json={"dataset_id": draft["id"], "label": "Unreviewed"}).json()
    assert {
        viewer.get(path).status_code
        for path in (
            f"/datasets/{draft['id']}",
            f"/runs/{run['id']}",
            f"/runs/1/comparison?with={run['id']}",
        )
    } == {404}
    for path in [
        "/",
        "/stocks/1",
        "/datasets/1",
        "/api/v1/stocks",
        "/api/v1/stocks/1/datasets",
        "/api/v1/runs?stock_id=1",
    ]:
        assert "Unreviewed" not in viewer.get(idle.url + path).raise_for_status().text

    [shown] = viewer.get("/overview").json()["items"]
    assert (shown["run"]["id"], shown["dataset_number"]) == (1, 1)

    own = viewer.post("/runs/1/scenarios", json={"name": "Closed"}).json()
    assert (own["saved_by"], own["number"]) == ("viewer", 2)
    assert [viewer.delete(f"/scenarios/{id_}").status_code for id_ in (1, own["id"])] == [403, 204]
    assert analyst.delete("/runs/1").status_code == 409
    analyst.post("/runs/1/withdraw").raise_for_status()
    assert seen() == hidden
