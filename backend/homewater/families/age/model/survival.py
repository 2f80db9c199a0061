"""Numbers by (area, year, age) from their coordinates, with the survival noise.

With one area, log numbers are the coordinates, and no loop is needed. With little or no noise they
would lie on a thin, curved ridge. The coordinates are then the log numbers that there would be if
survival were linear in log F: their noise is linear in them, and the fish are projected with it.
With several areas, the data say little about any one area's fish, and the noise is the coordinate.
"""

from collections.abc import Callable, Mapping, Sequence
from types import ModuleType
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.age.config.fit import ESTIMATED
from homewater.families.age.inputs.ages_and_years import Ages
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.movement import Movement, movement_by
from homewater.inference.normals import Normals, independent, with_known_sd


def survivors(
    numbers: Tensor, survival: Tensor, ages: Ages, moves: Movement | None = None
) -> Tensor:
    """Fish at the start of the next year, with no recruits yet."""
    left = numbers * survival
    return (moves.after(left) if moves else left) @ ages.ageing


def luck_of(xp: ModuleType, noise: Tensor, sd: Tensor, centre: str) -> Tensor:
    """A factor on survival, from normal noise with that SD."""
    return xp.exp(noise + _offset(sd, centre))


def _offset(sd: Tensor, centre: str) -> Tensor:
    return -(sd**2) / 2 * float(centre == "mean")


def survival_luck(
    sd: Array | float, shape: tuple[int, ...], rng: np.random.Generator, centre: str = "mean"
) -> Array:
    return np.asarray(luck_of(np, sd * rng.normal(size=shape), sd, centre))


SURVIVAL_SD_GUESS = 0.1
LEAST_SD = 0.002  # of the coordinates' noise. Where the fish have less, they get a share of it
# Of the first year's log numbers, around a cohort back-calculation.
NARROW_SD, LEVEL_SD, AGE_SD = 2.0, 5.0, 1.0
POOLED_SD = 0.2  # among ages that are caught as one sum, which no data may ever tell apart

# From a step, the first state, series by year and a constant, to the states after each step.
Scan = Callable[[Callable[..., Tensor], Tensor, Sequence[Tensor], Tensor], Tensor]


def in_a_loop(
    step: Callable[..., Array], state: Array, series: Sequence[Array], fixed: Array
) -> Array:
    return np.stack([state := step(*values, state, fixed) for values in zip(*series, strict=True)])


def first_year_normals(stock: Stock, errors: Tensor) -> list[Normals]:
    """By age. The wide prior is wide for all ages together, and not for each."""
    count = len(stock.ages.all) - 1
    if stock.config.priors == "narrow":
        return [with_known_sd(errors, count, NARROW_SD)]
    level = errors.mean(keepdims=True)
    normals = [with_known_sd(level, 1, LEVEL_SD), with_known_sd(errors - level, count, AGE_SD)]
    for one in stock.series:
        ages = np.flatnonzero(one.weights[0, 1:])
        if not one.fleet and one.seen[0] and len(ages) > 1:
            normals.append(with_known_sd(errors[ages] - errors[ages].mean(), len(ages), POOLED_SD))
    return normals


def numbers_start(stock: Stock, guess: Array) -> dict[str, Array]:
    """For the fish above the first age, from a guess of all log numbers."""
    if len(stock.areas) == 1:
        return {"log_numbers": guess[..., 1:]}
    return {"log_first_year": guess[:, 0, 1:], "survival_noise": np.zeros_like(guess[:, 1:, 1:])}


class Linear(NamedTuple):
    """Where survival is taken to be linear. All are by (year, age), up to the year before last."""

    f: Array
    log_f: Array  # as if no year were closed
    share: Array  # of the fish of the next year and age, which is 1 below the plus group

    @classmethod
    def at(cls, numbers: Array, survival: Array, f: Array, log_f: Array, ages: Ages) -> "Linear":
        left = (numbers * survival)[0, :-1]
        together = left @ ages.ageing @ ages.ageing.T
        return cls(f[0, :-1], log_f[:-1], left / np.where(together > 0, together, left))

    def log_survivors(self, log_numbers: Tensor, log_f: Tensor, m: Tensor, ages: Ages) -> Tensor:
        left = log_numbers[:-1] - m[:-1] - self.f * (1 + log_f[:-1] - self.log_f)
        return ((left - np.log(self.share)) * self.share) @ ages.ageing


class Losses(NamedTuple):
    survival: Tensor  # by (area, year, age)
    log_f: Tensor  # by (year, age), as if no year were closed
    m: Tensor  # likewise
    movement: Tensor


class Surviving(NamedTuple):
    numbers: Tensor
    log_first_year: Tensor  # by (area, age), above the first age
    normals: Normals
    noise: Tensor  # standard normal, by (area, year, age), each from the second on


class SurvivalPrior:
    def __init__(self, stock: Stock, linear: Linear | None) -> None:
        self.stock, self.linear, self.centre = stock, linear, stock.config.survival_centre
        shape = len(stock.areas), len(stock.years) - 1, len(stock.ages.all) - 1
        self._age = np.broadcast_to(np.arange(shape[2]), shape)

    def surviving(
        self,
        xp: ModuleType,
        scan: Scan | None,
        point: Mapping[str, Tensor],
        recruits: Tensor,
        sd: Tensor,
        year: Losses,
    ) -> Surviving:
        """`recruits` is by (area, year), and `sd` by age above the first.

        With no `scan`, the coordinates stand in for the log numbers that they are close to.
        """
        ages, known = self.stock.ages, self.stock.config.survival_sd
        if len(self.stock.areas) > 1:
            noise, first = point["survival_noise"], point["log_first_year"]
            normals = independent(noise, 0 * self._age, np.ones(1))
        else:
            older = point["log_numbers"]
            first, spread = older[:, 0], sd + LEAST_SD * (known != ESTIMATED and known < LEAST_SD)
            numbers = xp.concatenate([recruits[..., None], xp.exp(older)], axis=2)
            if self.linear:
                logs = xp.concatenate([xp.log(recruits)[0, :, None], older[0]], axis=1)
                expected = self.linear.log_survivors(logs, year.log_f, year.m, ages)[None, :, 1:]
            else:
                expected = xp.log(survivors(numbers, year.survival, ages)[:, :-1, 1:])
            errors = older[:, 1:] - expected - _offset(sd, self.centre)
            noise, normals = errors / spread, independent(errors, self._age, spread)
            if not (self.linear and scan):
                return Surviving(numbers, first, normals, noise)
        assert scan
        luck = luck_of(xp, sd * noise, sd, self.centre)
        return Surviving(
            self._projected(xp, scan, recruits, first, luck, year), first, normals, noise
        )

    def _projected(
        self,
        xp: ModuleType,
        scan: Scan,
        recruits: Tensor,
        first: Tensor,
        luck: Tensor,
        year: Losses,
    ) -> Tensor:
        stock, youngest = self.stock, np.arange(len(self.stock.ages.all)) == 0

        def step(survival: Tensor, luck: Tensor, fish: Tensor, movement: Tensor) -> Tensor:
            # At the first age there are no survivors, and the luck is the recruits.
            moves = movement_by(stock, movement)
            return (survivors(fish, survival, stock.ages, moves) + youngest) * luck

        luck = xp.concatenate([recruits[:, 1:, None], luck], axis=2)
        first = xp.concatenate([recruits[:, :1], xp.exp(first)], axis=1)
        by_year = [one.swapaxes(0, 1) for one in (year.survival[:, :-1], luck)]
        later = scan(step, first, by_year, year.movement)
        return xp.concatenate([first[None], later]).swapaxes(0, 1)
