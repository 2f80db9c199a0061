"""The plain input tables. The reference in the docs and the templates are made from these."""

from dataclasses import replace

from homewater.formats.lowestoft.lines import OLDEST_AGE
from homewater.formats.tables import ANY_YEAR, STOCK, YEAR, YES_OR_NO, Column, TableSpec

MEASURES = ("numbers", "biomass", "ssb", "exploitable", "fishable")
NUMBERS = ("catch_numbers", "landings_numbers", "discards_numbers")
WEIGHTS = ("catch_weights", "landings_weights", "discards_weights")
BY_FLEET = (*NUMBERS, *WEIGHTS, "landed_fraction")

AGE = Column(
    "age", "Age in years.", "integer", key=True, at_least=0, at_most=OLDEST_AGE, is_age=True
)
FLEET = Column("fleet", "The name of a survey or a commercial series.", "label", key=True)
ANY_AGE = replace(AGE, help="Blank for every age without a row of its own.", optional=True)


def _numbers(name: str, help: str, names: str) -> TableSpec:
    value = Column(
        "value",
        "Thousands of fish, or as `units` says. Blank or -1 is unknown.",
        blank=True,
        at_least=0,
    )
    return TableSpec(name, help, [YEAR, AGE, replace(value, at_most=1e12)], False, names.split())


def _by_age(name: str, help: str, value: Column, names: str, required: bool = False) -> TableSpec:
    return TableSpec(name, help, [ANY_YEAR, ANY_AGE, value], required, names.split())


KILOGRAMS = Column(
    "value", "Mean weight in kg, or as `units` says.", blank=True, at_least=0, at_most=1e6
)
SHARE = Column("value", "A proportion.", blank=True, at_least=0, at_most=1)
SURVEY_TIME = Column("start", "", optional=True, at_least=0, at_most=1)
DEFAULT_AGES = [
    replace(ANY_AGE, name=name, help=help, key=False, is_age=False)
    for name, help in [
        ("plus_group", "The default of the setting `plus_group`."),
        ("first_fbar_age", "With `last_fbar_age`, the default of the setting `fbar`."),
        ("last_fbar_age", "The oldest age of mean F."),
    ]
]

TABLES = [
    replace(STOCK, columns=[*STOCK.columns, *DEFAULT_AGES]),
    _numbers(
        "catch_numbers",
        "The total catch. Give this, or the landings with any discards.",
        "cn canum catch.n catage catch_at_age caa catch_numbers_at_age",
    ),
    _by_age("catch_weights", "Weights in the catch.", KILOGRAMS, "cw weca catch.wt wcatch"),
    _numbers("landings_numbers", "The landings.", "ln lanum landings.n latage landings_at_age"),
    _by_age(
        "landings_weights", "Weights in the landings.", KILOGRAMS, "lw wela landings.wt wlandings"
    ),
    _numbers("discards_numbers", "The discards.", "dn dinum discards.n datage discards_at_age"),
    _by_age(
        "discards_weights", "Weights in the discards.", KILOGRAMS, "dw wedi discards.wt wdiscards"
    ),
    _by_age(
        "landed_fraction", "The share of `catch_numbers` that is landed.", SHARE, "lf land.frac"
    ),
    TableSpec(
        "landings_tonnes",
        "Only to check the units: numbers × weights should come to this.",
        [YEAR, Column("value", "Tonnes.", blank=True, at_least=0, at_most=1e9)],
        other_names=["laton", "caton"],
    ),
    _by_age("stock_weights", "Weights in the stock.", KILOGRAMS, "sw west stock.wt wstock", True),
    _by_age(
        "natural_mortality",
        "M. Give this, or the setting `natural_mortality`.",
        Column("value", "A rate per year.", blank=True, at_least=0, at_most=10),
        "nm natmor m natmort",
    ),
    _by_age("maturity", "The share that is mature.", SHARE, "mo matprop mat propmat", True),
    _by_age(
        "f_before_spawning",
        "The share of F before spawning. Default 0.",
        SHARE,
        "pf fprop harvest.spwn propf",
    ),
    _by_age(
        "m_before_spawning",
        "The share of M before spawning. Default 0.",
        SHARE,
        "pm mprop m.spwn propm",
    ),
    TableSpec(
        "indices",
        "Abundance indices, at age or pooled over ages.",
        [
            FLEET,
            YEAR,
            replace(ANY_AGE, help="Blank for an index that is pooled over ages."),
            Column("value", "Blank or -1 is unknown.", blank=True, at_least=0, at_most=1e15),
        ],
        True,
        ["survey", "fleet", "tun", "index", "surveys", "tuning", "cpue", "lpue"],
        ["area_indices"],
    ),
    TableSpec(
        "observation_errors",
        "How precise each value of the catch or of an index is. Give a CV or a weight.",
        [
            replace(FLEET, help="The name of an index. Blank for the catch.", optional=True),
            ANY_YEAR,
            ANY_AGE,
            Column("cv", "Its SD over its value.", optional=True, at_least=1e-4, at_most=100),
            Column(
                "weight",
                "1 over the variance of its logarithm.",
                optional=True,
                at_least=1e-6,
                at_most=1e9,
            ),
        ],
    ),
    TableSpec(
        "fleets",
        "What each index measures, and when.",
        [
            FLEET,
            replace(SURVEY_TIME, help="When it starts, as a fraction of the year."),
            replace(SURVEY_TIME, name="end", help="When it ends. With neither, mid-year is used."),
            Column(
                "measures",
                "For a pooled index. Default biomass. The last two are biomass × selectivity.",
                "label",
                optional=True,
                choices={name: [] for name in MEASURES},
            ),
            replace(ANY_AGE, name="first_age", help="The youngest in a pooled index.", key=False),
            replace(ANY_AGE, name="last_age", help="The oldest in a pooled index.", key=False),
            Column(
                "plus_group",
                "Whether the oldest age of an index at age includes all older fish.",
                "label",
                optional=True,
                choices=YES_OR_NO,
            ),
            Column(
                "part_of",
                "An index that holds all of this one. This one is fitted only when that is not.",
                "label",
                optional=True,
            ),
        ],
    ),
]
SPECS = {spec.name: spec for spec in TABLES}
