import io
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support import small_stock
from tests.support.data_call import filled

AVON_2003 = {"unit": "Avon", "sea_age": "1SW", "year": 2003}
OTHERS = ["Cree", "Dee", "Coast", "Faroes young", "Greenland", "Faroes old", "Strait"]


class Stock:
    def __init__(self, server):
        self.api, self.first = server.api, server.upload().raise_for_status().json()
        self.path = f"/stocks/{self.first['id']}"

    def get(self, path=""):
        return self.api.get(self.path + path).raise_for_status().json()

    def workbook(self, *parts):
        answer = self.api.get(f"{self.path}/call/workbook.xlsx", params={"part": parts})
        return answer.raise_for_status().content

    def send(self, content, name="returns.csv", to="contributions", **form):
        name = "call.xlsx" if content.startswith(b"PK") else name
        return self.api.post(f"{self.path}/{to}", files={"files": (name, content)}, data=form)

    def value(self, key, table="returns", column="returns"):
        path = f"/datasets/{self.get()['dataset']['id']}/tables/{table}?limit=500"
        rows = self.api.get(path).json()["items"]
        return next((row[column] for row in rows if key.items() <= row.items()), None)

    def states(self):
        return {line["series"]: line["state"] for line in self.get("/call")["lines"]}

    def settle(self, address, keep):
        names = ["table", "key", "column", "standing"]
        conflicts = self.api.get(address).json()["conflicts"]
        decisions = [{name: one[name] for name in names} | {"keep": keep} for one in conflicts]
        return self.api.post(f"{address}/settle", json={"decisions": decisions})


@pytest.fixture
def called(server):
    return Stock(server)


def returns(*rows):
    return "\n".join(["unit,sea_age,year,returns", *rows]).encode()


def address_of(answer):
    return answer.headers["location"].removeprefix("/api/v1")


def test_workbooks_of_one_version_merge_in_turn_until_the_model_is_ready(called):
    avon, brae, rest = called.workbook("Avon"), called.workbook("brae"), called.workbook(*OTHERS)
    everyone, old = called.workbook(), called.value(AVON_2003)
    before = called.get("/call")
    assert (before["year"], before["started"], before["ready"]) == (2011, False, True)

    avon = filled(avon, ("returns", AVON_2003, {"returns": 21_000}))
    preview = called.send(avon, to="call/preview").json()
    revision = {"table": "returns", "key": AVON_2003, "column": "returns"}
    assert preview["revised"] == [revision | {"before": old, "after": 21_000}]
    assert (len(preview["added"]), preview["doubts"], preview["status"]) == (8, [], "merged")
    assert (called.get()["dataset"]["number"], called.get("/contributions")["total"]) == (1, 0)

    assert called.send(avon, sender="Avon Trust").json()["version"] == 2
    states, half = called.states(), called.get()["dataset"]
    assert (states["returns (Avon, 2SW)"], states["returns (Brae, 1SW)"]) == ("has", "lacks")
    assert states["fecundity (Avon, 1SW)"] == "ended"
    assert half["simulated"]
    assert half["warnings"][0].startswith("The new year is incomplete.")
    refused = called.api.post("/runs", json={"dataset_id": half["id"]})
    assert (refused.status_code, "returns (Brae, 1SW) 2011" in refused.text) == (409, True)

    # This one still holds Avon's old value, and has not touched it.
    other = ("returns", AVON_2003 | {"unit": "Brae"}, {"returns": 8100})
    assert called.send(filled(everyone, other, year=None)).json()["based_on"] == 1
    assert called.value(AVON_2003) == 21_000

    called.send(filled(brae), sender="Brae").raise_for_status()
    assert not called.get("/call")["ready"]
    called.send(filled(rest)).raise_for_status()
    lacking = [name for name, state in called.states().items() if state in ("lacks", "partial")]
    assert lacking == ["returns (Dee, 2SW)", "spawning (Brae, 2SW)"]  # they have no 2010 to copy

    def excuse(**body):
        return called.api.post(f"{called.path}/call/excusals", json={"series": lacking} | body)

    assert excuse().status_code == 422
    board = excuse(reason="The counter broke").json()
    assert (board["ready"], board["year"], board["workbook_year"]) == (True, 2011, 2012)
    assert "returns (Dee, 2SW) 2010;" in called.get()["dataset"]["warnings"][0]
    assert not excuse(excused=False).json()["ready"]
    assert called.api.post("/runs", json={"dataset_id": half["id"]}).status_code == 409
    history = called.get("/contributions")["items"]
    assert [(one["sender"], one["version"]) for one in history] == [
        ("", 5),
        ("Brae", 4),
        ("", 3),
        ("Avon Trust", 2),
    ]


@pytest.mark.parametrize(("keep", "kept"), [("sent", 22_000), ("standing", 21_000)])
def test_the_same_cell_gives_a_409_and_the_refused_file_is_kept_to_settle(called, keep, kept):
    first = called.send(returns("Avon,1SW,2003,21000"), sender="North").json()
    content = returns("avon,grilse,2003,22000", "Brae,1SW,2003,8100")
    answer = called.send(content, sender="South", based_on=1)
    assert answer.status_code == 409
    assert answer.json()["error"]["problems"] == [
        {
            "file": "returns (Avon, 1SW, 2003)",
            "row": None,
            "column": "returns",
            "message": f"this upload has 22000, but it is 21000 from {first['who']}, in version 2",
        }
    ]
    assert first["sent_by"] == called.api.get("/me").json().get("name")
    assert (called.get()["dataset"]["number"], called.get("/call")["ready"]) == (2, False)
    address = address_of(answer)
    kept_files = zipfile.ZipFile(io.BytesIO(called.api.get(f"{address}/uploaded.zip").content))
    assert kept_files.read("returns.csv") == content

    assert called.api.post(f"{address}/settle", json={}).status_code == 409
    settled = called.settle(address, keep).json()
    assert (settled["version"], settled["settled"][0]["kept"]) == (3, kept)
    assert (called.value(AVON_2003), called.value(AVON_2003 | {"unit": "Brae"})) == (kept, 8100)
    assert called.get("/call")["ready"]
    assert called.api.post(f"{address}/withdraw").status_code == 409


def test_a_conflict_with_a_correction_names_it_and_a_stale_decision_is_refused(called):
    cell = {"table": "returns", "key": AVON_2003, "column": "returns"}

    def correct(value):
        path = f"/datasets/{called.get()['dataset']['id']}/corrections"
        called.api.post(path, json={"corrections": [cell | {"value": value}]}).raise_for_status()

    correct(21_000)
    assert called.send(returns("Avon,1SW,2003,21000"), based_on=1).status_code == 422
    answer, name = called.send(returns("Avon,1SW,2003,22000"), based_on=1), called.api.get("/me")
    by = f" by {name.json()['name']}" if name.json().get("name") else ""
    assert f"from a correction{by}, in version 2" in answer.text
    correct(23_000)
    stale = {"decisions": [cell | {"standing": 21_000, "keep": "sent"}]}
    refused = called.api.post(f"{address_of(answer)}/settle", json=stale)
    assert (refused.status_code, "it is 23000" in refused.text) == (409, True)


def test_an_upload_that_fails_the_models_checks_waits_for_what_it_needs(called):
    typo = called.send(returns("Avonn,1SW,2011,20000")).json()
    assert (typo["status"], "Is it returns (Avon, 1SW)?" in typo["doubts"][0]["message"]) == (
        "waiting",
        True,
    )
    catches = b"unit,sea_age,year,catch\nAvon,1SW,2003,90000"
    waiting = called.send(catches, "homewater_catches.csv", sender="Nets").json()
    assert "90000 fish were caught, but only" in waiting["problems"][0]
    board = called.get("/call")
    assert (board["version"], board["ready"]) == (1, False)
    assert any("90000 fish were caught" in reason for reason in board["reasons"])

    rival = called.send(catches.replace(b"90000", b"91000"), "homewater_catches.csv")
    assert (rival.status_code, f"in upload {waiting['id']}" in rival.text) == (409, True)
    assert called.settle(address_of(rival), "sent").json()["status"] == "waiting"

    assert called.send(returns("Avon,1SW,2003,200000")).json()["status"] == "merged"
    assert called.value(AVON_2003, "homewater_catches", "catch") == 91_000
    assert called.api.post(f"/contributions/{typo['id']}/withdraw").json()["status"] == "withdrawn"
    assert called.get("/call")["ready"]


def test_uploads_at_the_same_instant_all_merge_and_one_rival_wins(called):
    apart = [returns(f"{unit},2SW,2003,{7000 + n}") for n, unit in enumerate(small_stock.UNITS)]
    rivals = [returns(f"Avon,1SW,2003,{value}") for value in (21_000, 22_000, 23_000)]
    with ThreadPoolExecutor(7) as pool:
        answers = list(pool.map(lambda one: called.send(one, based_on=1), apart + rivals))
    assert [one.status_code for one in answers[:4]] == [201] * 4
    assert sorted(one.status_code for one in answers[4:]) == [201, 409, 409]
    winner = next(one.json() for one in answers[4:] if one.status_code == 201)
    assert called.value(AVON_2003) == winner["revised"][0]["after"]
    for n, unit in enumerate(small_stock.UNITS):
        assert called.value({"unit": unit, "sea_age": "2SW", "year": 2003}) == 7000 + n
    assert (called.get()["dataset"]["number"], called.get("/contributions")["total"]) == (6, 7)


def test_an_old_table_with_no_base_is_seen_to_undo_a_revision(called):
    old = returns(f"Avon,1SW,2003,{called.value(AVON_2003)}", "Avon,1SW,2011,20000")
    called.send(returns("Avon,1SW,2003,21000"), sender="North").raise_for_status()
    (doubt,) = called.send(old, to="call/preview").json()["doubts"]
    assert (doubt["kind"], "from North" in doubt["message"]) == ("undo", True)
    assert called.send(old, to="call/preview", based_on=1).json()["revised"] == []


def test_what_cannot_be_taken_says_why_and_stores_nothing(server, called):
    other = small_stock.tables()
    other["returns"][0]["returns"] += 1
    foreign = server.api.get(f"/stocks/{server.upload(other).json()['id']}/call/workbook.xlsx")
    for answer, cause in [
        (called.send(returns("Avon,1SW,2011,many")), "row 2, column returns: expected a number"),
        (called.send(returns("Avon,1SW,2011,")), "adds nothing"),
        (called.send(returns("Avon,1SW,2011,5"), based_on=9), "no version 9"),
        (called.send(b"a,b\n1,2", "mine.csv"), "no table was found"),
        (called.send(filled(foreign.content)), "another stock's data"),
        (server.api.get(f"{called.path}/call/workbook.xlsx?part=Tay"), "there is no 'Tay'"),
    ]:
        assert answer.status_code == 422
        assert cause in answer.json()["error"]["message"]
    assert called.get("/contributions")["total"] == 0
