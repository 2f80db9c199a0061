"""Which index is which of SAM's fleets. Only their order and their ages can tell."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import permutations

from homewater.families.age.inputs.read.contents import Source
from homewater.families.age.inputs.read.distinct_indices import repeats
from homewater.families.age.inputs.read.sam.model import SamFleet, SamModel
from homewater.formats.problems import Findings, listed

# How far an index's ages are from a fleet's. Each outweighs many of the one before.
SAME, CUT_BY_MODEL, CUT_BY_SCRIPT, OVERLAPPING = 0, 1, 100, 10_000
MOST_FILES, MOST_TIES = 4, 20

Match = tuple[tuple[int, int], ...]  # positions among SAM's indices, and among ours


def matched(model: SamModel, indices: Sequence[Source], findings: Findings) -> dict[str, SamFleet]:
    """By the name of the index. Empty if there is no telling."""
    fleets = model.indices
    distances = [[_distance(fleet, one, model.ages) for one in indices] for fleet in fleets]
    options: dict[Match, int] = {}
    for order in _orders(indices):
        options |= _in_order(distances, order)
    if reordered := not options:
        options = _in_any_order(distances)
    least = min(options.values(), default=0)
    best = [match for match, distance in options.items() if distance == least and match]
    best.sort(key=lambda match: _doubt([indices[at] for _, at in match]))
    if not best or (len(best) > 1 and len(fleets) > len(indices)):
        findings.warn(
            f"The settings of the indices in {model.file} are not used, so this is not SAM's fit. "
            f"Its indices ({listed((_ages(one, model) for one in fleets), 20)}) cannot be matched "
            f"with those of the data ({listed(map(_described, indices), 20)}). Give the indices "
            "that SAM fitted, in its order."
        )
        return {}
    found = {indices[at].name: fleets[position] for position, at in best[0]}
    if len(best) > 1:
        findings.warn(
            f"{model.file} does not show which indices SAM fitted, or in what order. It is taken "
            f"to be {listed(found, 50)}, the first that suit its ages; but it could be "
            f"{listed((indices[at].name for _, at in best[1]), 50)}. To be sure, keep only those "
            "that SAM fitted, in one file and in its order."
        )
    elif reordered:
        findings.warn(f"By their ages, {model.file} has the indices as {listed(found, 50)}.")
    if len(found) < len(indices):
        findings.warn(
            f"{model.file} has {len(found)} of the {len(indices)} indices. By their order and ages "
            f"these are {listed(found, 50)}; the others have `use = false`."
        )
    if absent := [one for one in fleets if one not in found.values()]:
        names = listed(f"fleet {one.number} ({_ages(one, model)})" for one in absent)
        findings.warn(f"The data have no index for {names} of {model.file}, which SAM fitted.")
    for position, at in best[0]:
        if (distances[position][at] or 0) >= OVERLAPPING:
            findings.warn(
                f"{model.file} has {_ages(fleets[position], model)} for what is taken to be "
                f"{_described(indices[at])}. Check that it belongs to these data."
            )
    return found


def _distance(fleet: SamFleet, index: Source, ages: range) -> int | None:
    """None if they cannot be the same."""
    if not index.ages:
        # SAM keeps the keys of a pooled index under the first age.
        return SAME if fleet.treatment >= 0 else CUT_BY_SCRIPT if fleet.ages == {ages[0]} else None
    within = {min(age, ages[-1]) for age in index.ages if age >= ages[0]}
    if not fleet.ages & within or (fleet.treatment >= 0 and fleet.ages == {ages[0]} != within):
        return None
    if not fleet.ages <= within:
        return OVERLAPPING
    if not within <= fleet.sd.keys():
        return CUT_BY_SCRIPT + len(within - fleet.ages)
    return (SAME if within == set(index.ages) else CUT_BY_MODEL) + (fleet.treatment >= 0)


def _orders(indices: Sequence[Source]) -> Iterator[list[int]]:
    """A script may join its files in any order, but is taken to keep the order within each."""
    by_file = defaultdict(list)
    for at in sorted(range(len(indices)), key=lambda at: indices[at].records[0].place.row or 0):
        by_file[indices[at].file].append(at)
    files = list(by_file.values())
    for order in permutations(files) if len(files) <= MOST_FILES else [tuple(files)]:
        yield [at for file in order for at in file]


def _in_order(distances: Sequence[Sequence[int | None]], order: Sequence[int]) -> dict[Match, int]:
    fleets = range(len(distances))
    if len(fleets) <= len(order):
        total, picks = _nearest(len(fleets), len(order), lambda a, b: distances[a][order[b]])
        return {tuple(enumerate(order[b] for b in pick)): total for pick in picks}
    total, picks = _nearest(len(order), len(fleets), lambda a, b: distances[b][order[a]])
    return {tuple(zip(pick, order, strict=True)): total for pick in picks}


def _nearest(
    few: int, many: int, distance: Callable[[int, int], int | None]
) -> tuple[int, list[tuple[int, ...]]]:
    """The rising picks of `few` among `many` with the least total distance."""
    best: dict[int, tuple[int, list[tuple[int, ...]]]] = {0: (0, [()])}  # by how many are picked
    for candidate in range(many):
        for count in sorted(best.keys() - {few}, reverse=True):
            if (step := distance(count, candidate)) is None:
                continue
            total, picks = best[count][0] + step, [(*pick, candidate) for pick in best[count][1]]
            least, known = best.get(count + 1, (total, []))
            if total <= least:
                best[count + 1] = total, (known * (total == least) + picks)[:MOST_TIES]
    return best.get(few, (0, []))


def _in_any_order(distances: Sequence[Sequence[int | None]]) -> dict[Match, int]:
    """Only if each fleet has the ages of just one index."""
    alike = [[at for at, one in enumerate(row) if one in (SAME, CUT_BY_MODEL)] for row in distances]
    picks = [found[0] for found in alike if len(found) == 1]
    return {tuple(enumerate(picks)): SAME} if len(set(picks)) == len(distances) else {}


def _doubt(chosen: Sequence[Source]) -> tuple[object, ...]:
    """Few would fit a survey beside a part of itself, or pick from several files without need."""
    return (
        any(repeats(one, other) for one, other in permutations(chosen, 2)),
        len({one.file for one in chosen}),
        [(one.rank, one.file, one.records[0].place.row or 0) for one in chosen],
    )


def _ages(fleet: SamFleet, model: SamModel) -> str:
    return _span([] if fleet.treatment >= 0 and fleet.ages <= {model.ages[0]} else [*fleet.ages])


def _described(index: Source) -> str:
    return f"{index.name}: {_span(index.ages)}"


def _span(ages: Sequence[int]) -> str:
    if not ages:
        return "pooled"
    return f"ages {min(ages)}-{max(ages)}" if len(ages) > 1 else f"age {ages[0]}"
