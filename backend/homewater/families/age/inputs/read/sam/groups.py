"""SAM's keys as groups of ages."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping
from itertools import count, product
from string import ascii_uppercase

from homewater.families.age.config.groups import ALL, ages_as_text

POOLED = -1  # stands for the age of a pooled index


def groups_of(
    keys: Mapping[int, Hashable],
    oldest: int,
    names: Mapping[Hashable, str] | None = None,
    singles: bool = True,
) -> list[str]:
    """Without `singles`, an age that shares with no other goes unsaid."""
    ages = defaultdict(list)
    for age, key in sorted(keys.items()):
        ages[key].append(age)
    groups = []
    for key, same in ages.items():
        text = ALL if same == [POOLED] else ages_as_text(same, oldest)
        if names and key in names:
            groups.append(f"{text} as {names[key]}")
        elif singles or len(same) > 1:
            groups.append(text)
    return groups


def shared_names(
    fleets: list[Mapping[int, Hashable]], letters: Iterator[str]
) -> dict[Hashable, str]:
    """For each key that several fleets use."""
    users = Counter(key for keys in fleets for key in dict.fromkeys(keys.values()))
    return {key: next(letters) for key, number in users.items() if number > 1}


def letters() -> Iterator[str]:
    return ("".join(name) for size in count(1) for name in product(ascii_uppercase, repeat=size))
