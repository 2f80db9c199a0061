"""A working group's assumptions, against a deterministic forecast that is written apart."""

from dataclasses import replace
from math import exp

import numpy as np
import pytest
from pydantic import ValidationError

from homewater import InputError
from homewater.families.age.advice import sheet
from homewater.families.age.advice.requests import Scenario, TableRequest
from homewater.families.age.figures.stock import forecast_figures
from homewater.library.configuration import parse_assignments
from tests.support import age_stock
from tests.support.age_stock import AGES, BIOLOGY, SELECTIVITY, YEARS

NUMBERS, LAST_F = [16_000.0, 9_000, 5_000, 2_000, 1_500], 0.5  # in 2014
EARLY_F, EARLY_M = 0.6, 0.3  # the shares that come before spawning
EARLIER_SELECTIVITY = SELECTIVITY[::-1]  # until 2013
RECRUITS = 8_000 * 1.1 ** np.arange(len(YEARS))


@pytest.fixture(scope="module")
def autumn_spawner():
    """Its survey ends with the catch, in 2014."""
    content = age_stock.values()
    del content["Spring"][2015]
    for name, share in [("f_before_spawning", EARLY_F), ("m_before_spawning", EARLY_M)]:
        content[name] = {year: dict.fromkeys(AGES, share) for year in YEARS}
    return age_stock.unsampled(content)


@pytest.fixture(scope="module")
def certain(autumn_spawner):
    calm = autumn_spawner.config.model_copy(update={"survival_sd": 0})
    return age_stock.advisor(
        replace(autumn_spawner, config=calm),
        numbers=NUMBERS,
        fbar=LAST_F,
        selectivity=[EARLIER_SELECTIVITY] * 13 + [SELECTIVITY],
        recruits=RECRUITS,
        recruitment_sd=0.0,
        recruitment_knee=2_000.0,
        recruitment_ceiling=20_000.0,
        last_deviation=0.0,
    )


@pytest.fixture(scope="module")
def surveyed():
    """Its survey runs a year past the catch, to 2015."""
    return age_stock.advisor(age_stock.unsampled())


def by_hand(numbers, fs, recruits, selectivity, growth):
    """Each year's SSB and catch from 2014, which has its own selectivity and weights."""
    years = []
    for year, f in enumerate(fs, 2014):
        selected, grown = (SELECTIVITY, 1.06) if year == 2014 else (selectivity, growth)
        ssb, catch, alive = 0, 0, []
        for age, number in enumerate(numbers):
            fishing, natural = f * selected[age], BIOLOGY.natural_mortality[age]
            spawners = number * exp(-EARLY_F * fishing - EARLY_M * natural) * BIOLOGY.maturity[age]
            ssb += spawners * BIOLOGY.stock_weight[age] * grown
            alive.append(number * exp(-fishing - natural))
            catch += (
                (number - alive[-1]) * fishing / (fishing + natural) * BIOLOGY.catch_weight[age]
            )
        years.append((ssb, catch))
        numbers = [recruits.get(year + 1), *alive[:3], alive[3] + alive[4]]
    return np.array(years)


@pytest.mark.parametrize("advice_year", [2015, 2016, 2018])
@pytest.mark.parametrize("interim_f", [None, 0.2])
def test_every_advice_year_is_the_one_worked_by_hand(certain, advice_year, interim_f):
    recruits = {year: 100.0 * (year - 1900) for year in range(2015, advice_year + 2)}
    option = certain.projection(
        Scenario(
            advice_year=advice_year,
            interim_f=interim_f,
            recruits=recruits,
            weight_years=5,
            selectivity_years=2,
            fbar=0.3,
        )
    ).option
    fs = [LAST_F] * (advice_year > 2015)
    fs += [interim_f or LAST_F] * (advice_year - 2014 - len(fs)) + [0.3, 0.3]
    *before, now, after = by_hand(
        NUMBERS, fs, recruits, (SELECTIVITY + EARLIER_SELECTIVITY) / 2, growth=1.04
    )
    assert (option.ssb_advice_year, option.catch, option.ssb_next) == pytest.approx(
        (*now, after[0])
    )
    assert option.ssb_change == pytest.approx(100 * (after[0] / now[0] - 1))
    interims = [*option.earlier_years, option.years[0]]
    assert {one.year: one.ssb[2] for one in interims} == pytest.approx(
        {
            year: ssb
            for year, (ssb, _) in enumerate(before, 2014)
            if year >= min(2015, advice_year - 1)
        }
    )


def test_estimates_are_replaced_from_the_command_line(certain):
    typed = ["recruits.2012=5000", "geometric_mean_years=2003-2007", "geometric_mean_from=2014"]
    request = TableRequest(**parse_assignments([*typed, "recruits.2016=7000", "fbar=0.3"]))
    table, mean = certain.table(request), 8_000 * 1.1**4
    numbers = [NUMBERS[0] * mean / RECRUITS[-1], NUMBERS[1], NUMBERS[2] * 5000 / RECRUITS[-3]]
    said = {one.name.removeprefix("Recruits at age 1 in "): one for one in table.assumptions}
    assert said["2012"].note == f"As entered, in place of the estimate of {RECRUITS[-3]:,.0f}"
    assert said["2014"].note.startswith("The geometric mean of 2003-2007, in place of")
    assert said["2015"].value == said["2017"].value == f"{mean:,.0f} thousand"
    expected = by_hand(
        numbers + NUMBERS[3:],
        [LAST_F, LAST_F, 0.3],
        {2015: mean, 2016: 7000},
        (SELECTIVITY + 2 * EARLIER_SELECTIVITY) / 3,
        growth=1.05,
    )
    # Only the scatter of the mean's recruits, around their median, is left.
    assert table.options[-1].catch == pytest.approx(expected[2, 1], rel=0.005)


def test_a_replaced_median_holds_in_every_row_and_keeps_its_spread(surveyed):
    def recruits(**request):
        years = surveyed.projection(Scenario(**request)).option.years
        return np.array([one.recruitment for one in years])

    given = {2015: 3_000, 2016: 40_000, 2017: 9_000}
    for fbar in (0, 1):
        own, replaced = recruits(fbar=fbar), recruits(fbar=fbar, recruits=given)
        assert replaced[:, 2] == pytest.approx(list(given.values()))
        assert replaced / replaced[:, [2]] == pytest.approx(own / own[:, [2]], rel=0.05)


def test_a_geometric_mean_has_the_scatter_of_its_years(autumn_spawner):
    advisor = age_stock.advisor(autumn_spawner, recruits=RECRUITS)
    future = advisor.basis(Scenario(geometric_mean_years=[2001, 2014], years=20))[0].future
    logs = np.log([one.recruitment for one in future.luck.values()])
    assert logs.std() == pytest.approx(np.log(RECRUITS).std(ddof=1), rel=0.1)


def test_with_a_survey_in_the_advice_year_the_estimate_is_fished(surveyed):
    table = surveyed.table(TableRequest(advice_year=2015, fbar=0.3))
    same_year = surveyed.projection(Scenario(interim_f=0.3, fbar=0)).option
    row = table.options[-1]
    assert (table.interim_year, table.advice_year) == (2014, 2015)
    assert row.catch == pytest.approx(same_year.years[0].catch[2])
    assert row.ssb_advice_year == pytest.approx(np.median(surveyed.state["ssb"][:, -1]))
    reported = surveyed.stock.catch_tonnes[-1]
    assert row.catch_change == pytest.approx(100 * (row.catch / reported - 1))


def test_the_figure_has_every_year_up_to_a_late_advice_year(surveyed):
    drawn = forecast_figures(surveyed, Scenario(advice_year=2018)).figures[0].csv
    assert all(f"forecast_catch,{year}," in drawn for year in range(2015, 2019))


def test_the_ssb_that_a_change_is_from_is_printed(autumn_spawner, surveyed):
    table = sheet.advice(age_stock.advisor(autumn_spawner)).tables[0]
    rows = [
        {
            name: float(cell.replace(",", ""))
            for name, cell in zip(table.header[1:7], row[1:7], strict=True)
        }
        for row in table.rows
    ]
    assert len({row["SSB in 2016"] for row in rows}) > 3
    for row, cells in zip(rows, table.rows, strict=True):
        assert row["Landings"] + row["Discards"] == pytest.approx(row["Catch"], abs=1)
        change = float(cells[table.header.index("SSB change")].replace("−", "-").rstrip("%"))
        assert change == pytest.approx(100 * (row["SSB in 2017"] / row["SSB in 2016"] - 1), abs=0.6)
    assert "ssb_advice_year" in age_stock.advisor(autumn_spawner).table(TableRequest()).csv
    ssb = surveyed.table(TableRequest()).options[0].ssb_advice_year
    assert f"from {ssb:,.0f} t in 2016" in sheet.advice(surveyed).tables[0].note


def test_recruits_in_other_units_get_a_caution(surveyed):
    for number, cautioned in [(15_000, False), (15, True), (15e6, True)]:
        cautions = surveyed.table(TableRequest(recruits={2016: number})).cautions
        assert any("in thousands" in one for one in cautions) == cautioned


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"advice_year": 2014}, "advice_year: the catch ends in 2014, so expected 2015 to 2020"),
        ({"advice_year": 2015, "interim_catch": 9}, "interim_catch: .* 2014 cannot be changed"),
        ({"recruits": {2011: 9}}, "recruits.2011: expected a year from 2012"),
        ({"recruits": {2018: 9}}, "recruits.2018: .* to 2017"),
        ({"recruits": {2016: 0}}, "greater than 0"),
        ({"geometric_mean_years": [2000, 2010]}, "geometric_mean_years: .* within 2001-2015"),
        ({"geometric_mean_years": [2001, 2010], "geometric_mean_from": 2017}, "end in 2015"),
        ({"geometric_mean_years": [2001, 2010], "recent_recruitment_years": 3}, "not both"),
        ({"geometric_mean_from": 2015}, "needs geometric_mean_years"),
        ({"weight_years": 15}, "weight_years: there are only 14 years"),
    ],
)
def test_assumptions_that_cannot_hold_are_refused(surveyed, settings, message):
    with pytest.raises((InputError, ValidationError), match=message):
        surveyed.table(TableRequest(**settings))
