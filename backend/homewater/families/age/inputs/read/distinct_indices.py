"""Indices that share a name or their values. None may count twice, and two may not become one."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from homewater.families.age.inputs.read.competing import clash, contains, either, fullness, joined
from homewater.families.age.inputs.read.contents import CHOSEN, Source, how_to_choose
from homewater.formats.problems import Findings, listed

LEAST_SHARED_VALUES = 5


def one_of_each_name(sources: Sequence[Source], findings: Findings) -> list[Source]:
    """In the order in which they came."""
    by_name = defaultdict(list)
    for source in _blocks_apart(sources, findings):
        by_name[source.name.casefold()].append(source)
    named = [one for same in by_name.values() for one in _of_one_name(same, findings)]
    return _blocks_apart(named, findings, across_files=True)


def without_repeats(
    named: Sequence[Source], spared: Collection[str], findings: Findings
) -> list[Source]:
    """Those named in `spared` are known to be fitted, whatever they repeat."""
    kept: dict[int, Source] = {}
    for at, source in sorted(
        enumerate(named), key=lambda pair: (pair[1].name not in spared, _preference(pair[1]))
    ):
        holders = [n for n, one in kept.items() if repeats(source, one)]
        if not holders or source.name in spared:
            kept[at] = source
        elif (holder := kept[holders[-1]]).file == source.file:
            # One file may offer a survey whole and in parts, for the user to choose between.
            kept[at] = replace(source, fleet=source.fleet | {"part_of": holder.name})
        else:
            kept[holders[-1]] = _in_place_of(holder, source, findings)
    return [kept[at] for at in sorted(kept)]


def _blocks_apart(
    sources: Sequence[Source], findings: Findings, across_files: bool = False
) -> list[Source]:
    """Blocks of one name differ in catchability, for all that is known, so each gets its own."""

    def key(source: Source) -> tuple[str, str]:
        return "" if across_files else source.file, source.name.casefold()

    groups = defaultdict(list)
    for source in sources:
        groups[key(source)].append(source)
    names: dict[int, str] = {}
    for same in (same for same in groups.values() if len(same) > 1):
        if all(contains(same[0], one) and contains(one, same[0]) for one in same):
            continue  # copies
        options = ([f"{one.name} {label(one)}" for one in same] for label in (_years, _ages))
        new = next((found for found in options if len(set(found)) == len(same)), None)
        if not new:
            findings.error(
                same[1].records[0].place,
                f"another {same[0].name} has the same years and ages; rename one of them",
            )
            continue
        names |= dict(zip(map(id, same), new, strict=True))
        files = listed(dict.fromkeys(one.file for one in same))
        findings.warn(
            f"{len(same)} indices in {files} are named {same[0].name}. Each has its own "
            f"catchability, as {listed(new)}."
        )
    return [_renamed(one, names[id(one)]) if id(one) in names else one for one in sources]


def _of_one_name(same: Sequence[Source], findings: Findings) -> list[Source]:
    kept: list[Source] = []
    for source in sorted(same, key=_preference):
        at = next((n for n, one in enumerate(kept) if one.shared(source)), None)
        if at is None:
            # Only a tuning file says when its fleets fish; a plain table may come in parts.
            if kept and not ("start" in kept[0].fleet and "start" in source.fleet):
                findings.warn(f"{source.name} is joined from {kept[0].file} and {source.file}.")
                whole = _renamed(joined(kept[0], source), kept[0].name)
                kept[0] = replace(whole, fleet=source.fleet | whole.fleet)
            else:
                kept.append(source)
        elif contains(kept[at], source) and _same_timing(kept[at], source):
            kept[at] = _in_place_of(kept[at], source, findings)
        else:
            kept[at] = _by_rank(kept[at], source, findings)
    return kept


def _by_rank(one: Source, other: Source, findings: Findings) -> Source:
    """Of two that disagree, the file that is chosen, listed or usual wins, unless it is older."""
    best, worst = sorted([one, other], key=lambda source: source.rank)
    both_timed = "start" in one.fleet and "start" in other.fleet
    if best.rank < worst.rank and (
        best.rank == CHOSEN or (both_timed and max(best.years) >= max(worst.years))
    ):
        findings.warn(f"{worst.name} in {worst.file} was not used: {best.file} gives it.")
    else:
        cell = clash(one, other)
        findings.error(
            other.cells[cell].at("value") if cell else other.records[0].place,
            f"{one.name} is in {one.file} too, with other "
            f"{'values' if cell else 'years, ages or timing'}. {either(one, other)}",
        )
    return best


def _in_place_of(holder: Source, copy: Source, findings: Findings) -> Source:
    findings.warn(
        f"{copy.name} in {copy.file} was not used: it repeats {holder.name} in {holder.file}."
    )
    timing: dict[str, Any] = {key: copy.fleet[key] for key in ("start", "end") if key in copy.fleet}
    if holder.oldest() == copy.oldest():
        timing = copy.fleet
    return replace(holder, fleet=timing | holder.fleet)


def report_files(sources: Sequence[Source], kept: Sequence[Source], findings: Findings) -> None:
    given = Counter(source.file for source in sources)
    used = Counter(file for one in kept for file in {row.place.file for row in one.records})
    for file, count in given.items():
        if not used[file]:
            findings.unused(file, "other files give its indices", warn=False)
        elif used[file] < count and len(given) > 1:
            findings.warn(
                f"{file} still gives {listed(one.name for one in kept if one.file == file)}. If "
                f"the whole file is out of date, {how_to_choose(file)}."
            )


def repeats(source: Source, other: Source) -> bool:
    distinct = {row["value"] for row in source.cells.values()}
    return (
        len(distinct) >= LEAST_SHARED_VALUES
        and contains(other, source)
        and (len(other.cells) > len(source.cells) or _same_timing(source, other))
    )


def _same_timing(one: Source, other: Source) -> bool:
    return all(
        one.fleet[key] == other.fleet[key]
        for key in ("start", "end")
        if key in one.fleet and key in other.fleet
    )


def _preference(source: Source) -> tuple[object, ...]:
    years, cells, *digits = fullness(source)
    return source.rank != CHOSEN, years, cells, "start" not in source.fleet, source.rank, *digits


def _renamed(source: Source, name: str) -> Source:
    records = [replace(row, values=row.values | {"fleet": name}) for row in source.records]
    return replace(source, records=records, fleet=source.fleet | {"fleet": name})


def _years(source: Source) -> str:
    years = [row["year"] for row in source.records]
    return f"{min(years)}-{max(years)}"


def _ages(source: Source) -> str:
    ages = source.ages
    return f"{_years(source)} " + (f"ages {ages[0]}-{ages[-1]}" if ages else "pooled")
