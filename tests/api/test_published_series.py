from tests.support import small_stock

SERIES = b"year,pfa\n2003,90000\n2004,80000\n"


def path_of(dataset_id):
    return f"/datasets/{dataset_id}/published-series"


def test_a_series_serves_a_run_that_exists_and_changes_nothing(server, finished_run):
    api, dataset, run = server.api, finished_run["dataset_id"], f"/runs/{finished_run['id']}"
    before = [api.get(one).json() for one in (f"/datasets/{dataset}", run)]
    assert api.get(f"{run}/published-series").status_code == 404
    for name in ("first.csv", "second.csv"):
        api.put(path_of(dataset), files={"files": (name, SERIES)}).raise_for_status()
    refused = api.put(path_of(dataset), files={"files": ("bad.csv", b"year,pfa\n2003,x\n")})
    assert (refused.status_code, refused.json()["error"]["problems"][0]["row"]) == (422, 2)

    found = api.get(f"{run}/published-series").json()
    assert (found["file"], found["gaps"][0]["last_year"]) == ("second.csv", 2004)
    assert found["gaps"][0]["sentence"] in api.get(server.url + run).text
    assert [api.get(one).json() for one in (f"/datasets/{dataset}", run)] == before
    assert [api.delete(path_of(dataset)).status_code for _ in range(2)] == [204, 404]
    actions = [one["action"] for one in api.get("/audit?limit=3").json()["items"]]
    assert actions == ["dataset.remove-series", *["dataset.attach-series"] * 2]


def test_an_uploaded_series_is_attached_and_later_versions_keep_it(server):
    api, files = server.api, [("files", (one.name, one.content)) for one in small_stock.files()]
    with_series = [*files, ("files", ("published.csv", SERIES))]
    stock = api.post("/stocks", files=with_series).raise_for_status().json()
    first = stock["dataset"]
    second = api.post(f"/stocks/{stock['id']}/datasets", files=files).json()
    assert first["content_hash"] == second["content_hash"]
    assert api.get(path_of(second["id"])).json()["dataset_number"] == 1
    api.delete(path_of(second["id"])).raise_for_status()
    assert [api.get(path_of(one["id"])).status_code for one in (first, second)] == [200, 404]

    aside = {"choices": '{"published.csv": "unused"}'}
    third = api.post(f"/stocks/{stock['id']}/datasets", files=with_series, data=aside).json()
    assert api.get(path_of(third["id"])).status_code == 404
    assert api.delete(f"/stocks/{stock['id']}").status_code == 204
