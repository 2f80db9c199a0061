"""The model that a model.cfg describes, in SAM's own terms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from homewater.formats.lowestoft.lines import OLDEST_AGE
from homewater.formats.lowestoft.sam_settings import NOT_GIVEN, SamSettings, number_in

REQUIRED = ("minAge", "maxAge", "keyLogFsta", "keyLogFpar", "keyVarObs")

Keys = Mapping[int, int]  # by age; ages with one key share a parameter
Value = TypeVar("Value")


@dataclass(frozen=True)
class SamFleet:
    """A row of the matrices. SAM's fleets have an order, but no names."""

    number: int  # from 1
    f: Keys
    f_sd: Keys
    q: Keys
    sd: Keys
    correlation: Keys  # of an age with the next
    structure: str  # ID, AR or US
    plus_group: bool
    treatment: int  # what a pooled index follows
    fixed_variance: bool
    outlier_share: float

    @property
    def ages(self) -> set[int]:
        """Those that it surely has, since a spare key for an SD does no harm in SAM."""
        return set(self.sd.keys() & self.q.keys() or self.sd)


@dataclass(frozen=True)
class SamModel:
    file: str
    ages: range
    fleets: Sequence[SamFleet]
    survival_sd: Keys
    f_correlation: int
    recruitment: int
    recruitment_lags: int
    centres: Sequence[int]  # of the noise in recruitment and in survival
    fbar: Sequence[int]
    settings: SamSettings

    @property
    def catches(self) -> list[SamFleet]:
        return [fleet for fleet in self.fleets if fleet.f]

    @property
    def catch(self) -> SamFleet:
        """The one that stands for their sum."""
        return max(self.catches, key=lambda fleet: len(fleet.f))

    @property
    def indices(self) -> list[SamFleet]:
        return [one for one in self.fleets if not one.f and (one.sd or one.treatment >= 0)]

    def same_as(self, other: "SamModel") -> bool:
        return replace(other, file=self.file, settings=self.settings) == self


def sam_model(settings: SamSettings) -> SamModel:
    """A setting that an older SAM did not write has the default that SAM gives it."""
    for name in REQUIRED:
        if name not in settings:
            raise settings.fault(name, "is missing")
    (first,), (last,) = settings.vector("minAge", 1), settings.vector("maxAge", 1)
    if not 0 <= first < last <= OLDEST_AGE:
        raise settings.fault("maxAge", f"must be above $minAge, and both within 0 to {OLDEST_AGE}")
    ages = range(first, last + 1)
    fbar = settings.vector("fbarRange", 2)
    if fbar and not first <= fbar[0] <= fbar[1] <= last:
        raise settings.fault("fbarRange", f"must be two ages from {first} to {last}, young first")
    fleets = _fleets(settings, ages)
    if not (catches := sum(bool(fleet.f) for fleet in fleets)):
        raise settings.fault("keyLogFsta", "gives no fleet an F")
    survival = settings.vector("keyVarLogN", len(ages)) or [int(age > first) for age in ages]
    centres = settings.vector("logNMeanAssumption", 1, 2) or settings.vector("logNMeanCorrection")
    return SamModel(
        file=settings.file,
        ages=ages,
        fleets=fleets,
        survival_sd=_keys(ages, survival),
        f_correlation=(settings.vector("corFlag", 1, catches, len(fleets)) or [2])[0],
        recruitment=(settings.vector("stockRecruitmentModelCode", 1) or [0])[0],
        recruitment_lags=(settings.vector("recruitmentAutocorrelation", 1) or [0])[0],
        centres=centres or [0],
        fbar=fbar,
        settings=settings,
    )


def _fleets(settings: SamSettings, ages: range) -> list[SamFleet]:
    count = len(settings.matrix("keyLogFsta", len(ages)))

    def keys(name: str, over: range = ages) -> list[Keys]:
        rows = settings.matrix(name, len(over), count) or [[]] * count
        return [_keys(over, row) for row in rows]

    def each(values: list[Value], default: Value) -> list[Value]:
        return values if len(values) == count else (values or [default]) * count

    f, f_sd, q, sd = map(keys, ["keyLogFsta", "keyVarF", "keyLogFpar", "keyVarObs"])
    correlation = keys("keyCorObs", ages[:-1])
    structure = each(settings.words("obsCorStruct", ["ID", "AR", "US"], 1, count), "ID")
    # Older releases give one flag, which is that of the catch.
    plus = (settings.vector("maxAgePlusGroup", 1, count) or [1]) + [0] * count
    treatment = each(settings.vector("keyBiomassTreat", 1, count), NOT_GIVEN)
    fixed = each(settings.vector("fixVarToWeight", 1, count), 0)
    outliers = each(_shares(settings, "fracMixObs", count), 0.0)
    return [
        SamFleet(
            number=at + 1,
            f=f[at],
            f_sd=f_sd[at] or dict.fromkeys(f[at], 0),
            q=q[at],
            sd=sd[at],
            correlation=correlation[at] if structure[at] == "AR" else {},
            structure=structure[at],
            plus_group=plus[at] == 1,
            treatment=treatment[at],
            fixed_variance=fixed[at] == 1,
            outlier_share=outliers[at],
        )
        for at in range(count)
    ]


def _shares(settings: SamSettings, name: str, fleets: int) -> list[float]:
    shares = [0.0 if cell == "NA" else number_in(cell) for cell in settings.cells(name)]
    if len(shares) not in (0, 1, fleets) or not all(0 <= share <= 1 for share in shares):
        raise settings.fault(name, f"must have a share from 0 to 1 for each of the {fleets} fleets")
    return shares


def _keys(ages: range, row: Sequence[int]) -> Keys:
    return {age: key for age, key in zip(ages, row, strict=False) if key >= 0}
