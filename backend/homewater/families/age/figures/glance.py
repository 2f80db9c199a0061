"""SSB and F against their reference points, and the advised catch, for the overview."""

from homewater.charts.glance import Advised, Glance, Level, Tone, Trend
from homewater.families.age.advice import targets
from homewater.families.age.advice.advisor import Advisor
from homewater.families.age.advice.requests import DEFAULTS
from homewater.formats.rounding import grouped
from homewater.inference.posterior import TOTAL

TONES: dict[str, Tone] = {"b_trigger": "warn", "b_lim": "bad", "f_msy": "good"}


def glance(advisor: Advisor) -> Glance:
    (forecast, references), summary = advisor.basis(DEFAULTS), advisor.fitted.summary()
    points = {
        key: references.points[key] for key in TONES if key != "f_msy" or references.has_f_msy
    }

    def trend(quantity: str, title: str, unit: str, *keys: str) -> Trend:
        levels = [
            Level(name=f"{one.name} ({one.basis})", value=one.value, tone=TONES[key])
            for key, one in points.items()
            if key in keys
        ]
        return Trend.of(title, unit, summary.series(quantity, TOTAL), levels)

    ssb, f = trend("ssb", "SSB", "t", "b_trigger", "b_lim"), trend("fbar", "F", "", "f_msy")
    below = [key for key in ("b_lim", "b_trigger") if ssb.q50[-1] < points[key].value]
    overfished = "f_msy" in points and f.q50[-1] > points["f_msy"].value
    words = [f"SSB {'below' if below else 'above'} {points[(below or ['b_trigger'])[0]].name}"]
    title = f"Catch in {forecast.advice.year}, by the MSY rule"
    if references.has_f_msy:
        words.append(f"F {'above' if overfished else 'below'} {points['f_msy'].name}")
        tonnes = targets.by_msy_rule(forecast.advice, references).tonnes
        advised = Advised(title=title, text=f"{grouped(tonnes) if tonnes else 0} t", tonnes=tonnes)
    else:
        advised = Advised(title=title, text="None, until an official F_MSY is given.")
    sound: Tone = "good" if references.has_f_msy else "plain"
    return Glance(
        state=", ".join(words),
        tone="bad" if "b_lim" in below else "warn" if below or overfished else sound,
        trends=[ssb, f],
        advice=[advised],
    )
