"""Runs JAGS for a set time, with one process for each chain."""

import os
import pty
import subprocess
import tempfile
import time
import tty
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import numpy as np

ADAPTING_SHARE = 0.1  # chains start in the posterior, so they need no burn-in beyond this
UPDATE_SECONDS = 2


class Forward(NamedTuple):
    name: str  # of its .jags file
    data: dict
    start: Callable  # JAGS's start values, from a point in Homewater's coordinates
    reported: list[str]  # under Homewater's names, and by (year, unit)
    parameters: list[str]


class Sampled(NamedTuple):
    draws: dict  # by (chain, draw, cell)
    seconds: float  # from launch to the last iteration
    iterations: int  # of the slowest chain, after adapting


class Lists(dict):
    """Columns that grow by rows, since JAGS has neither ragged arrays nor empty ones."""

    def add(self, table, **row):
        """Gives the row's number, from 1."""
        for name, value in row.items():
            self.setdefault(f"{table}.{name}", []).append(value)
        self[table] = self.count(table) + 1
        return self[table]

    def count(self, table):
        return self.get(table, 0)


def sample(forward, points, seconds, kept):
    """One chain from each point, thinned to about `kept` draws."""
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(len(points)) as pool:
        chains = [
            pool.submit(_chain, forward, point, Path(scratch) / str(n), n + 1, seconds, kept)
            for n, point in enumerate(points)
        ]
        chains = [chain.result() for chain in chains]
    # Both span their whole run, though one may have been thinned more.
    length = min(len(chain.draws[forward.reported[0]]) for chain in chains)
    draws = {
        name: np.stack([_evenly(chain.draws[name], length) for chain in chains])
        for name in chains[0].draws
    }
    return Sampled(draws, max(c.seconds for c in chains), min(c.iterations for c in chains))


def _evenly(draws, count):
    return draws[np.linspace(0, len(draws) - 1, count).round().astype(int)]


def _chain(forward, point, folder, seed, seconds, kept):
    folder.mkdir()
    (folder / "model.jags").write_text(Path(__file__).with_name(f"{forward.name}.jags").read_text())
    (folder / "data.R").write_text(_dump(forward.data))
    random = f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {seed}\n'
    (folder / "start.R").write_text(random + _dump(forward.start(point)))
    keyboard, terminal = pty.openpty()  # from a pipe, JAGS would wait for a full buffer
    tty.setraw(terminal)
    pipes = {"stdin": terminal, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    began = time.monotonic()
    with ExitStack() as stack:
        jags = stack.enter_context(subprocess.Popen(["jags"], cwd=folder, text=True, **pipes))
        stack.callback(jags.kill)
        stack.callback(os.close, terminal)
        typed = stack.enter_context(os.fdopen(keyboard, "w"))

        def do(*commands):
            """`pwd` answers once they are done."""
            print(*commands, "pwd", sep="\n", file=typed, flush=True)
            said = ""
            while str(folder) not in (line := jags.stdout.readline()):
                said += line
                if not line or "syntax error" in line:  # it has dropped the `pwd`
                    break
            if not line or "error" in said.lower() or "fail" in said.lower():
                raise RuntimeError(f"JAGS, at {commands}:\n{said}")

        do(
            "model in model.jags",
            "data in data.R",
            "compile",
            "parameters in start.R",
            "initialize",
        )
        tuning = time.monotonic()
        adapted = _until(do, "adapt", tuning + ADAPTING_SHARE * seconds)
        thinning = max(int(adapted * (1 - ADAPTING_SHARE) / ADAPTING_SHARE / kept), 1)
        names = forward.reported + forward.parameters
        do(*(f"monitor {name}, thin({thinning})" for name in names))
        iterations = _until(do, "update", tuning + seconds)
        spent = time.monotonic() - began
        do("coda *")
    return Sampled(_coda(folder), spent, iterations)


def _until(do, command, deadline):
    done, step, began = 0, 5, time.monotonic()
    while (now := time.monotonic()) < deadline:
        if done:
            step = int(done / (now - began) * min(UPDATE_SECONDS, deadline - now)) + 1
        do(f"{command} {step}, by(0)")
        done += step
    return done


def _dump(values):
    """R's dump format, which is in column order."""
    lines = []
    for name, value in values.items():
        array = np.atleast_1d(np.asarray(value, float))
        cells = ", ".join("NA" if np.isnan(x) else repr(x) for x in array.ravel("F").tolist())
        shape = ", ".join(map(str, array.shape))
        lines.append(f'"{name}" <- structure(c({cells}), .Dim = c({shape}))\n')
    return "".join(lines)


def _coda(folder):
    """By (draw, cell), with the cells in row order."""
    values, cells = np.loadtxt(folder / "CODAchain1.txt", usecols=1), {}
    for line in (folder / "CODAindex.txt").read_text().splitlines():
        node, first, last = line.split()
        name, _, place = node.rstrip("]").partition("[")
        position = tuple(int(n) for n in place.split(",") if n)
        cells.setdefault(name, {})[position] = values[int(first) - 1 : int(last)]
    return {name: np.column_stack([own[p] for p in sorted(own)]) for name, own in cells.items()}
