"""What the reference points assume, and when to doubt them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from homewater.families.age.results.curve_after import curve_in_words, keeps_own_curve
from homewater.families.age.results.long_run import HIGHEST_F, KEPT_YEARS
from homewater.formats.problems import year_spans
from homewater.formats.rounding import grouped, ratio

if TYPE_CHECKING:
    from homewater.families.age.advice.reference import References

FAR_BEYOND, FEW_CLASSES = 2, 15


def method(references: "References") -> list[str]:
    stock, config = references.stock, references.stock.config
    sd, rho = config.long_run.advice_error
    return [
        f"The long run is {KEPT_YEARS} settled years of each of {len(references.curved['ssb']):,} "
        f"draws, with the biology and selectivity of "
        f"{year_spans(stock.catch_years[-config.msy_years :])}"
        + ", and fishing spread over the areas as in those years" * (len(stock.areas) > 1)
        + ".",
        f"Recruits come from {curve_in_words(stock, references.curved)}.",
        f"The advice error in F has an SD of {sd:g} and an autocorrelation of {rho:g}."
        + f" The error in SSB has an SD of {config.long_run.ssb_sd}." * bool(config.long_run.ssb_sd)
        + " Survival has no noise." * (config.long_run.survival is False),
    ]


def curve_cautions(references: "References") -> Iterator[str]:
    stock, official = references.stock, references.official
    if not references.clear_maximum and official.f_msy is None:
        yield (
            f"The yield curve has no clear maximum: in {references.flat_share:.0%} of the draws, "
            f"yield at F = {HIGHEST_F:g} is within 5% of MSY. "
            + (
                "F_MSY is poorly known."
                if references.has_f_msy
                else "Enter an official F_MSY to use the MSY rule."
            )
        )
    times = references["ssb_msy"] / references.highest_ssb
    if times > FAR_BEYOND and official.ssb_msy is None:
        yield (
            f"SSB_MSY is {ratio(times)} times the highest SSB in the assessment. It and MSY are "
            "extrapolations, which assume that growth, survival and the stock-recruit curve hold "
            "in a far larger stock."
        )
    classes = len(stock.years[stock.recruit_rows])
    if classes < FEW_CLASSES and not keeps_own_curve(stock) and official.f_msy is None:
        yield f"The stock-recruit curve rests on only {classes} year classes."


def limit_cautions(references: "References") -> Iterator[str]:
    points, f_p05 = references.points, references["f_p05"]
    if f_p05 == 0:
        yield (
            "No F is precautionary: even with no fishing, the long-run chance of SSB below B_lim "
            "is above 5%. Check B_lim and the stock-recruit curve."
            + " Enter an official F_MSY to use the MSY rule."
            * (not references.has_f_msy)
        )
    for key in ("f_msy", "f_pa"):
        if key in points and 0 < 1.01 * f_p05 < references[key]:
            yield (
                f"{points[key].name} is above the F_p05 of {ratio(f_p05)}, so its long-run risk "
                "to B_lim is above 5%."
            )
    if references["b_lim"] > 0.99 * references.highest_ssb:
        yield (
            f"B_lim is at or above the highest SSB in the assessment, "
            f"{grouped(references.highest_ssb)} t, so every risk rests on an extrapolation."
        )
    elif references["b_trigger"] > references.highest_ssb and not references.official.b_trigger:
        yield "B_trigger is above the highest SSB in the assessment, so the MSY rule always cuts F."
    if references.stored:
        yield (
            "This run keeps the F_MSY and F_pa of an earlier release, which had no advice error "
            "and no cap by F_p05. Fit it again, or choose stock-recruit curves, to replace them."
        )
    if provisional := [one.name for one in points.values() if one.basis == "provisional"]:
        yield (
            f"Provisional, from a rule of thumb: {', '.join(provisional)}. Enter official values "
            "where there are any."
        )
    if "f_lim" not in points:
        yield f"There is no F_lim: no F from 0 to {HIGHEST_F:g} holds SSB at B_lim in the long run."
