"""The values of a recorded array at a point, and its sparse matrix of slopes there."""

import numpy as np
from scipy import sparse

from homewater.arrays import Array
from homewater.inference.gradients.functions import FUNCTIONS
from homewater.inference.gradients.replay import SUM
from homewater.inference.gradients.traced import Traced

NUDGE = 1e-6


def linearised(array: Traced, point: Array) -> tuple[Array, sparse.csr_array]:
    """For a flat array that was made by sums and functions alone."""
    tape, (node, scale, offset) = array.tape, array.terms
    value = np.concatenate([point, np.zeros(tape.nodes - tape.size)])
    rows, columns, slopes = [node[:0]], [node[:0]], [scale[:0]]  # there may be no steps
    for step, weights in tape.steps_to(node[scale != 0]):
        count, entries = len(step.nodes), weights.tocoo()
        inputs = weights @ value[: weights.shape[1]] + step.offsets
        if step.kind == SUM:
            value[step.nodes], slope = inputs, np.ones(count)
        else:
            value[step.nodes], slope = _applied(step.kind, inputs.reshape(-1, count))
        rows.append(step.nodes[entries.row % count])
        columns.append(entries.col)
        slopes.append(entries.data * slope[entries.row])
    cells = np.concatenate(rows), np.concatenate(columns)
    one_step = sparse.csr_array((np.concatenate(slopes), cells), (tape.nodes, tape.nodes))
    reached = sparse.csr_array((scale, (np.arange(len(node)), node)), (len(node), tape.nodes))
    total = reached[:, : tape.size]
    while reached.nnz:
        reached = reached @ one_step
        total = total + reached[:, : tape.size]
    return scale * value[node] + offset, total


def _applied(kind: int, inputs: Array) -> tuple[Array, Array]:
    """The slopes come from differences, and so are good to about nine figures."""
    if kind < 0:
        raise TypeError("A step on whole matrices has no sparse slopes.")
    function, slopes = list(FUNCTIONS)[kind], []
    for own, chosen in zip(inputs, np.eye(len(inputs))[..., None], strict=True):
        nudge = NUDGE * np.where(own, np.abs(own), 1)
        change = function(*inputs + chosen * nudge) - function(*inputs - chosen * nudge)
        slopes.append(change / (2 * nudge))
    return function(*inputs), np.concatenate(slopes)
