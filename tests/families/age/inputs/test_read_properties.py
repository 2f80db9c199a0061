"""However the numbers are saved, they give one hash or a refusal; and damage gives a refusal."""

from contextlib import suppress

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from homewater import InputError
from tests.support import age_stock
from tests.support.layouts import long, wide
from tests.support.lowestoft import tuning

SEEDED = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=120,
    suppress_health_check=list(HealthCheck),
)
YEARS, AGES = range(2001, 2008), range(1, 4)


def filled(cells):
    cell = iter(cells)
    return {year: {age: next(cell) for age in AGES} for year in YEARS}


def by_age(*values):
    return filled(values * len(YEARS))


COUNT = len(YEARS) * len(AGES)
CATCHES = st.builds(
    lambda rng, most, decimals: filled(
        round(most ** rng.uniform(0.3, 1), decimals) for _ in range(COUNT)
    ),
    st.randoms(use_true_random=True),
    st.sampled_from([900, 20_000, 5_000_000]),
    st.sampled_from([0, 0, 1, 3]),
)
BIOLOGY = {
    "cw": (3, by_age(1.125, 2.25, 3.375)),
    "sw": (4, by_age(0.5, 1.5, 3)),
    "nm": (5, by_age(0.3, 0.2, 0.2)),
    "mo": (6, by_age(0, 0.5, 1)),
}
# The decimal mark, and what groups the thousands.
MARKS = st.sampled_from(
    [(".", ""), (",", ""), *((".", c) for c in ", '"), *((",", c) for c in ". \xa0")]
)
STYLES = st.fixed_dictionaries(
    {
        "marks": MARKS,
        "form": st.sampled_from([",.12g", ",.3f", ",.4f", ".9e"]),
        "separator": st.sampled_from([" ", "   ", "\t", ";", ","]),
        "quoted": st.booleans(),
        "newline": st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    }
)
PLAIN = {
    "marks": (".", ""),
    "form": ".4f",
    "separator": " ",
    "quoted": False,
    "newline": "\n",
    "encoding": "utf-8",
}


def saved(rows, style):
    """A float is a measurement, and anything else is written as it is."""

    def text(cell):
        if not isinstance(cell, float):
            return str(cell)
        decimal, group = style["marks"]
        number = format(cell, style["form"]).translate({ord("."): decimal, ord(","): group})
        # No program leaves its own separator bare as a decimal mark.
        return f'"{number}"' if style["quoted"] or style["separator"] == decimal else number

    lines = (style["separator"].join(map(text, row)) for row in rows)
    return style["newline"].join(lines).encode(style["encoding"])


def floats(table):
    return {year: {age: float(value) for age, value in row.items()} for year, row in table.items()}


def lowestoft_files(catch, survey, style):
    span = [[YEARS[0], YEARS[-1]], [AGES[0], AGES[-1]]]
    files = {
        f"{name}.dat": [
            ["Título"],
            [1, code],
            *span,
            [1],
            *(r.values() for r in floats(one).values()),
        ]
        for name, (code, one) in (BIOLOGY | {"cn": (2, catch)}).items()
    }
    rows = ([1, *row.values()] for row in floats(survey).values())
    files["survey.dat"] = [["Título"], [101], ["Trawl"], span[0], [1, 1, 0.5, 0.5], span[1], *rows]
    return {name: saved(rows, style) for name, rows in files.items()}


def table_files(catch, survey, style, layout):
    tables = {name: one for name, (_, one) in BIOLOGY.items()} | {
        "cn": catch,
        "index_Trawl": survey,
    }
    sheets = {name: layout(floats(one)) for name, one in tables.items()}
    sheets["fleets"] = [["fleet", "start", "end"], ["Trawl", 0.5, 0.5]]
    return {f"{name}.csv": saved(rows, style) for name, rows in sheets.items()}


def hash_of(texts):
    try:
        return age_stock.dataset(texts).content_hash
    except InputError:
        return None


def check_alike(texts, catch, survey, style):
    expected = age_stock.dataset(lowestoft_files(catch, survey, PLAIN)).content_hash
    leaves_no_doubt = style["marks"] == (".", "") and style["form"] == ",.4f"
    assert hash_of(texts) in ([expected] if leaves_no_doubt else [expected, None])


@SEEDED
@given(CATCHES, CATCHES, STYLES, st.randoms(use_true_random=True))
def test_lowestoft_files_give_one_hash_or_a_refusal(catch, survey, style, rng):
    files = list(lowestoft_files(catch, survey, style).items())
    rng.shuffle(files)
    check_alike(dict(files), catch, survey, style)


@SEEDED
@given(
    CATCHES,
    CATCHES,
    STYLES.filter(lambda style: style["separator"].strip(" ")),
    st.sampled_from([wide, long, lambda t: list(zip(*wide(t, "age"), strict=True))]),
)
def test_wide_and_long_tables_give_one_hash_or_a_refusal(catch, survey, style, layout):
    check_alike(table_files(catch, survey, style, layout), catch, survey, style)


CATCH = filled(100 + 37 * n % 91 for n in range(COUNT))
SOUND = [
    lowestoft_files(CATCH, CATCH, PLAIN)
    | {
        "index.txt": b"Stock\n1\n****\ncn.dat\ncw.dat\nsw.dat\nnm.dat\nmo.dat\n",
        "ssb.txt": b"Eggs\n1 3 2\n'YEAR' 'VPA' 'EGGS'\n2001 1 5\n2004 1 6\n2007 1 7\n",
        "model.cfg": b"$minAge\n1\n$maxAge\n3\n$keyLogFsta\n0 1 1\n-1 -1 -1\n"
        b"$keyLogFpar\n-1 -1 -1\n0 1 2\n$keyVarObs\n0 0 0\n1 1 1\n$obsCorStruct\nID US\n",
        "cn_cv.dat": b"1 2 3\n2001 0.1 0.2 0.3\n2002 0.1 0.2 0.3\n",
        "old.dat": tuning(("Trawl", dict(list(CATCH.items())[:-1]), 0.5)).encode(),
    },
    {
        name.replace("cn", f"cn_{fleet}").replace("cw", f"cw_{fleet}"): text
        for fleet, catch in [("A", CATCH), ("B", by_age(5, 6, 7))]
        for name, text in lowestoft_files(catch, CATCH, PLAIN).items()
    },
    *(table_files(CATCH, CATCH, PLAIN | {"separator": ","}, layout) for layout in (wide, long)),
]
JUNK = st.sampled_from(
    [b"", b"\n", b" ", b",", b'"', b"#", b"-1", b"0", b"NA", b"inf", b"1e999", b"9999", b"+", b"$"]
) | st.binary(max_size=4)


@settings(SEEDED, max_examples=400)
@given(st.sampled_from(SOUND), st.data())
def test_damage_is_refused_and_raises_nothing_else(sound, data):
    name = data.draw(st.sampled_from(sorted(sound)))
    content = sound[name]
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(content)))
        cut = data.draw(st.sampled_from([0, 1, 2, 5, 30, len(content)]))
        content = content[:start] + data.draw(JUNK) + content[start + cut :]
    with suppress(InputError):
        dataset = age_stock.dataset(sound | {name: content})
        dataset.configured({})
        assert dataset.describe()["last_year"] >= dataset.describe()["first_year"]


def test_the_files_that_are_damaged_start_sound():
    assert all(age_stock.dataset(sound).configured({}) for sound in SOUND)
