"""Which columns of a summary table hold the year, each quantity and its bounds."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from homewater.families.scrutiny import Key
from homewater.formats.tables import slug

YEAR, VALUE, LOW, HIGH = "year", "value", "low", "high"
# As SAM, TAF and ICES's Standard Graphs have them. Of several in one table, the first is taken.
OTHER_NAMES = {
    YEAR: ["years", "yr"],
    "ssb": ["spawningstockbiomass", "spawningbiomass", "stocksize"],
    "fbar": ["f", "fishingmortality", "fishingpressure"],
    "recruitment": ["recruits", "rec", "r"],
}
BOUNDS = {"lower": LOW, "low": LOW, "lo": LOW, "upper": HIGH, "high": HIGH, "hi": HIGH}
ASIDES = {"mean", "median", "t", "kt", "tonnes", "thousands", "millions"}
AGES_OR_UNIT = re.compile(r"[(\[](?!\s?(?:lo|hi|up))[^()\[\]]*[)\]]|(?:at[\W_])?ages?[\W_]?\d")


class Heading(NamedTuple):
    name: str  # empty for a bare "Low", which belongs to a quantity beside it
    part: str


def heading_of(text: str) -> Heading:
    """Without the ages of `Fbar(2-4)` and `rec_age1`, or the unit of `SSB (t)`."""
    words = re.findall(r"[^\W\d_]+", AGES_OR_UNIT.sub(" ", text.casefold()))
    name = "".join(word for word in words if word not in ASIDES)
    for word, part in BOUNDS.items():
        if name.startswith(word):
            return Heading(name.removeprefix(word), part)
        if name.endswith(word):
            return Heading(name.removesuffix(word), part)
    return Heading(name or slug(text), VALUE)


def positions(header: Sequence[str], keys: Sequence[Key]) -> dict[Heading, list[int]]:
    """Under the keys' own names. More than one position means that the header is ambiguous."""
    found: dict[Heading, list[int]] = defaultdict(list)
    for at, heading in enumerate(_with_owners(list(map(heading_of, header)))):
        found[heading].append(at)
    chosen: dict[Heading, list[int]] = {}
    for quantity, title in [(YEAR, YEAR), *((key.quantity, key.title) for key in keys)]:
        names = [slug(quantity), slug(title), *OTHER_NAMES.get(quantity, [])]
        if taken := next((one for one in names if Heading(one, VALUE) in found), None):
            chosen |= {
                Heading(quantity, part): at for (name, part), at in found.items() if name == taken
            }
    return chosen


def _with_owners(headings: list[Heading]) -> list[Heading]:
    """A bare bound follows its quantity, unless the first one comes straight after the year."""
    leading = headings[1].part if len(headings) > 1 and not headings[1].name else VALUE
    owned: list[Heading] = []
    for at, (name, part) in enumerate(headings):
        if name or part == VALUE:
            owned.append(Heading(name, part))
        else:
            beside = headings[at + 1 : at + 2] if part == leading else owned[-1:]
            owned.append(Heading(beside[0].name if beside else "", part))
    return owned
