"""Logged-in viewers each move a salmon slider once a second: first alone, and then during a fit.

Each does what the page's `latestOnly` does. It asks for the projection at once, and for what
follows after a pause. It has one request of a kind out, and hangs up on one that it has replaced.
A move is timed from when it was due until the page has the answer for it, or for a later move, so
a request that is dropped only makes its move slower. Everything runs on loopback on one machine.
"""

import argparse
import asyncio
import json
import tempfile
import time
from collections import Counter
from functools import partial
from operator import or_
from pathlib import Path

import numpy as np
import psutil

from benchmarks.timing import report
from tests.support.server import wait_for
from tests.support.services import Postgres
from tests.support.team import Team

# As in the page's scripts, in seconds.
SETTLE, RESTING, PATIENCE = 0.25, 1.2, 0.25
MOST_TONNES, STEP_TONNES = 500, 5
SLIDER, LONGEST_WAIT = "projection", 60
FOLLOWERS = ["largest-quotas", "origins", "forecast-figures"]
TARGETS_MS = {SLIDER: 200} | dict.fromkeys(FOLLOWERS, 1500)


class Line:
    """HTTP on one connection. With a full client, this program would take much of a core."""

    def __init__(self, port, headers):
        self.port, self.streams = port, None
        self.headers = "".join(f"{name}: {value}\r\n" for name, value in headers.items())

    async def post(self, question, request):
        self.streams = self.streams or await asyncio.open_connection("127.0.0.1", self.port)
        (reader, writer), body = self.streams, json.dumps(request)
        writer.write(
            f"POST /api/v1/runs/1/salmon/{question} HTTP/1.1\r\nhost: 127.0.0.1:{self.port}\r\n"
            f"{self.headers}content-length: {len(body)}\r\n\r\n{body}".encode()
        )
        head = (await reader.readuntil(b"\r\n\r\n")).decode().lower()
        content = await reader.readexactly(int(head.split("content-length:")[1].split()[0]))
        if head.split()[1] != "200":
            raise ConnectionError(f"{question}: {head.splitlines()[0]} {content[:200]}")

    def hang_up(self):
        if self.streams:
            self.streams[1].close()
        self.streams = None


class Part:
    """One part of one viewer's page."""

    def __init__(self, question, request, line, pause):
        self.question, self.request, self.line, self.pause = question, request, line, pause
        self.waits, self.counts, self.errors = [], Counter(), []
        self.unanswered, self.moved = [], asyncio.Event()  # when each move was due

    def move(self, due):
        self.unanswered.append(due)
        self.moved.set()

    async def follow(self):
        while await self.moved.wait():
            self.moved.clear()
            replaced = asyncio.create_task(self.moved.wait())
            if self.pause:
                await asyncio.wait([replaced], timeout=self.pause)
            if not self.moved.is_set():
                await self.ask(replaced)
            replaced.cancel()

    async def ask(self, replaced):
        asking = asyncio.create_task(self.line.post(self.question, self.request()))
        self.counts["sent"] += 1
        await asyncio.wait([asking], timeout=PATIENCE)
        await asyncio.wait([asking, replaced], return_when=asyncio.FIRST_COMPLETED)
        if not asking.done() or asking.exception():
            self.errors += [repr(asking.exception())] if asking.done() else []
            asking.cancel()
            self.line.hang_up()
        elif not self.moved.is_set():
            self.waits += [time.monotonic() - due for due in self.unanswered]
            self.unanswered.clear()
        self.counts["dropped"] += self.moved.is_set()


async def viewer(number, port, headers, extras, options, rng):
    def position():
        tonnes = rng.uniform(0, MOST_TONNES)
        return round(tonnes, 2) if options.typed else STEP_TONNES * round(tonnes / STEP_TONNES)

    scenario = {"greenland_t": position(), "faroes_t": position()}
    in_sight = np.roll(FOLLOWERS, number)[: options.in_sight]
    pauses = {SLIDER: 0} | {one: SETTLE if one in in_sight else RESTING for one in FOLLOWERS}
    parts = [
        Part(question, partial(or_, scenario, extras[question]), Line(port, headers), pause)
        for question, pause in pauses.items()
    ]
    following = [asyncio.create_task(part.follow()) for part in parts]
    start = time.monotonic() + 1 + rng.uniform()
    for due in start + np.arange(options.seconds):
        await asyncio.sleep(due - time.monotonic())
        scenario[rng.choice(list(scenario))] = position()
        for part in parts:
            part.move(due)
    while any(part.unanswered for part in parts) and time.monotonic() < due + LONGEST_WAIT:
        await asyncio.sleep(0.2)
    for part, task in zip(parts, following, strict=True):
        part.errors += [f"{part.question}: never answered"] * len(part.unanswered)
        task.cancel()
        part.line.hang_up()
    return parts


async def meeting(port, logins, extras, options, seed):
    rngs = np.random.default_rng(seed).spawn(len(logins))
    viewers = (
        viewer(number, port, headers, extras, options, rngs[number])
        for number, headers in enumerate(logins)
    )
    return [part for parts in await asyncio.gather(*viewers) for part in parts]


def processor_seconds(team):
    """Of the server and of each of its helpers."""
    server = psutil.Process(team.process.pid)
    return np.array([sum(one.cpu_times()[:2]) for one in [server, *server.children()]])


def measure(title, team, logins, extras, options, seed):
    """Prints a table, and gives each (name, value, target)."""
    before = processor_seconds(team)
    parts = asyncio.run(meeting(team.port, logins, extras, options, seed))
    moves, found = len(logins) * options.seconds, []
    used = 1000 * (processor_seconds(team) - before) / moves
    print(f"{title}: {moves} moves; for each, {used[0]:.1f} ms of processor time in the server,")
    print(f"  and in its helpers {', '.join(f'{one:.1f}' for one in used[1:] if one)} ms")
    for question, target in TARGETS_MS.items():
        seen = [one for one in parts if one.question == question and one.pause != RESTING]
        if waits := [wait for one in seen for wait in one.waits]:
            median, high, most = 1000 * np.quantile(waits, [0.5, 0.95, 1])
            counts = sum((one.counts for one in seen), Counter())
            print(
                f"  {question}: {len(waits)} moves, {counts['sent']} requests, {counts['dropped']} "
                f"dropped; median {median:.0f} ms, 95th percentile {high:.0f}, longest {most:.0f}"
            )
            found.append((f"{title}, {question}, 95th percentile, ms", high, target))
    errors = [error for one in parts for error in one.errors]
    print(*errors[:5], sep="\n", flush=True)
    return [*found, (f"{title}, errors", len(errors), 0)]


def headers_of(client):
    return {
        "cookie": "; ".join(f"{name}={value}" for name, value in client.cookies.items()),
        "x-csrf-token": client.headers["x-csrf-token"],
        "content-type": "application/json",
        "accept-encoding": "gzip",
    }


def arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=60, help="of each of the two meetings")
    parser.add_argument("--viewers", type=int, default=60)
    parser.add_argument(
        "--in-sight",
        type=int,
        choices=[1, 2, 3],
        default=1,
        help="how many of the three parts that follow are on each viewer's screen",
    )
    parser.add_argument("--level", choices=["complex", "limit", "unit"], default="complex")
    parser.add_argument("--typed", action="store_true", help="any tonnes, not the slider's steps")
    parser.add_argument("--no-fit", action="store_true", help="leave out the second meeting")
    parser.add_argument("--backup", type=Path, help="one whose run 1 is the fitted salmon example")
    return parser.parse_args()


def main():
    options = arguments()
    with (
        tempfile.TemporaryDirectory() as scratch,
        Postgres() as postgres,
        Team(postgres, Path(scratch), backup=options.backup, stale_seconds=15) as team,
    ):
        if not options.backup:
            team.api.post("/examples/salmon").raise_for_status()
        record = team.outcome(1, 1800)["record"]
        team.api.post("/runs/1/publish", json={}).raise_for_status()
        names = [team.add_user(f"viewer-{number}").name for number in range(options.viewers)]
        logins = [headers_of(team.logged_in(name)) for name in names]
        season = team.api.post("/runs/1/salmon/assumptions", json={}).json()["years"][0]
        extras = {
            SLIDER: {"forecasts": False},
            "largest-quotas": {"over_seasons": True},
            "origins": {"season": season, "levels": [options.level, "complex"]},
            "forecast-figures": {"level": options.level},
        }
        for question, request in [*extras.items()] * 4:  # as opening the page does
            team.api.post(f"/runs/1/salmon/{question}", json=request).raise_for_status()
        measured = measure("No fit", team, logins, extras, options, 1)
        if not options.no_fit:
            fit = team.api.post("/runs", json={"dataset_id": 1}).json()["id"]
            wait_for(lambda: (team.run(fit)["progress"] or {}).get("stage") == "tuning", 600)
            measured += measure("During a fit", team, logins, extras, options, 2)
            during, after = team.run(fit)["status"], team.outcome(fit, 1800)
            assert (after["status"], after["attempts"]) == ("finished", 1), after
            seconds = after["record"]["seconds"]["total"]
            print(f"The fit was {during} when the viewers stopped, and took {seconds:.0f} s")
    report(record, measured)


if __name__ == "__main__":
    main()
