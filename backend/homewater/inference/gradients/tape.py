"""A record of the arithmetic from a point to a log density."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from homewater.arrays import Array
from homewater.inference.gradients.diagonals import packed
from homewater.inference.gradients.lanes import LANES, padded
from homewater.inference.gradients.native import Kernel
from homewater.inference.gradients.replay import SUM, Program, replay

PARTIAL_SUMS = 8 * LANES  # of the log density, so that its terms too are added side by side


class Terms(NamedTuple):
    """Arrays of one shape. Each cell is scale × a node + offset, so constants cost nothing."""

    node: Array
    scale: Array  # 0 in a cell that is constant
    offset: Array


class Step(NamedTuple):
    kind: int
    nodes: Array
    offsets: Array  # by input. For a function of two, all the first ones come before the second
    rows: int  # of a matrix; for a function, the length of each half of its inputs in a program
    kernel: Kernel | None


class Tape:
    def __init__(self, size: int) -> None:
        self.size = self.nodes = size
        self._steps: list[Step] = []
        self._weights: list[sparse.csr_array] = []  # of each step, by (input, node)

    def add(
        self, kind: int, count: int, inputs: Terms, rows: int = 0, kernel: Kernel | None = None
    ) -> Array:
        """That many new nodes."""
        nodes = np.arange(self.nodes, self.nodes + count)
        return self._add(Step(kind, nodes, inputs.offset, rows, kernel), inputs, None)

    def add_sums(self, count: int, terms: Terms, into: Array) -> Array:
        """New nodes, counted from 0 in `into`. They leave out the terms' offsets."""
        nodes = np.arange(self.nodes, self.nodes + count)
        return self._add(Step(SUM, nodes, np.zeros(count), 0, None), terms, into)

    def _add(self, step: Step, terms: Terms, into: Array | None) -> Array:
        cells = np.arange(len(terms.node)) if into is None else into, terms.node
        weights = sparse.csr_array((terms.scale, cells), (len(step.offsets), self.nodes))
        weights.eliminate_zeros()
        self._steps.append(step)
        self._weights.append(weights)
        self.nodes += len(step.nodes)
        return step.nodes

    def steps_to(self, nodes: Array) -> list[tuple[Step, sparse.csr_array]]:
        """Those that the nodes depend on, with their weights."""
        needed, found = np.isin(np.arange(self.nodes), nodes), []
        for step, weights in zip(self._steps[::-1], self._weights[::-1], strict=True):
            if needed[step.nodes].any():
                needed[weights.indices] = True
                found.append((step, weights))
        return found[::-1]

    def kernel(self, result: Terms) -> Kernel:
        """For one number, without the nodes that it does not depend on."""
        last = self.add_sums(1, Terms(*map(np.ravel, result)), np.zeros(1, int))
        needed = np.arange(self.nodes) < self.size
        needed[last] = True
        for step, weights in zip(self._steps[::-1], self._weights[::-1], strict=True):
            weights.resize(len(step.offsets), self.nodes)
            needed[step.nodes] |= step.kind < SUM and needed[step.nodes].any()
            needed[weights[_inputs(step, needed)].indices] = True
        *weights, total = self._without_lone_sums(needed)
        kept = [
            _trimmed(step, matrix, needed)
            for step, matrix in zip(self._steps[:-1], weights, strict=True)
            if needed[step.nodes].any()
        ]
        return Kernel(replay, self._program(kept, total, float(result.offset)))

    def _without_lone_sums(self, needed: Array) -> list[sparse.csr_array]:
        """Each step's weights. A sum that has one use is added up there, and is needed no more."""
        starts = np.cumsum([0, *(len(step.offsets) for step in self._steps)])
        row = np.full(self.nodes, -1)
        for step, start in zip(self._steps, starts, strict=False):
            if step.kind == SUM:
                row[step.nodes] = start + np.arange(len(step.nodes))
        used = np.concatenate([_inputs(step, needed) for step in self._steps])
        weights = sparse.diags_array(used * 1.0) @ sparse.vstack(self._weights, "csr")
        lone = (row >= 0) & (np.bincount(weights.indices, minlength=self.nodes) == 1)
        own = _choosing(lone, row[lone], weights.shape[0])
        while lone[weights.indices].any():
            weights = weights @ (sparse.diags_array(~lone * 1.0) + own @ weights)
        needed &= ~lone
        return [weights[start:end] for start, end in pairwise(starts)]

    def _program(
        self, kept: list[tuple[Step, Any]], total: sparse.csr_array, constant: float
    ) -> Program:
        """Each step starts on a whole number of lanes. The last adds up the total's terms."""
        steps = [step for step, _ in kept]
        offsets = [step.offsets[: len(step.offsets) * step.offsets.any()] for step in steps]
        counts = [
            (len(step.nodes), len(step.offsets) * (step.kind != SUM), len(own))
            for step, own in zip(steps, offsets, strict=True)
        ]
        lengths = np.array([(LANES + self.size, 0, 0), *counts, (PARTIAL_SUMS, 0, 0)])
        *starts, (nodes, slopes, _) = np.cumsum(padded(lengths), axis=0)
        place, all_offsets = LANES + np.arange(self.nodes), np.zeros(starts[-1][2])
        for step, own, (node, _, offset) in zip(steps, offsets, starts, strict=False):
            place[step.nodes] = node + np.arange(len(step.nodes))
            all_offsets[offset : offset + len(own)] = own
        entries = [(one.row, place[one.col], one.data) for _, one in kept]
        entries.append((place[total.indices] % PARTIAL_SUMS, place[total.indices], total.data))
        ranges = np.dstack([starts, starts + lengths[1:]]).reshape(len(starts), -1)
        return Program(
            steps=np.hstack([[*((step.kind, step.rows) for step in steps), (SUM, 0)], ranges]),
            weights=packed(entries),
            offsets=all_offsets,
            constant=constant,
            kernels=[step.kernel for step in steps if step.kernel],
            value=np.zeros(nodes + LANES),
            d_value=np.zeros(nodes + LANES),
            slope=np.zeros(slopes + LANES),
            inputs=np.zeros(lengths[:, 1].max() + LANES),
        )


def _inputs(step: Step, needed: Array) -> Array:
    """By input: whether its node is needed."""
    return np.resize(needed[step.nodes], len(step.offsets))


def _trimmed(step: Step, weights: sparse.csr_array, needed: Array) -> tuple[Step, Any]:
    """With only the nodes that are needed, and a function's inputs filled up to whole lanes."""
    nodes, inputs = step.nodes[needed[step.nodes]], np.flatnonzero(_inputs(step, needed))
    rows, real = step.rows, np.ones(len(inputs), bool)
    if step.kind > SUM:
        rows = padded(len(nodes))
        real = np.tile(np.arange(rows) < len(nodes), len(inputs) // len(nodes))
    chosen = _choosing(real, inputs, len(step.offsets))
    step = step._replace(nodes=nodes, offsets=chosen @ step.offsets, rows=rows)
    return step, (chosen @ weights).tocoo()


def _choosing(rows: Array, sources: Array, among: int) -> sparse.csr_array:
    """A matrix that puts those sources in the rows that are set, and nothing in the others."""
    cells = np.flatnonzero(rows), sources
    return sparse.csr_array((np.ones(len(sources)), cells), (len(rows), among))
