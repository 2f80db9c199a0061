"""The tables for areas, nurseries and tags. All are optional, and are long, never wide."""

from dataclasses import replace

from homewater.families.age.inputs.tables import AGE, SPECS
from homewater.families.tagging.inputs import columns
from homewater.families.tagging.inputs.columns import AREA
from homewater.formats.tables import YEAR, Column, TableSpec

NURSERY = Column("nursery", "The name of a nursery.", "label", key=True)
INDEX = Column("value", "Blank is unknown.", blank=True, at_least=0, at_most=1e15)
COHORT = [
    columns.RELEASE_YEAR,
    columns.RELEASE_AREA,
    replace(AGE, name="release_age", help="The age at release."),
]

SPATIAL_TABLES = [
    TableSpec(
        "areas",
        "The areas that the other tables may name.",
        [
            AREA,
            Column(
                "egg_share",
                "Its share of the eggs, for when the areas are fitted as one population.",
                optional=True,
                at_least=0,
                at_most=1,
            ),
        ],
    ),
    TableSpec(
        "catch_shares",
        "How the catch in weight is split among the areas.",
        [
            YEAR,
            AREA,
            replace(INDEX, help="A share or tonnes; only the ratios count. 0 means no fishing."),
        ],
    ),
    TableSpec(
        "area_indices",
        "Indices by area. A fleet has one catchability in all areas, so give totals, not "
        "densities.",
        [SPECS["indices"].columns[0], AREA, *SPECS["indices"].columns[1:3], INDEX],
    ),
    TableSpec(
        "nurseries",
        "Where the fish live at ages 0 and 1.",
        [
            NURSERY,
            replace(AREA, help="The area that its fish join.", key=False, optional=True),
            Column("surface", "In km².", above=0, at_most=1e7),
            Column(
                "outside_larvae",
                "Thousands of larvae that arrive each year from other stocks.",
                optional=True,
                at_least=0,
                at_most=1e15,
            ),
        ],
    ),
    TableSpec(
        "drift",
        "The chance that an egg settles in a nursery as a larva. In a year with rows, none means "
        "0.",
        [
            YEAR,
            replace(AREA, help="Where the egg is laid.", optional=True),
            NURSERY,
            Column(
                "probability", "Those of an area and year sum to at most 1.", at_least=0, at_most=1
            ),
        ],
        other_names=["larval_drift"],
    ),
    TableSpec(
        "nursery_indices",
        "Indices of the number of juveniles in each nursery: totals, not densities.",
        [
            NURSERY,
            YEAR,
            replace(AGE, help="0, counted in September; or 1, at `age_1_timing`.", at_most=1),
            INDEX,
        ],
    ),
    TableSpec(
        "releases", "Tagged fish, taken as released on 1 January.", [*COHORT, columns.RELEASED]
    ),
    TableSpec(
        "recoveries",
        "Tags that were reported. A row of 0 can extend the years in which tags were sought.",
        [*COHORT, columns.RECOVERY_YEAR, columns.RECOVERY_AREA, columns.RECOVERED],
    ),
]
