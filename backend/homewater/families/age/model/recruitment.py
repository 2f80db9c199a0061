"""Recruits from spawners: each area's curve, the deviations from it, and their priors."""

from collections.abc import Iterator, Mapping
from types import ModuleType
from typing import NamedTuple

import numpy as np

from homewater.arrays import Array, Tensor
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.mortality import fates, per_recruit
from homewater.families.distributions import normal

KINDS, MIXTURE = ("hockey-stick", "ricker", "beverton-holt"), "mixture"


class Curve(NamedTuple):
    """The median recruitment. Near zero SSB its slope is ceiling / knee."""

    kind: str
    ceiling: Tensor  # thousands
    knee: Tensor  # tonnes: the SSB of half the ceiling, of the breakpoint, or of Ricker's peak
    which: Array | None = None  # in a mixture, each knee's position in KINDS

    def recruits(self, xp: ModuleType, ssb: Tensor) -> Tensor:
        if self.which is not None:
            return np.choose(self.which, [one.recruits(np, ssb) for one in self._each_kind()])
        if self.kind == "beverton-holt":
            return self.ceiling * ssb / (self.knee + ssb)
        if self.kind == "hockey-stick":
            return self.ceiling * xp.minimum(ssb / self.knee, 1)
        if self.kind == "ricker":
            return self.ceiling * ssb / self.knee * xp.exp(-ssb / self.knee)
        return self.ceiling * xp.ones_like(ssb)

    def equilibrium(self, ssb_per_recruit: Array) -> Array:
        """The recruitment that replaces itself; 0 when none does."""
        if self.which is not None:
            each = [one.equilibrium(ssb_per_recruit) for one in self._each_kind()]
            return np.asarray(np.choose(self.which, each))
        if self.kind == "constant":
            return np.asarray(self.ceiling * np.ones_like(ssb_per_recruit))
        if self.kind == "ricker":
            growth = np.maximum(self.ceiling * ssb_per_recruit / self.knee, 1)
            return np.asarray(self.knee / ssb_per_recruit * np.log(growth))
        spare = self.ceiling - self.knee / ssb_per_recruit
        return np.where(spare > 0, spare if self.kind == "beverton-holt" else self.ceiling, 0)

    def _each_kind(self) -> list["Curve"]:
        return [Curve(kind, self.ceiling, self.knee) for kind in KINDS]


TYPICAL_RECRUITMENT_SD, COMPENSATION_SD = 2.0, 1.0
STEEPNESS = 0.8
RICKER_PEAK_SD = 1.5  # of the log of its SSB, around the typical SSB


class CurvePrior:
    def __init__(self, stock: Stock, guess: Array) -> None:
        """`guess` is of log numbers, by (area, year, age)."""
        self.config, self._log_recruits = stock.config, guess[..., 0]
        self._log_typical = self._log_recruits.mean(axis=1)
        ssb = (np.exp(guess) * fates(np, np.zeros(1), stock.biology).spawning_weight).sum(axis=2)
        self.guessed_ssb = ssb
        self._typical_ssb = np.exp(np.log(ssb).mean(axis=1, keepdims=True))
        unfished = fates(np, np.zeros(1), stock.biology.map(lambda values: values.mean(axis=0)))
        self._unfished_ssb_per_recruit = (
            per_recruit(unfished.survival, stock.ages) @ unfished.spawning_weight
        )

    def start(self) -> dict[str, Array]:
        point, kind = {"log_recruits": self._log_recruits}, self.config.recruitment
        if kind != "random-walk":
            point["log_typical_recruitment"] = self._log_typical
        if kind not in ("constant", "random-walk"):
            point["knee"] = np.full_like(self._log_typical, 0.0 if kind == "ricker" else -1.0)
        return point

    def recruits(self, xp: ModuleType, point: Mapping[str, Tensor]) -> Tensor:
        """By (area, year)."""
        return xp.exp(point["log_recruits"])

    def curve(
        self, xp: ModuleType, point: Mapping[str, Tensor], ssb: Tensor
    ) -> tuple[Curve, Tensor]:
        """Its level is a coordinate where the data are, and not at an SSB that was never seen."""
        kind, log_typical = self.config.recruitment, point["log_typical_recruitment"]
        typical = xp.exp(log_typical)[:, None]
        prior = normal(log_typical, self._log_typical, TYPICAL_RECRUITMENT_SD)
        if kind == "constant":
            return Curve(kind, typical, 0 * typical), prior
        if kind == "hockey-stick":
            # Log-uniform between the lowest and the highest SSB.
            place = 1 / (1 + xp.exp(-point["knee"][:, None]))
            low, high = ssb.min(axis=1, keepdims=True), ssb.max(axis=1, keepdims=True)
            knee = low * (high / low) ** place
            ceiling = typical * (1 + knee / self._typical_ssb / 2)
            return Curve(kind, ceiling, knee), prior + xp.log(place * (1 - place)).sum()
        relative = xp.exp(point["knee"][:, None])
        if kind == "ricker":
            ceiling = typical * relative * xp.exp(1 / relative)
            curve = Curve(kind, ceiling, relative * self._typical_ssb)
            return curve, prior + normal(point["knee"], 0, RICKER_PEAK_SD)
        curve = Curve(kind, typical * (1 + relative), relative * self._typical_ssb)
        steepness = self.config.steepness or STEEPNESS
        log_compensation = xp.log(self.compensation(curve))
        prior += normal(log_compensation, np.log(4 * steepness / (1 - steepness)), COMPENSATION_SD)
        return curve, prior - xp.log1p(relative).sum()  # the Jacobian of log compensation

    def compensation(self, curve: Curve) -> Tensor:
        """Recruits per spawner at low SSB, over those of the unfished stock."""
        return curve.ceiling / curve.knee * self._unfished_ssb_per_recruit


def recruitment_deviations(
    last: Array, sd: Array, correlation: Array, rng: np.random.Generator
) -> Iterator[Array]:
    """On the log scale, for the years after `last`: AR(1), with `sd` as its long-run SD."""
    while True:
        last = correlation * last + sd * np.sqrt(1 - correlation**2) * rng.normal(size=last.shape)
        yield last
