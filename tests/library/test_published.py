"""Published series: the tables that people have, and the gaps to a fit."""

import io
import json

import openpyxl
import pytest
from typer.testing import CliRunner

import homewater
from homewater.cli.main import app
from homewater.families.registry import family_named
from homewater.formats.files import File, files_at
from homewater.library.published.series import PublishedSeries, read_series
from tests.support import fits

AGE = family_named("age")
SAM_ROW = "2001,900,800,1000,50,40,60,0.5,0.4,0.6"
SAM_HEADER = "R(age 1),Low,High,SSB,Low,High,Fbar(2-4),Low,High"
LAYOUTS = {
    "plain": "year,ssb,ssb_low,ssb_high,fbar,recruitment\n2001,50,40,60,0.5,900",
    "taf": "Year,Rec,TSB,TSB_lo,SSB,SSB_lo,SSB_hi,Fbar\n2001,900,7,6,50,40,60,0.5\n2002,NA,,,,,,NA",
    "sag": "Year,recruitment,low_SSB,SSB,high_SSB,F,recruitment_age\n2001,900,40,50,60,.5,1",
    "sam": f'"",{SAM_HEADER}\n{SAM_ROW}',
    "sam with no heading for the years": f"{SAM_HEADER}\n{SAM_ROW}",
    "sam as printed": f"     {SAM_HEADER}\n{SAM_ROW}".replace(",", "  "),
    "bounds around": "Cod\nYear;Low;Rec;High;Low;SSB (t);High;F2-4\n2001;8;900;999;40;50;60;0,5",
}


def read(text):
    return read_series(AGE, [File("wg.csv", text.encode())])


def values_of(series):
    return {q.quantity: [tuple(dict(v).values()) for v in q.values] for q in series.quantities}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_values(layout):
    found = values_of(read(LAYOUTS[layout]))
    assert found["ssb"] == [(2001, 50, 40, 60)]
    assert [one[:2] for one in found["fbar"] + found["recruitment"]] == [(2001, 0.5), (2001, 900)]


def test_the_one_sheet_of_a_workbook_that_has_a_series_is_read():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Summary")
    for row in [["Year", "SSB"], [2002, 60], [2001, 50]]:
        sheet.append(row)
    book.save(saved)
    found = values_of(read_series(AGE, [File("wg.xlsx", saved.getvalue())]))
    assert found == {"ssb": [(2001, 50, None, None), (2002, 60, None, None)]}


def test_the_real_tables_are_read(reference_data):
    patterns = ["assessments/*/published.csv", "age/*/*summary.csv", "age/*/output/summary.csv"]
    paths = [path for pattern in patterns for path in reference_data.glob(pattern)]
    assert len(paths) > 20
    for path in paths:
        assert len(values_of(read_series(AGE, files_at(path)))["fbar"]) > 20, path


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "wg.csv: expected a column year.*it is empty"),
        ("year,catch\n2001,5", "ssb, fbar, recruitment; found 'year', 'catch'"),
        ("year,SSB\n2001,5\n2002,lots", "row 3, column SSB: expected a number, found 'lots'"),
        ("year,SSB\n2001,-5", "row 2, column SSB: expected a number at least 0"),
        ("year,ssb\n2001,5\n2001,6", "row 3, column year: 2001 is also in row 2"),
        ("year,ssb_2023,ssb_2024\n2001,5,6", "'ssb_2023', 'ssb_2024' could each be ssb"),
        ("year,ssb\n2001,NA", "has years, but no values"),
    ],
)
def test_a_refusal_names_place_and_cause(text, message):
    with pytest.raises(homewater.InputError, match=message):
        read(text)


def test_a_series_from_a_newer_release_is_refused():
    with pytest.raises(homewater.InputError, match="newer Homewater"):
        PublishedSeries.from_json('{"format_version": 2}')


def test_the_gaps_in_python_and_on_the_command_line(tmp_path):
    fit, path = fits.of_family("age"), tmp_path / "published.csv"
    ours = {(r["quantity"], r["year"]): r["q50"] for r in fit.summary() if r["unit"] == "total"}
    rows = [
        f"{year},{ours['ssb', year] / ratio},{ours['recruitment', year] / 1000},"
        for year, ratio in {2012: 1.02, 2013: 0.99, 2014: 0.96}.items()
    ]
    path.write_text("\n".join(["year,ssb,rec,fbar", *rows, "2030,1,1,0.2"]))
    found = homewater.compare_published(fit, path)
    ssb, recruitment = found["gaps"]
    assert (ssb["last_gap"], ssb["median_gap"]) == pytest.approx((-0.04, 0.02))
    assert ssb["sentence"] == (
        "SSB in 2014 is 4% below the published value; the median gap over 3 years is 2%."
    )
    assert (ssb["unit_factor"], recruitment["unit_factor"]) == (1, 1000)
    assert "within 0.5% of the published value × 1,000" in recruitment["sentence"]
    assert "F is not compared" in found["notes"][0]
    assert "1,000 times larger in the fit" in found["notes"][1]

    homewater.save(fit, tmp_path / "fit")
    command = ["compare", str(tmp_path / "fit"), "--published", str(path)]
    assert ssb["sentence"] in CliRunner().invoke(app, command).stdout
    assert json.loads(CliRunner().invoke(app, [*command, "--json"]).stdout)["gaps"][0]["years"] == 3
