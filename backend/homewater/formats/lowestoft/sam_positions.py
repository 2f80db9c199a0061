"""The model.cfg of SAM before its R package: values in a fixed order, with keys from 1."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from homewater.formats.lowestoft.lines import Line

MATRICES = ("keyLogFsta", "keyLogFpar", "keyQpow", "keyVarF", "keyVarObs")
LEAST_AGES = 3


def named_by_position(lines: Sequence[Line]) -> dict[str, list[Line]]:
    """As the R package would have written it. Empty if the lines are not laid out so."""
    if not lines or any(len(line.whole_numbers()) != len(line.cells) for line in lines):
        return {}
    head = list(takewhile(lambda line: len(line.cells) < LEAST_AGES, lines))
    if len(start := _values(head)) != 3 or (ages := start[1] - start[0] + 1) < LEAST_AGES:
        return {}
    body = list(lines[len(head) :])
    count = len(list(takewhile(lambda line: len(line.cells) == ages, body)))
    if count + 1 < len(body) and len(body[count + 1].cells) == ages:
        correlation = body.pop(count).whole_numbers()[0]
    else:  # the first releases had no correlation of F
        count, correlation = count // len(MATRICES), 0
    rows = [line.whole_numbers() for line in body[: len(MATRICES) * count + 1]]
    rest = _values(body[len(rows) :])
    if not count or len(rest) < 2 or any(len(row) != ages for row in rows):
        return {}
    survival = rows.pop(-count - 1)
    keys = {name: rows[at * count : (at + 1) * count] for at, name in enumerate(MATRICES)}
    treatments = _with_keys_for_ssb(keys)
    values = {name: [[key - 1 for key in row] for row in keys[name]] for name in keys}
    values["keyVarLogN"] = [[key - 1 for key in survival]]
    for name, vector in [
        ("minAge", start[:1]),
        ("maxAge", start[1:2]),
        ("maxAgePlusGroup", start[2:]),
        ("corFlag", [correlation]),
        ("keyBiomassTreat", treatments),
        ("stockRecruitmentModelCode", rest[:1]),
        ("noScaledYears", rest[1:2]),
        ("fbarRange", rest[2 + rest[1] * (1 + ages) :][:2]),
    ]:
        values[name] = [vector]
    return {
        name: [replace(lines[0], cells=list(map(str, row))) for row in matrix]
        for name, matrix in values.items()
    }


def _values(lines: Sequence[Line]) -> list[int]:
    return [value for line in lines for value in line.whole_numbers()]


def _with_keys_for_ssb(keys: dict[str, list[list[int]]]) -> list[int]:
    """An index of SSB had a row of zeros, and a catchability and an SD of its own."""
    treatments = []
    for at in range(len(keys["keyVarObs"])):
        is_ssb = not any(any(matrix[at]) for matrix in keys.values())
        for name in ("keyLogFpar", "keyVarObs") if is_ssb else ():
            keys[name][at][0] = 1 + max(map(max, keys[name]))
        treatments.append(0 if is_ssb else -1)
    return treatments
