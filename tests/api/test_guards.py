"""Headers as a browser would send them for a page on another origin."""

import re

import pytest

FOREIGN = [
    {"origin": "http://other.example"},
    {"origin": "null"},
    {"origin": "http://127.0.0.1:1"},
    {"sec-fetch-site": "cross-site", "sec-fetch-dest": "script"},
    {"sec-fetch-site": "same-site", "sec-fetch-dest": "iframe"},
    {"host": "rebound.example"},
    {"host": "localhost.other.example"},
]


@pytest.mark.parametrize("headers", FOREIGN)
def test_every_route_refuses_another_origin(server, headers):
    paths = server.api.get("/openapi.json").json()["paths"]
    routes = [(method, re.sub("{.*?}", "1", path)) for path in paths for method in paths[path]]
    assert len(routes) > 30
    for method, path in [*routes, ("get", "/"), ("options", "/api/v1/stocks")]:
        response = server.api.request(method, server.url + path, headers=headers)
        assert response.status_code == 403, (method, path)
        assert "access-control-allow-origin" not in response.headers


def test_its_own_pages_and_links_from_elsewhere_are_let_in(server):
    own = {"origin": server.url, "sec-fetch-site": "same-origin"}
    link = {"sec-fetch-site": "cross-site", "sec-fetch-dest": "document"}
    for headers in (
        own,
        link,
        {"host": f"localhost:{server.port}"},
        {"host": f"[::1]:{server.port}"},
    ):
        assert server.api.get(server.url, headers=headers).status_code == 200
    assert server.api.post("/examples/salmon", headers=link).status_code == 403
