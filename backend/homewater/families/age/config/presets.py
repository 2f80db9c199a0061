"""Ready-made configurations, named for the papers on Eastern Channel sole."""

from typing import Any

from homewater.inference.settings import merged

# Each sets every key that another does, so that one can be laid over another.
_ARCHAMBAULT: dict[str, Any] = {
    "fbar": [3, 8],
    "plus_group": False,
    "last_age": 15,
    "fishing": "separable",
    "selectivity": "logistic",
    "recruitment_autocorrelation": False,
    "survival_sd": 0.0316,
    "survival_centre": "mean",
    "priors": "narrow",
    "shared_sds": "none",
    "correlated_indices": False,
    "areas": {
        "structure": "isolated",
        "connectivity": None,
        "matrix": None,
        "prior": None,
        "prior_weight": 1,
    },
    "nurseries": {
        "variation": "R4",
        "drift": "mean",
        "max_survival": 0.05,
        "max_survival_sd": 0.32,
        "autumn_sd": None,
        "age_1_timing": 0,
    },
    "tags": {
        "use": False,
        "reporting": "common",
        "reporting_rate": None,
        "reporting_rates": None,
        "reporting_variance": None,
    },
}
PRESETS = {
    "rochette-2013": merged(
        _ARCHAMBAULT,
        {
            "survival_sd": 0.1,
            "areas": {"structure": "single"},
            "nurseries": {
                "variation": "R3",
                "drift": "D1",
                "max_survival": 0.8,
                "max_survival_sd": None,
                "autumn_sd": 0.1,
                "age_1_timing": 2 / 3,
            },
        },
    ),
    "archambault-2016": _ARCHAMBAULT,
    "veron-2016": merged(
        _ARCHAMBAULT,
        {
            "areas": {"structure": "estimated", "prior_weight": 3},
            "tags": {"use": True, "reporting": "fixed", "reporting_rate": 0.9},
        },
    ),
}
