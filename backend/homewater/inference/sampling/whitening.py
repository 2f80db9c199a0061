"""Coordinates in which a model's states are nearly standard normal, whatever its SDs are.

With the SDs and the other parameters fixed, the errors are normal and nearly linear in the states.
So the states are nearly normal too, and their precision is a band, since each year is tied to its
neighbours alone. The sampler moves in the parameters and in standard normal values, and each step
factorises the band to turn those into states. An SD then carries its errors with it as it moves,
where it would otherwise have to wait for hundreds of them.

Only the change of coordinates is approximate. Its Jacobian is exact, so the posterior is the same.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from homewater.arrays import Array, Tensor
from homewater.inference.gradients.flat import flatten, unflatten
from homewater.inference.gradients.jacobian import linearised
from homewater.inference.gradients.lanes import LANES, padded
from homewater.inference.gradients.loops import add, compiled, dot
from homewater.inference.gradients.native import Kernel, call
from homewater.inference.gradients.traced import Traced
from homewater.inference.normals import relative_pull
from homewater.inference.posterior import States
from homewater.inference.sampling import bands


class Whitening(NamedTuple):
    """A point holds the parameters' coordinates, and then the states'."""

    centre: Array  # in the model's coordinates
    parameters: Array  # their places there
    states: Array
    spread: Array  # row by row: how each of the first coordinates moves the parameters
    width: int
    # The band, and after it the pull on the states, are sums of terms. A term is the product of
    # three `inputs`, which are the parameters' moves, a 1, and the errors' factors.
    terms: Array
    bounds: Array  # by term, and one more: its first entry
    cells: Array  # by entry: where it adds to `system`, and where its slope is in `slopes`
    values: Array
    kernels: list[Kernel] | Array  # the model's density, and the factors' weighted sum
    # Room to work in.
    in_model: Array
    inputs: Array
    d_inputs: Array
    system: Array
    inverse: Array
    slopes: Array
    short: Array
    asked: Array
    answer: Array


class Errors:
    """A model's normal errors, recorded once so that they can be made linear at any point."""

    def __init__(self, states: States) -> None:
        order = flatten(states.order)
        self.parameters = np.flatnonzero(order < 0)
        self.states = np.argsort(order, kind="stable")[len(self.parameters) :]
        point = Traced.point(len(order))
        normals = states.normals(unflatten(point, states.order))
        self._errors: Tensor = np.concatenate([point[:0], *(one.errors for one in normals)])
        self._outliers = np.concatenate([one.outliers + 0.0 * one.kind for one in normals])

        # Each whitened error is a sum of parts, and a part is one factor times one error.
        rows, errors, inputs = [], [], []
        first, factor = 0, len(self.parameters) + 1
        for one in normals:
            own = np.arange(len(one.kind))
            for table, place in zip(one.factors, [own, *one.before], strict=True):
                real = np.ones(len(own), bool) if place is own else place != own
                rows.append(first + own[real])
                errors.append(first + place[real])
                inputs.append(factor + one.kind[real])
                factor += len(table)
            first += len(own)
        row, error, source = map(np.concatenate, (rows, errors, inputs))
        self._own_factor = source[row == error]
        left, right = _pairs(row, row, first)
        self._left, self._right = error[left], error[right]
        self._factors = np.sort([source[left], source[right]], axis=0)
        self._inputs, self._sum = factor, self._weighted_sum(states, factor)

    def _weighted_sum(self, states: States, inputs: int) -> Kernel:
        """Its slopes in the weights are the factors, so one kernel serves both ways."""
        count, size = len(self.parameters), len(self.parameters) + len(self.states)
        given = Traced.point(inputs)
        place = np.full(size, count)
        place[self.parameters] = np.arange(count)
        point = np.concatenate([given[:count], np.zeros(1)])[place]
        with np.errstate(all="ignore"):  # the errors at states of 0 are not used
            normals = states.normals(unflatten(point, states.order))
        factors = np.concatenate([np.ones(1), *(f for one in normals for f in one.factors)])
        return given.tape.kernel((factors * given[count:]).sum().terms)

    def whitening(self, density: Kernel, centre: Array) -> Whitening:
        count, size = len(self.parameters), len(self.states)
        errors, slopes = linearised(self._errors, centre)
        factors = self._sum(np.pad(centre[self.parameters], (0, self._inputs - count)))[1]
        # An outlier holds its states less. Twice its square takes in those that are so at times.
        squares = 2 * (errors * factors[self._own_factor]) ** 2
        weights = np.sqrt(relative_pull(squares, self._outliers))
        errors, slopes = weights * errors, sparse.diags_array(weights) @ slopes
        of_states = sparse.coo_array(slopes[:, self.states])
        of_all = sparse.hstack([slopes[:, self.parameters], errors[:, None], of_states], "coo")
        pair, left = _pairs(self._left, of_states.row, len(errors))
        at, right = _pairs(self._right[pair], of_all.row, len(errors))
        pair, column, row = pair[at], of_states.col[left[at]], of_all.col[right] - count - 1
        values = of_states.data[left[at]] * of_all.data[right]
        pulls = row < 0
        kept = (values != 0) & (pulls | (row >= column))
        pair, column, row, values, pulls = (a[kept] for a in (pair, column, row, values, pulls))

        width = padded(int((row - column).max()) + 1)
        pull = bands.place_in_band(size, width)
        cell = np.where(pulls, pull + column, bands.place_in_band(column, width) + row - column)
        shape = (self._inputs,) * 3
        third = np.where(pulls, row + count + 1, count)
        codes = np.ravel_multi_index([*self._factors[:, pair], third], shape)
        codes, term = np.unique(codes, return_inverse=True)
        terms = np.column_stack(np.unravel_index(codes, shape))
        length = size + width + LANES
        matrix = sparse.csr_array(
            (np.where(pulls, -values, values), (term, cell)), (len(terms), pull + length)
        )

        # What the errors leave out, such as a prior, still pulls: a constant term makes up for it.
        lacking = -(factors[terms].prod(axis=1) * (terms[:, 2] == count) @ matrix)
        lacking[:pull] = 0
        lacking[pull : pull + size] += density(centre)[1][self.states]
        matrix = sparse.vstack([matrix, sparse.csr_array(lacking[None])], "csr")

        column, down = np.divmod(matrix.indices - bands.place_in_band(0, width), width + LANES)
        after_slopes = bands.place_in_slopes(size + width, width)
        slope = np.where(
            matrix.indices < pull,
            bands.place_in_slopes(column, width) + down,
            after_slopes + length + matrix.indices - pull,
        )
        halved = (matrix.indices < pull) & (down == 0)
        return Whitening(
            centre=centre,
            parameters=self.parameters.astype(np.uint32),
            states=self.states.astype(np.uint32),
            spread=np.eye(count),
            width=width,
            terms=np.vstack([terms, [count] * 3]).astype(np.uint32),
            bounds=matrix.indptr.astype(np.uint32),
            cells=np.column_stack([matrix.indices, slope]).astype(np.uint32),
            values=np.column_stack([matrix.data, matrix.data / (1 + halved)]),
            kernels=[density, self._sum],
            in_model=np.zeros(len(centre)),
            inputs=np.zeros(self._inputs),
            d_inputs=np.zeros(self._inputs),
            system=np.zeros(pull + length),
            inverse=np.zeros(size),
            slopes=np.zeros(after_slopes + 2 * length),
            short=np.zeros(2 * length),
            asked=np.zeros(self._inputs),
            answer=np.zeros(max(self._inputs, len(centre))),
        )


def _pairs(first: Array, second: Array, keys: int) -> tuple[Array, Array]:
    """The places of every two equal keys, one from each array."""
    places = sparse.csr_array(
        (np.ones(len(second)), (second, np.arange(len(second)))), (keys, len(second))
    )
    found = places[first].tocoo()
    return found.row, found.col


def whitened(whitening: Whitening) -> Kernel:
    return Kernel(_whitened, whitening)


@compiled
def _whitened(point: Array, gradient: Array, own: Whitening) -> float:
    centre, parameters, states, spread, width, terms, bounds, cells, values, kernels = own[:10]
    in_model, inputs, d_inputs, system, inverse, slopes, short, asked, answer = own[10:]
    count, size, length = len(parameters), len(states), len(short) // 2
    pull, long = system[-length:], slopes[-2 * length :]

    for n in range(count):
        d_inputs[n] = 0.0
    for n in range(count):
        add(d_inputs[:count], spread[n], point[n])
    for n in range(count):
        in_model[parameters[n]] = asked[n] = centre[parameters[n]] + d_inputs[n]
    for n in range(count, len(asked)):
        asked[n] = 0.0
    call(kernels, 1, asked, inputs)  # type: ignore[arg-type]
    for n in range(count):
        inputs[n] = d_inputs[n]
    for n in range(len(system)):
        system[n] = 0.0
    for term in range(len(terms)):
        product = inputs[terms[term, 0]] * inputs[terms[term, 1]] * inputs[terms[term, 2]]
        for n in range(np.uint64(bounds[term]), np.uint64(bounds[term + 1])):
            system[cells[n, 0]] += product * values[n, 0]

    log_determinant = bands.factorise(system, inverse, width)
    if not abs(log_determinant) < np.inf:  # and a NaN must not stay in the spare cells
        return np.nan
    bands.solve(system, inverse, width, pull)
    for n in range(size):
        short[length + n], long[n] = pull[n], pull[n] + point[count + n]
    bands.solve_transposed(system, inverse, width, long[:length])
    for n in range(size):
        in_model[states[n]] = centre[states[n]] + long[n]
    value = call(kernels, 0, in_model, answer[: len(centre)])  # type: ignore[arg-type]
    if not abs(value + dot(answer[: len(centre)], answer)) < np.inf:
        return np.nan

    for n in range(size):
        short[n] = answer[states[n]]
    bands.solve(system, inverse, width, short[:length])
    for n in range(size):
        gradient[count + n] = long[length + n] = short[n]
    bands.solve_transposed(system, inverse, width, long[length:])
    bands.slopes_through(system, inverse, width, long, short, slopes)
    for n in range(len(d_inputs)):
        d_inputs[n] = answer[parameters[n]] if n < count else 0.0
    for term in range(len(terms)):
        slope, first, second, third = 0.0, terms[term, 0], terms[term, 1], terms[term, 2]
        for n in range(np.uint64(bounds[term]), np.uint64(bounds[term + 1])):
            slope += slopes[cells[n, 1]] * values[n, 1]
        d_inputs[first] += slope * inputs[second] * inputs[third]
        d_inputs[second] += slope * inputs[first] * inputs[third]
        d_inputs[third] += slope * inputs[first] * inputs[second]
    for n in range(count, len(asked)):
        asked[n] = d_inputs[n]
    call(kernels, 1, asked, answer)  # type: ignore[arg-type]
    add(d_inputs[:count], answer, 1.0)
    for n in range(count):
        gradient[n] = dot(spread[n], d_inputs)
    return value - log_determinant
