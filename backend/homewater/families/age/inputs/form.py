"""The form of a fit: its sections, and the age groups with their defaults filled in."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from homewater.families.age.config.fit import ESTIMATED, AgeConfig
from homewater.families.age.config.fleets import ErrorSettings, FleetSettings
from homewater.families.age.config.groups import ages_as_text, by_age
from homewater.families.age.inputs.data import AgeData, Fleet
from homewater.families.age.inputs.errors import same_sd_from
from homewater.families.age.inputs.fitted_series import CATCH, chosen_fleets
from homewater.families.age.inputs.sharing import members_of
from homewater.families.age.inputs.stock import stock_of
from homewater.families.form import AgeGroup, Form, GroupRow
from homewater.formats.problems import Findings, InputError


def group_rows(data: AgeData, config: AgeConfig) -> list[GroupRow]:
    ages, caught = _ages(data, config)
    process = partial(_row, config, [])
    logistic = "Selectivity is logistic" if config.selectivity == "logistic" else None
    separable = "Fishing is separable" if config.fishing == "separable" else None
    known = None if config.survival_sd == ESTIMATED else "The SD of survival is given"
    tied = config.same_f_from
    same_f = _tied_from(caught, caught.stop - 2 if tied is None else tied)
    rows = [
        process("f_groups", "Fishing", "F", caught, same_f, logistic, tied),
        process("f_sd_groups", "Fishing", "SD", caught, _but_youngest(caught), separable),
        process("survival_sd_groups", "Survival", "SD", ages, _but_youngest(ages), known),
        *_error_rows(config, config.catch, ["catch"], CATCH, caught, None),
    ]
    used = {fleet.name for fleet, _ in chosen_fleets(list(data.fleets), config.fleets, Findings())}
    spellings = {name.casefold(): name for name in config.fleets}
    for name in dict.fromkeys(fleet.name for fleet in data.fleets):
        key, unused = spellings.get(name.casefold(), name), None if name in used else "Not fitted"
        settings, path = config.fleets.get(key, FleetSettings()), ["fleets", key]
        own = _index_ages([one for one in data.fleets if one.name == name], settings, ages)
        absolute = unused or ("The catchability is given" if settings.catchability else None)
        tied = settings.same_q_from
        same_q = _tied_from(own, tied)
        rows += [
            _row(settings, path, "q_groups", name, "Catchability", own, same_q, absolute, tied),
            *_error_rows(config, settings, path, name, own, unused),
        ]
    return [row for row in rows if row.ages or row.value]


def _ages(data: AgeData, config: AgeConfig) -> tuple[range, range]:
    """Of the model and of its catch. Settings that cannot be fitted yet must stay editable."""
    with suppress(InputError):
        stock = stock_of(data, config)
        ages = stock.ages.all
        return ages, ages[int(stock.fished.any(axis=0).argmax()) : stock.catch_numbers.shape[1]]
    return data.ages, data.ages


def _index_ages(parts: Sequence[Fleet], settings: FleetSettings, model: range) -> range:
    if not (given := [age for part in parts for age in part.index.ages]):
        return range(0)
    low, high = settings.ages or (min(given), max(given))
    first = min(max(low, min(given), model[0]), model[-1])
    return range(first, min(high, max(given), model[-1]) + 1)


def _error_rows(
    config: AgeConfig,
    settings: ErrorSettings,
    path: list[str],
    source: str,
    ages: range,
    unused: str | None,
) -> Iterator[GroupRow]:
    tied = same_sd_from(settings, config, ages.start)
    known = unused or ("The SD is given" if settings.sd else None)
    yield _row(settings, path, "sd_groups", source, "SD", ages, _tied_from(ages, tied), known)
    correlated = isinstance(settings, FleetSettings) and config.correlated_indices
    linked = _tied_from(ages, ages.start) if correlated else []
    yield _row(
        settings, path, "correlation_groups", source, "Correlation", ages[:-1], linked, unused
    )


def _tied_from(ages: range, first: int | None) -> list[str]:
    own = [str(age) for age in ages if first is None or age < first]
    return own + [ages_as_text(ages[len(own) :], ages.stop - 1)] * (len(own) < len(ages))


def _but_youngest(ages: range) -> list[str]:
    return _tied_from(ages, ages.start + 1)


def _row(
    settings: AgeConfig | ErrorSettings,
    path: list[str],
    key: str,
    source: str,
    parameter: str,
    ages: range,
    default: list[str],
    unused: str | None,
    fixed_from: int | None = None,
) -> GroupRow:
    value, links = getattr(settings, key), key == "correlation_groups"
    texts = default if value is None else value
    grouped = [age for age in ages if not links or age in by_age(texts)]
    groups = [
        AgeGroup(ages=own, name=name if isinstance(name, str) else None)
        for name, own in members_of(grouped, texts, fixed_from).items()
    ]
    return GroupRow(
        path=[*path, key],
        source=source,
        parameter=parameter,
        ages=list(ages),
        value=value,
        default=default,
        in_effect=[ages_as_text(one.ages) + f" as {one.name}" * bool(one.name) for one in groups],
        groups=groups,
        links=links,
        fixed_from=fixed_from,
        unused=unused,
    )


FORM = Form(
    sections={
        "Ages and years": [
            *["fbar", "plus_group", "first_age", "last_age", "first_year", "last_year"],
            *["pool_catches_from", "early_plus_groups"],
        ],
        "Recruitment": ["recruitment", "steepness", "recruitment_autocorrelation"],
        "Fishing": ["fishing", "selectivity", "f_correlation", "same_f_from"],
        "Survival": ["survival_sd", "survival_centre", "natural_mortality", "mortality_scale_sd"],
        "Observations": [
            *["shared_sds", "correlated_indices", "priors", "index_zeros", "missing_discards"]
        ],
        "Catch at age": ["catch"],
        "Indices": ["fleets"],
        "Reference points": [
            "msy_years",
            "msy_yield",
            "stock_recruit",
            "long_run",
            "reference_points",
        ],
    },
    help={
        "fbar": "Empty takes the ages that make up most of the catch.",
        "plus_group": (
            "The age that gathers all older fish. Empty takes the oldest that is well sampled."
        ),
    },
    labels={
        "plus_group": {
            "number": "At this age",
            "true": "The oldest age in the catch",
            "false": "None: fish die after the last age",
        },
        "survival_sd": {"number": "Given"},
        "fleets.timing": {"number": "Fraction"},
    },
    age_groups=group_rows,
)
