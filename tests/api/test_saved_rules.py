from tests.support import age_stock


def test_a_saved_rule_is_listed_apart_from_the_scenarios_and_goes_on_the_sheet(server):
    files = [("files", (one.name, one.content)) for one in age_stock.files(age_stock.lowestoft())]
    stock = server.api.post("/stocks", data={"family": "age", "name": "Tusk"}, files=files)
    run = server.outcome(server.start_run(age_stock.QUICK, stock.raise_for_status().json()))
    path, rule = f"/runs/{run['id']}", {"f_target": 0.2, "most_decrease": 20, "futures": 100}
    asked = server.api.post(f"{path}/age/harvest-rule", json=rule).raise_for_status().json()
    for question, request in [("harvest-rule", rule), ("projection", {"fbar": 0.2})]:
        body = {"name": "Plan", "question": question, "request": request}
        server.api.post(f"{path}/scenarios", json=body).raise_for_status()
    [scenario] = server.api.get(f"{path}/scenarios").json()["items"]
    [saved] = server.api.get(f"{path}/scenarios?question=harvest-rule").json()["items"]
    assert ("option" in scenario["answer"], saved["answer"]) == (True, asked)
    assert saved["request"]["b_trigger"] == asked["performance"]["b_trigger"]
    rows = server.api.get(f"{path}/advice").json()["scenario_table"]["rows"]
    assert [asked["summary"] in row[1] for row in rows] == [True, False]
    refused = server.api.post(f"{path}/scenarios", json={"name": "A", "question": "status"})
    assert refused.status_code == 422
