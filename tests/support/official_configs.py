"""Settings for the assessments that have no model.cfg, from each one's `stock.json`."""

LIKE_FLSAM = {
    "recruitment": "random-walk",
    "survival_centre": "median",
    "index_zeros": "missing",
}
IRISH_SURVEY = (
    "FLT01: Northern Ireland acoustic surveys (age disaggregated) (Catch: Thousands) "
    "(Effort: Unknown)"
)
ACOUSTIC = {"q_groups": ["3+"], "sd_groups": ["2+"]}
TRAWL = {"ages": [2, 9], "q_groups": ["2+"], "sd_groups": ["3+"]}

FLSAM = {
    "herring-irish-sea-2023": {
        **LIKE_FLSAM,
        "fbar": [4, 6],
        "plus_group": 8,
        "first_year": 1980,
        "f_groups": ["7+"],
        "f_sd_groups": ["1-2", "3-5", "6", "7+"],
        "f_correlation": "none",
        "survival_sd_groups": ["all"],
        "catch": {"sd_groups": ["1", "2-4", "5+"]},
        "fleets": {
            IRISH_SURVEY: {"q_groups": ["4+"], "sd_groups": ["1", "2-5", "6+"]},
            # In thousand tonnes. Its variance of 0.4 follows from the residuals in ISH_sam.out.
            "SSBAC": {"catchability": 0.001, "sd": 0.4**0.5, "timing": "spawning"},
        },
    },
    "herring-west-scotland-2017": {
        **LIKE_FLSAM,
        "fbar": [3, 6],
        "plus_group": 9,
        "f_groups": ["8+"],
        "f_sd_groups": ["1", "2+"],
        "f_correlation": "equal",
        "catch": {"sd_groups": ["1", "2-7", "8+"]},
        "fleets": {
            "Malin Shelf Acoustic Survey": ACOUSTIC,
            "WoS Acoustic Survey": ACOUSTIC,
            "Scottish IBTS-Q1": TRAWL,
            "Scottish IBTS-Q4": TRAWL,
        },
    },
    "turbot-north-sea-2018": {
        **LIKE_FLSAM,
        "fbar": [2, 6],
        "plus_group": 8,
        "first_year": 1981,
        "f_groups": ["7+"],
        "f_sd_groups": ["1", "2", "3-4", "5-6", "7+"],
        "catch": {
            "sd_groups": ["1", "2", "3-4", "5-6", "7+"],
            "leave_out_years": [2000, 2001, 2002],
            "raise_to_total": True,
        },
        "fleets": {
            "SNS": {
                "years": [2004, 2017],
                "ages": [1, 6],
                "q_groups": ["1-2", "3", "4+"],
                "sd_groups": ["1-2", "3", "4+"],
                "correlation_groups": ["all"],
            },
            "BTS-ISIS": {
                "years": [1991, 2017],
                "q_groups": ["1-2", "3-4", "5+"],
                "sd_groups": ["1-3", "4", "5+"],
            },
            "NL_LPUE_orig": {"use": False},
            "NL_LPUE_age": {"use": False},
            "NL_LPUE_ModelD": {"measures": "fishable"},
        },
    },
}

# These come from other kinds of model, which the settings only approach.
OTHER_MODELS = {
    "haddock-iceland-2015": {
        "fbar": [4, 7],
        "natural_mortality": 0.2,
        "units": {"weights": "g"},
        "plus_group": False,
        "survival_sd": 0,
        "fleets": {"smb": {"timing": 0.2}, "smh": {"timing": 0.8}},
    },
    "herring-celtic-sea-2017": {
        "fbar": [2, 5],
        "plus_group": 9,
        "fishing": "separable",
        "survival_sd": 0,
        "fleets": {"Celtic Sea Herring acoustic survey": {"ages": [2, 9], "timing": 0.75}},
    },
    "mackerel-2011": {"fbar": [4, 8], "plus_group": 12, "survival_sd": 0},
    "herring-western-baltic-fleets-2017": {"plus_group": 8},
}
