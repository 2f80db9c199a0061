"""The status of each complex's limits, and the quotas that meet the rules, for the overview."""

from homewater.charts.glance import Advised, Bars, Glance, Tone, Trend
from homewater.families.salmon.advice import headline
from homewater.families.salmon.advice.advisor import Advisor
from homewater.families.salmon.advice.status import CLASSES, Class
from homewater.inference.posterior import TOTAL

TONES: dict[Class, Tone] = {"full": "good", "at risk": "warn", "suffering": "bad"}


def glance(advisor: Advisor) -> Glance:
    found, year = headline.findings(advisor), advisor.data.years[-1]
    advice = [
        Advised(title=quota, text=f"{sentence[0].upper()}{sentence[1:]}.")
        for quota, sentence in found.by_quota.items()
    ]
    advice += [Advised(title="No quota at sea", text=found.outlook)] * bool(found.outlook)
    if not (classes := [one for own in found.by_complex.values() for one in own]):
        summary = advisor.fit.summary()
        trends = [
            Trend.of(stage.capitalize(), "fish", summary.series(stage, TOTAL), [])
            for stage in ("returns", "spawners")
        ]
        return Glance(state="No conservation limits", trends=trends, advice=advice)
    bars = Bars(
        title=f"Conservation limits, by the status of their spawners in {year}",
        classes={CLASSES[name]: tone for name, tone in TONES.items()},
        rows={name: list(map(own.count, TONES)) for name, own in found.by_complex.items()},
    )
    return Glance(
        state=f"{classes.count('full')} of {len(classes)} at full capacity",
        tone=[tone for name, tone in TONES.items() if name in classes][-1],
        bars=[bars],
        advice=advice,
    )
