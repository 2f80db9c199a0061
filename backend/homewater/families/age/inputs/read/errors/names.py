"""Whether the name of a file says that it holds the errors of observations, and of what kind."""

import re
from collections.abc import Collection
from typing import Literal, NamedTuple

from homewater.families.age.inputs.read.identify import WORD, names_in

Kind = Literal["cv", "sd", "variance", "weight"]

ERRORS = "observation_errors"
# In the order in which they are tried. SD22 is a subdivision of the Baltic.
KINDS: dict[Kind, re.Pattern[str]] = {
    "weight": re.compile(r"\b(weightings?|precisions?|inv(erse)? ?var(iances?)?)\b"),
    "cv": re.compile(r"(\b|\w{4}|cn)cvs?\b"),
    "sd": re.compile(r"\b((log)?sds?\b(?! \d)|stdev\b)"),
    "variance": re.compile(r"\b(vars?\b(?! \d)|variances?\b)"),
}
WEIGHT = re.compile(r"weights?\b")
STATISTICAL = re.compile(r"\b(obs|observations?|likelihood)\b")
OF_AN_INDEX = re.compile(r"\b(survey|index|indices|tun|cpue|lpue)")
OF_THE_CATCH = re.compile(r"\b(catch|cn|canum|caa)\b")
OF_OTHERS = re.compile(r"\b(ssb|tsb|fbar|f|m|stock|mean|kg|length|fit|fitted|residuals?)\b")


class Said(NamedTuple):
    kind: Kind
    may_be_catch: bool
    may_be_index: bool
    could_be_kilograms: bool = False


def said_by(stem: str, common: Collection[str] = (), chosen: bool = False) -> Said | None:
    """`common` are words that all the files have, such as the name of the stock."""
    text = " ".join(word for word in words_of(stem) if word not in common)
    kind = next((kind for kind, pattern in KINDS.items() if pattern.search(text)), None)
    of_index, of_catch = bool(OF_AN_INDEX.search(text)), bool(OF_THE_CATCH.search(text))
    weight, plainly = bool(WEIGHT.search(text)), chosen or bool(STATISTICAL.search(text))
    tables = {named.table for named in names_in(stem)} - {"indices", "catch_numbers", ERRORS}
    if not chosen and (tables - {"fleets"} or OF_OTHERS.search(text)):
        return None
    catch = not of_index and (of_catch or chosen or len(text.split()) == 1 + plainly)
    if kind:
        return Said(kind, catch, of_index or not of_catch)
    if weight and (plainly or of_index):
        return Said("weight", catch, of_index or not of_catch, could_be_kilograms=not plainly)
    return None


def words_of(stem: str) -> list[str]:
    return [
        word.casefold() for word in WORD.findall(stem.replace("CVs", "CV").replace("SDs", "SD"))
    ]
