"""The stock-recruit curve of the advice, which is fitted after the assessment.

Each draw gets one curve through its own SSB and recruits, with its kind and its shape drawn by how
well they fit. Deviations are AR(1), so a forecast starts from the latest recruitment.
"""

import numpy as np

from homewater.arrays import Array
from homewater.families.age.inputs.stock import Stock
from homewater.families.age.model.recruitment import KINDS, MIXTURE, Curve
from homewater.families.age.results.limits import b_lim_of
from homewater.families.age.results.posterior_state import Draws, by_area, by_place, curve_of
from homewater.formats.problems import listed, year_spans

KNEES = 20
MOST_CORRELATION = 0.9
# A knee is uniform on the log scale between these multiples of the lowest and the highest SSB. So
# no curve rises to more than twice its recruitment at the highest SSB.
KNEE_RANGES = {"hockey-stick": (1, 1), "ricker": (1, 3), "beverton-holt": (0.05, 1)}
NAMES = {"hockey-stick": "hockey-stick", "ricker": "Ricker", "beverton-holt": "Beverton-Holt"}
RECENT_YEARS, UNLIKE_RECENT = 10, 1.5
SEED = 7  # the same draws always get the same curves


def keeps_own_curve(stock: Stock) -> bool:
    own = stock.config.stock_recruit.curves == ["assessment"] and not stock.recruits_walk
    return own or bool(stock.grounds)


def with_curves(stock: Stock, draws: Draws) -> Draws:
    """The draws, with the advice's curve in the place of any that the assessment has."""
    if keeps_own_curve(stock):
        return draws
    choice, rng = stock.config.stock_recruit, np.random.default_rng(SEED)
    kinds = [kind for kind in KINDS if kind in (choice.curves or [])] or ["hockey-stick"]
    ssb, recruits = (by_area(stock, draws, name) for name in ("ssb", "recruits"))
    ssb = ssb[..., stock.parent_row]
    logs, used = np.log(recruits), stock.recruit_rows
    years, correlated = len(stock.years[used]), choice.autocorrelation is not False
    lowest, highest, mean = (one(ssb[..., used], axis=2) for one in (np.min, np.max, np.mean))
    at_b_lim = b_lim_of(stock, draws).value * mean / mean.sum(axis=0)

    def knee_of(kind: str, place: Array | float) -> Array:
        if kind == "hockey-stick" and choice.breakpoint == "b_lim":
            return np.asarray(at_b_lim)
        low, high = lowest * KNEE_RANGES[kind][0], highest * KNEE_RANGES[kind][1]
        return np.asarray(low * (high / low) ** place)

    def errors_of(curve: Curve) -> Array:
        return np.asarray(logs - np.log(np.maximum(curve.recruits(np, ssb), 1e-300)))

    # As in EqSim, the kind is the one that best fits a resample of the year classes.
    weights = rng.multinomial(years, np.full(years, 1 / years), lowest.shape) / years
    misfit, resampled = np.empty((2, len(kinds), KNEES, *lowest.shape))
    for n, cell in np.ndindex(len(kinds), KNEES):
        knee = knee_of(kinds[n], (cell + 0.5) / KNEES)
        errors = errors_of(Curve(kinds[n], 1, knee[..., None]))[..., used]
        misfit[n, cell] = _fitted(errors, correlated)[2]
        resampled[n, cell] = (weights * errors**2).sum(axis=2) - (weights * errors).sum(axis=2) ** 2
    picked = resampled.min(axis=1).argmin(axis=0)
    chances = -(years - 1) / 2 * np.log(np.choose(picked, misfit))
    cells = (chances + rng.gumbel(size=chances.shape)).argmax(axis=0)
    place = (cells + rng.random(cells.shape)) / KNEES
    knee = np.choose(picked, [knee_of(kind, place) for kind in kinds])
    which = np.array([KINDS.index(kind) for kind in kinds])[picked]
    errors = errors_of(Curve(MIXTURE, 1, knee[..., None], which[..., None]))
    variance, rho, _ = (one.mean(axis=0) for one in _fitted(errors[..., used], correlated))
    level_sd = np.sqrt(variance * np.minimum((1 + rho) / (1 - rho) / years, 1))
    level = rng.normal(errors[..., used].mean(axis=2), level_sd)
    return {
        **draws,
        "recruitment_kind": which.T,
        "recruitment_ceiling": np.exp(level).T,
        "recruitment_knee": knee.T,
        "recruitment_sd": np.sqrt(variance),
        "recruitment_correlation": rho,
        "last_deviation": (errors[..., -1] - level).T,
    }


def _fitted(errors: Array, correlated: bool) -> tuple[Array, Array, Array]:
    """Their variance, their autocorrelation, and the squares that it leaves."""
    centred = errors - errors.mean(axis=-1, keepdims=True)
    squares = np.maximum((centred**2).sum(axis=-1), 1e-12)
    lagged = (centred[..., 1:] * centred[..., :-1]).sum(axis=-1)
    rho = (lagged / squares).clip(-MOST_CORRELATION, MOST_CORRELATION) * correlated
    return squares / (errors.shape[-1] - 1), rho, squares * (1 + rho**2) - 2 * rho * lagged


def restraint(stock: Stock, curved: Draws, year: Array | int) -> Array:
    """A factor on the recruits of a year after the fit, which fades as the forecast goes on.

    A stock that is just recovering has yet to show that its old recruitment will come back.
    """
    if keeps_own_curve(stock) or stock.config.stock_recruit.start_near_recent is False:
        return np.ones_like(year, float)
    parents = by_area(stock, curved, "ssb")[..., -max(stock.ages.first, 1)]
    deviation = curved["recruitment_correlation"] * by_place(curved, "last_deviation")
    promised = curve_of(stock, curved).recruits(np, parents) * np.exp(deviation)
    recent = np.exp(
        np.log(curved["recruits"][:, : len(stock.catch_years)][:, -RECENT_YEARS:]).mean()
    )
    first = min(1.0, float(UNLIKE_RECENT * recent / np.median(promised.sum(axis=0))))
    return np.asarray(first ** np.maximum(0, 1 - (year - stock.years[-1] - 1) / RECENT_YEARS))


def curve_shares(stock: Stock, curved: Draws) -> dict[str, float]:
    """Of the draws, by kind."""
    curve = curve_of(stock, curved)
    if curve.which is None:
        return {curve.kind: 1.0}
    shares = {kind: float(np.mean(curve.which == n)) for n, kind in enumerate(KINDS)}
    return {kind: share for kind, share in shares.items() if share}


def curve_in_words(stock: Stock, curved: Draws) -> str:
    """As it would follow "recruits come from"."""
    if stock.grounds:
        return "larval drift and the nurseries"
    if keeps_own_curve(stock):
        kind = stock.config.recruitment
        return f"the assessment's {NAMES.get(kind, kind)} curve"
    shares = curve_shares(stock, curved)
    mixed = listed(f"{NAMES[kind]} ({share:.0%})" for kind, share in shares.items())
    words = f"a mixture of {mixed}" if len(shares) > 1 else f"a {NAMES[next(iter(shares))]} curve"
    classes = [year - stock.ages.first for year in stock.years[stock.recruit_rows]]
    fixed = ", with the breakpoint at B_lim" * (stock.config.stock_recruit.breakpoint == "b_lim")
    return f"{words} through the year classes of {year_spans(classes)}{fixed}"
