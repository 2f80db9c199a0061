from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import select, update

from homewater.store.tables import Credential, LoginAttempt, User, now
from tests.support.team import PASSWORD

OTHER = "another long password"


@pytest.fixture(scope="module")
def admin(idle):
    added = idle.homewater("user", "add", "Chair", "--role", "admin", stdin=f"{PASSWORD}\n")
    assert added.returncode == 0, added.stderr
    return idle.logged_in("CHAIR")


def log_in(team, name, password, **headers):
    return team.anonymous(**headers).post("/login", json={"name": name, "password": password})


def token_of(team, client):
    made = client.post("/me/tokens", json={"name": "Script"}).raise_for_status().json()
    return made, team.anonymous(authorization=f"Bearer {made['token']}")


def age(team, table, **values):
    with team.workspace.transaction() as session:
        session.execute(update(table).where(values.pop("where")).values(**values))


def test_only_hashes_of_secrets_are_stored(idle):
    user = idle.add_user("hashed")
    client = idle.logged_in("hashed")
    made, _ = token_of(idle, client)
    with idle.workspace.transaction() as session:
        assert session.get(User, user.id).password_hash.startswith("$argon2id$")
        stored = str(session.execute(select(Credential.__table__).filter_by(user_id=user.id)).all())
    assert "Script" in stored
    assert made["token"][3:] not in stored + client.get("/me/tokens").text
    assert client.cookies["homewater_login"] not in stored


def test_the_cookie_is_guarded_and_ends_on_logout_or_expiry(idle):
    user = idle.add_user("brief")
    cookie = log_in(idle, "brief", PASSWORD).headers["set-cookie"]
    assert {"HttpOnly", "SameSite=lax", "Max-Age=43200"} <= set(cookie.split("; "))
    assert (
        "Secure"
        in log_in(idle, "brief", PASSWORD, **{"x-forwarded-proto": "https"}).headers["set-cookie"]
    )

    client = idle.logged_in("brief")
    copied = idle.anonymous(cookie=f"homewater_login={client.cookies['homewater_login']}")
    assert copied.get("/me").json() == {"name": "brief", "role": "viewer"}
    assert (
        idle.anonymous(authorization=f"Bearer {client.cookies['homewater_login']}")
        .get("/me")
        .status_code
        == 401
    )
    client.post("/logout").raise_for_status()
    assert copied.get("/me").status_code == 401

    client = idle.logged_in("brief")
    _, script = token_of(idle, client)
    age(
        idle,
        Credential,
        where=Credential.user_id == user.id,
        expires_at=now() - timedelta(seconds=1),
    )
    assert [one.get("/me").status_code for one in (client, script)] == [401, 401]


def test_another_site_cannot_log_in_or_use_a_login(idle, admin):
    foreign = {"origin": "https://other.example"}
    assert log_in(idle, "chair", PASSWORD, **foreign).status_code == 403
    assert admin.get("/users", headers=foreign).status_code == 403
    own = admin.get(
        f"{idle.url}/users", headers={"host": "advice.example", "origin": "http://advice.example"}
    )
    assert own.status_code == 200
    assert own.headers["content-security-policy"].startswith("default-src 'self'")
    assert own.headers["cache-control"] == "no-store"


def test_guessing_is_throttled_even_in_parallel_and_shows_no_name(idle):
    idle.add_user("guessed")
    assert log_in(idle, "guessed", "wrong").json() == log_in(idle, "nobody", "wrong").json()
    with ThreadPoolExecutor(12) as pool:
        statuses = list(
            pool.map(lambda n: log_in(idle, "guessed", f"guess {n}").status_code, range(12))
        )
    statuses += [log_in(idle, "guessed", "again").status_code for _ in range(5)]
    assert (statuses.count(401), statuses.count(429)) == (4, 13)
    locked = log_in(idle, "guessed", PASSWORD)
    assert (locked.status_code, locked.headers["retry-after"]) == (429, "900")
    assert log_in(idle, "guessed", PASSWORD, **{"x-forwarded-for": "192.0.2.7"}).status_code == 200
    age(
        idle,
        LoginAttempt,
        where=LoginAttempt.name == "guessed",
        created_at=now() - timedelta(minutes=16),
    )
    assert log_in(idle, "guessed", PASSWORD).status_code == 200


def test_a_token_has_its_users_present_role_and_can_be_revoked(idle, admin):
    user = idle.add_user("scripted", "analyst")
    client = idle.logged_in("scripted")
    made, script = token_of(idle, client)
    assert script.get("/audit").status_code == 200
    assert script.post("/me/tokens", json={"name": "More"}).status_code == 403
    admin.patch(f"/users/{user.id}", json={"revision": 1, "role": "viewer"}).raise_for_status()
    assert script.get("/audit").status_code == 403
    assert [one.delete(f"/me/tokens/{made['id']}").status_code for one in (admin, client)] == [
        404,
        204,
    ]
    assert script.get("/me").status_code == 401


def test_changing_a_password_ends_the_other_logins(idle):
    idle.add_user("careful")
    here, elsewhere = idle.logged_in("careful"), idle.logged_in("careful")
    assert (
        here.put("/me/password", json={"current_password": "wrong", "password": OTHER}).status_code
        == 403
    )
    short = here.put("/me/password", json={"current_password": PASSWORD, "password": "hush"})
    assert (short.status_code, "hush" in short.text) == (422, False)
    here.put(
        "/me/password", json={"current_password": PASSWORD, "password": OTHER}
    ).raise_for_status()
    assert [one.get("/me").status_code for one in (here, elsewhere)] == [200, 401]
    assert [log_in(idle, "careful", password).status_code for password in (PASSWORD, OTHER)] == [
        401,
        200,
    ]


@pytest.mark.parametrize("how", ["switched-off", "reset", "command"])
def test_switching_off_or_resetting_ends_every_login_and_token(idle, admin, how):
    user = admin.post("/users", json={"name": how, "password": PASSWORD}).raise_for_status().json()
    client = idle.logged_in(how)
    _, script = token_of(idle, client)
    if how == "command":
        idle.homewater("user", "password", how, stdin=OTHER).check_returncode()
    else:
        change = {"password": OTHER} if how == "reset" else {"active": False}
        admin.patch(f"/users/{user['id']}", json={"revision": 1, **change}).raise_for_status()
    assert [one.get("/me").status_code for one in (client, script)] == [401, 401]
    assert [log_in(idle, how, one).status_code for one in (PASSWORD, OTHER)] == [
        401,
        401 if how == "switched-off" else 200,
    ]


def test_names_are_unique_and_the_last_admin_stays(idle, admin):
    assert admin.post("/users", json={"name": "chair", "password": OTHER}).status_code == 409
    chair = next(one for one in admin.get("/users").json()["items"] if one["name"] == "chair")
    for change in ({"role": "analyst"}, {"active": False}):
        refused = admin.patch(f"/users/{chair['id']}", json={"revision": 1, **change})
        assert "leave no admin" in refused.json()["error"]["message"]


def test_only_an_admin_sees_logins_in_the_history(idle, admin):
    actions = [
        {entry["action"] for entry in one.get("/audit?limit=5000").json()["items"]}
        for one in (admin, idle.api)
    ]
    assert ("login" in actions[0], "user.create" in actions[0], actions[1]) == (True, True, set())
