"""A page on another loopback port tries to use the server."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

ATTEMPTS = """async ([api, run]) => {
    const outcome = (promise) => promise.then((response) => response.type, () => "blocked");
    const frame = Object.assign(document.createElement("iframe"), { src: new URL(api).origin });
    await new Promise((resolve) => { frame.onload = resolve; document.body.append(frame); });
    return [
        await outcome(fetch(`${api}/stocks`)),
        await outcome(fetch(`${api}/stocks`, { mode: "no-cors" })),
        await outcome(fetch(`${api}/examples/salmon`, { method: "POST", mode: "no-cors" })),
        await outcome(fetch(`${api}/runs/${run}`, { method: "DELETE" })),
    ];
}"""


@pytest.fixture
def other_origin(tmp_path):
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    ) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{site.server_port}"
        site.shutdown()


def test_it_can_neither_read_nor_change_anything(
    page, server, finished_run, other_origin, tmp_path
):
    api = f"{server.url}/api/v1"
    (tmp_path / "index.html").write_text(
        f'<form method="post" action="{api}/examples/salmon"><button>Go</button></form>'
    )
    before = server.api.get("/stocks").json()
    page.goto(other_origin)
    assert page.evaluate(ATTEMPTS, [api, finished_run["id"]]) == ["blocked"] * 4
    assert "Four rivers" not in page.frames[1].content()
    with page.expect_response(f"{api}/examples/salmon") as response:
        page.get_by_role("button").click()
    assert response.value.status == 403
    assert server.api.get("/stocks").json() == before
