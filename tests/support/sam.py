"""A model.cfg for the small stock: the catch, Spring at ages 1-4, and Boats, which is pooled."""

from tests.support import age_stock
from tests.support.lowestoft import CLEAN

NONE = "-1 -1 -1 -1 -1"
KEYS = {
    "minAge": "1",
    "maxAge": "5",
    "maxAgePlusGroup": "1 1 0",
    "keyLogFsta": ["0 1 2 3 3", NONE, NONE],
    "corFlag": "2",
    "keyLogFpar": [NONE, "0 1 2 2 -1", "3 -1 -1 -1 -1"],
    "keyQpow": [NONE] * 3,
    "keyVarF": ["0 1 1 1 1", NONE, NONE],
    "keyVarLogN": "0 1 1 1 1",
    "keyVarObs": ["0 1 1 1 0", "2 3 3 3 -1", "4 -1 -1 -1 -1"],
    "obsCorStruct": '"ID" "AR" "ID"',
    "keyCorObs": ["NA NA NA NA", "0 1 1 -1", "-1 -1 -1 -1"],
    "stockRecruitmentModelCode": "0",
    "noScaledYears": "0",
    "keyScaledYears": "",
    "fbarRange": "2 4",
    "keyBiomassTreat": "-1 -1 0",
    "obsLikelihoodFlag": '"LN" "LN" "LN"',
    "fixVarToWeight": "0",
}
SETTINGS = {
    "first_age": 1,
    "plus_group": 5,
    "fbar": [2, 4],
    "early_plus_groups": False,
    "recruitment": "random-walk",
    "recruitment_autocorrelation": False,
    "f_groups": ["4+"],
    "f_sd_groups": ["1", "2+"],
    "f_correlation": "by-distance",
    "survival_sd": "estimated",
    "survival_sd_groups": ["2+"],
    "survival_centre": "median",
    "index_zeros": "missing",
    "catch": {"sd_groups": ["1, 5+", "2-4"], "correlation_groups": []},
    "fleets": {
        "Spring": {
            "plus_group": True,
            "q_groups": ["3-4"],
            "sd_groups": ["1", "2-4"],
            "correlation_groups": ["1", "2-3"],
        },
        "Boats": {"measures": "ssb", "timing": "spawning", "q_groups": [], "sd_groups": ["all"]},
    },
}


def model_cfg(**changes):
    """A matrix is a list of rows. None leaves a key out."""
    texts = {
        name: "\n".join(value) if isinstance(value, list) else value
        for name, value in (KEYS | changes).items()
        if value is not None
    }
    return "".join(f"${name}\n# A remark, 1 or 0.\n {text}\n\n" for name, text in texts.items())


def for_indices(*spans):
    """The keys for indices with these first and last ages, each with one SD."""
    rows = [
        " ".join(str(key if first <= age <= last else -1) for age in age_stock.AGES)
        for key, (first, last) in enumerate(spans, 1)
    ]
    required = {
        "keyLogFsta": ["0 1 2 3 3", *[NONE] * len(rows)],
        "keyLogFpar": [NONE, *rows],
        "keyVarObs": ["0 0 0 0 0", *rows],
    }
    return dict.fromkeys(KEYS.keys() - {"minAge", "maxAge"}) | required


def with_sam(texts=None, **changes):
    """The dataset, with more or other files, and a changed model.cfg."""
    return age_stock.dataset(CLEAN | {"model.cfg": model_cfg(**changes)} | (texts or {}))


def said(dataset):
    return "\n".join(dataset.reading_warnings)
