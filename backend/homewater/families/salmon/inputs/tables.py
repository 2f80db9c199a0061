"""The plain input tables. The reference in the docs and the templates are made from these."""

from dataclasses import replace

from homewater.families.salmon.config import goals
from homewater.formats.tables import ANY_YEAR, STOCK, YEAR, Column, TableSpec

MAX_FISH = 1e10
SEA_AGES = ("1SW", "2SW")
SMOLT_AGES = 6
MOST_YEARS_AHEAD = 20
MATURING, NON_MATURING, SECOND_YEAR = STAGES = ("1SW maturing", "1SW non-maturing", "2SW")
QUOTA_CHOICES = {"greenland": ["West Greenland"], "faroes": ["Faroe", "Faroe Islands"]}
UNKNOWN_CATCH = (
    "The harvest rate is then taken to be like that of the nearest years, or near 1/3 under the "
    "older harvest priors; enter 0 if the fishery was closed."
)
LONGEST_LIST = 2000  # characters

UNIT = Column("unit", "A unit from `units`.", "label", key=True)
FISHERY = Column("fishery", "A fishery from `fisheries`.", "label", key=True)
SEA_AGE = Column(
    "sea_age",
    "Winters at sea. MSW is read as 2SW.",
    "label",
    key=True,
    choices={"1SW": ["1", "grilse"], "2SW": ["2", "MSW"]},
)
LOG_SD = Column(
    "log_sd",
    "SD of the logarithm. Blank takes the configured default.",
    optional=True,
    above=0,
    at_most=5,
)


def _fish(name: str, help: str) -> Column:
    return Column(name, help, blank=True, at_least=0, at_most=MAX_FISH)


def _catches(table: str, column: str, help: str) -> TableSpec:
    catch = _fish(column, "Fish. 0 is a closed fishery; blank is unknown.")
    return TableSpec(table, help, [UNIT, SEA_AGE, YEAR, catch, LOG_SD])


def _label(name: str, help: str, na_is_label: bool = False) -> Column:
    return Column(name, help, "label", optional=True, na_is_label=na_is_label)


def _names(name: str, help: str) -> Column:
    return replace(_label(name, f"{help} Put ; or + between names.", True), longest=LONGEST_LIST)


def _stage(help: str) -> Column:
    return replace(_label("stage", help), choices={"returns": [], "spawners": []})


TABLES = [
    replace(
        STOCK,
        columns=[
            *STOCK.columns,
            Column(
                "monthly_mortality",
                "Natural mortality after the PFA stage. Default 0.03.",
                optional=True,
                at_least=0,
                at_most=0.3,
            ),
            Column(
                "smolt_age_sample_size",
                "Dirichlet size of the smolt-age splits. Default 100.",
                optional=True,
                at_least=1,
                at_most=1e6,
            ),
            Column(
                "early_eggs_cv",
                "CV of the eggs laid before the first year. Default 0.5.",
                optional=True,
                above=0,
                at_most=10,
            ),
        ],
    ),
    TableSpec(
        "units",
        "The stock units, in the order to show them.",
        [
            replace(UNIT, help="A short name, used in the other tables."),
            _label("name", "A longer name for pages."),
            _label("complex", "Simultaneous attainment is counted within a complex.", True),
            _label("continent", "Needed only for origin shares given by continent.", True),
            _label("route", "A route from `routes`."),
            _label("limit", "The conservation limit that it counts towards. Default: its own."),
            Column(
                "early_eggs",
                "Median yearly eggs before the first year. Default: the level of the first five "
                "observed years.",
                optional=True,
                above=0,
                at_most=1e14,
            ),
        ],
        required=True,
    ),
    TableSpec(
        "returns",
        "Fish returning to home waters, before any homewater catch. These set the span of years.",
        [
            UNIT,
            SEA_AGE,
            YEAR,
            _fish("returns", "Fish (the median of the estimate). Blank is unknown."),
            replace(LOG_SD, above=None, at_least=0),
        ],
        required=True,
    ),
    TableSpec(
        "fecundity",
        "Eggs for each spawner of either sex.",
        [
            UNIT,
            SEA_AGE,
            ANY_YEAR,
            Column(
                "eggs_per_spawner",
                "Eggs for each female × proportion female.",
                blank=True,
                at_least=0,
                at_most=50_000,
            ),
        ],
        required=True,
    ),
    TableSpec(
        "smolt_ages",
        "How a cohort of eggs divides among smolt ages. Eggs of year y leave at age a in year y "
        "+ a + 1.",
        [
            UNIT,
            ANY_YEAR,
            Column(
                "smolt_age",
                "Years in fresh water.",
                "integer",
                key=True,
                is_age=True,
                at_least=1,
                at_most=SMOLT_AGES,
            ),
            Column(
                "proportion",
                "Ages that are left out are 0. Sums within 0.03 of 1 are rescaled.",
                blank=True,
                at_least=0,
                at_most=1,
            ),
        ],
        required=True,
    ),
    TableSpec(
        "freshwater",
        "Survival from egg to smolt, by the year of spawning.",
        [
            UNIT,
            ANY_YEAR,
            Column(
                "egg_to_smolt",
                "Mean survival (at low density, with density dependence). Default 0.007.",
                optional=True,
                above=0,
                below=1,
            ),
            Column(
                "egg_to_smolt_cv",
                "Its CV between cohorts. Default 0.4.",
                optional=True,
                at_least=0.01,
                at_most=3,
            ),
            Column(
                "smolt_capacity",
                "Most smolts from one cohort. Used with density dependence.",
                optional=True,
                above=0,
                at_most=1e12,
            ),
        ],
    ),
    TableSpec(
        "limits",
        "Conservation limits. A limit covers the units that name it.",
        [
            Column("limit", "A limit named in `units`, or a unit.", "label", key=True),
            Column("eggs", "Eggs, not thousands of eggs.", blank=True, above=0, at_most=1e14),
            *(
                Column(
                    f"spawners_{age.lower()}",
                    f"A limit or an objective in numbers of {age} fish.",
                    optional=True,
                    above=0,
                    at_most=MAX_FISH,
                )
                for age in SEA_AGES
            ),
        ],
    ),
    TableSpec(
        "goals",
        "What the rules judge. Every limit and complex is already a goal in eggs under its own "
        'name, and in fish as "NAME 1SW" and "NAME 2SW"; a row can set its stage or threshold.',
        [
            Column("goal", "Its name.", "label", key=True),
            _names("members", goals.MEMBERS_HELP),
            replace(
                _label("measure", "Eggs, or fish of one sea age. Default eggs."),
                choices={"eggs": [], "1SW": ["grilse"], "2SW": ["MSW"]},
            ),
            _stage(f"{goals.STAGE_HELP} Default returns."),
            Column("threshold", goals.THRESHOLD_HELP, optional=True, above=0, at_most=1e14),
        ],
        by_name_only=True,
    ),
    TableSpec(
        "rules",
        "How each quota is judged, and turned into fish. An empty cell keeps the default.",
        [
            Column("quota", "The quota.", "label", key=True, choices=QUOTA_CHOICES),
            Column(
                "probability", "The least acceptable chance.", optional=True, above=0, at_most=1
            ),
            _names("goals", "The goals that it judges."),
            replace(
                _label("hold", goals.HOLD_HELP),
                choices={"together": ["simultaneous"], "each": ["individual"], "by complex": []},
            ),
            _stage(goals.RULE_STAGE_HELP),
            Column(
                "share",
                "An option is this share of what is removed.",
                optional=True,
                at_least=0.01,
                at_most=1,
            ),
            Column("weight_kg", "Mean weight of a fish.", optional=True, at_least=0.1, at_most=50),
        ],
        by_name_only=True,
    ),
    _catches("homewater_catches", "catch", "Coastal, estuary and river catches of returning fish."),
    _catches(
        "supplementary_catches",
        "supplementary_catch",
        "Further removals in the river, after the post-return mortality.",
    ),
    _catches(
        "delayed_catches",
        "delayed_catch",
        "Catches of fish that returned the year before and delayed spawning.",
    ),
    TableSpec(
        "spawning",
        "What happens between the homewater fishery and spawning.",
        [
            UNIT,
            SEA_AGE,
            ANY_YEAR,
            Column(
                "delayed_proportion",
                "Share of the escapement that spawns a year later. Default 0.",
                optional=True,
                at_least=0,
                below=1,
            ),
            Column(
                "post_return_survival",
                "Survival after the homewater fishery. Default 1.",
                optional=True,
                above=0,
                at_most=1,
            ),
            Column(
                "stocked",
                "Adults released to spawn. Default 0.",
                optional=True,
                at_least=0,
                at_most=MAX_FISH,
            ),
        ],
    ),
    TableSpec(
        "smolt_counts",
        "Counted smolts of all ages, by the year in which they leave.",
        [
            UNIT,
            YEAR,
            Column("smolts", "Fish. Blank is unknown.", blank=True, above=0, at_most=1e12),
            LOG_SD,
        ],
    ),
    TableSpec(
        "covariates",
        "Conditions that may explain post-smolt survival, such as sea temperature. A fit uses "
        "those that `survival_covariates` names.",
        [
            Column("covariate", "Its name.", "label", key=True),
            replace(_label("unit", "A unit or a complex. Blank for all.", True), key=True),
            replace(YEAR, help="The smolt year. Years after the returns serve the forecast."),
            Column("value", "In any unit. Blank is unknown.", blank=True, above=-1e15, below=1e15),
        ],
    ),
    TableSpec(
        "fisheries",
        "Sea fisheries on mixed stocks. One that takes several stages has a row for each.",
        [
            replace(FISHERY, help="Its name."),
            Column(
                "stage",
                "2SW fisheries take place in the year after the PFA year.",
                "label",
                choices={
                    MATURING: ["1SWm", "1SW mature"],
                    NON_MATURING: ["1SWnm", "1SW not maturing", "1SW immature"],
                    SECOND_YEAR: ["2", "MSW"],
                },
            ),
            Column(
                "harvest_rate",
                "One rate for all its units, or a rate for each, which needs origin shares.",
                "label",
                choices={"shared": [], "by unit": []},
            ),
            replace(
                _label("quota", "The quota that sets its catch in forecasts."),
                choices=QUOTA_CHOICES,
            ),
        ],
    ),
    TableSpec(
        "routes",
        "From 1 January of the PFA year to home waters. Without this table, 8 and 17.5 months "
        "with no fishery.",
        [
            Column("route", "Its name.", "label", key=True),
            SEA_AGE,
            Column("step", "Order along the route.", "integer", key=True, at_least=0, at_most=1000),
            Column(
                "months",
                "Months of natural mortality before this step's fishery.",
                at_least=0,
                at_most=36,
            ),
            _label("fishery", "Blank on the last step, which ends in home waters."),
        ],
    ),
    TableSpec(
        "sea_catches",
        "Total catch of each sea fishery, in the year in which it was taken.",
        [
            FISHERY,
            YEAR,
            _fish("catch", "Fish. 0 is a closed fishery; blank is unknown."),
            LOG_SD,
            Column(
                "sample_size",
                "Dirichlet size of that year's origin shares. Default 100.",
                optional=True,
                at_least=1,
                at_most=1e6,
            ),
        ],
    ),
    TableSpec(
        "origin_shares",
        "Where a fishery's catch came from. With rows for continents, units' shares are within "
        "their continent.",
        [
            FISHERY,
            ANY_YEAR,
            Column("origin", "A unit or a continent.", "label", key=True),
            Column(
                "share",
                "Origins that are left out are 0. Sums within 0.03 of 1 are rescaled.",
                blank=True,
                at_least=0,
                at_most=1,
            ),
        ],
    ),
]
