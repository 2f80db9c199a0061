"""A question whose asker has gone is not worked out."""

import httpx
import pytest
from sqlalchemy import select

from homewater.service.advice import queries
from homewater.service.operations import workers
from homewater.service.operations.broker import SCENARIOS
from homewater.store.tables import Query
from tests.support.server import wait_for


def test_a_queued_question_is_dropped_when_its_client_hangs_up(idle):
    workers.check_in(idle.workspace, "too busy", [SCENARIOS])
    with pytest.raises(httpx.ReadTimeout):
        idle.api.post("/runs/1/salmon/grid", json={}, timeout=httpx.Timeout(30, read=3))

    def statuses():
        return [one["status"] for one in idle.log("api") if one.get("path", "").endswith("/grid")]

    assert wait_for(statuses, 5) == [499]
    with idle.workspace.transaction() as session:
        assert session.scalars(select(Query.id)).all() == []
    queries.answer(idle.workspace, 1, "too busy")  # its message arrives, and finds nothing to do
    assert queries.unanswered(idle.workspace) == set()
