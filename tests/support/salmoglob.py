"""A small invented table in the SalmoGlob layout, with its units under varied spellings."""

from tests.support.small_stock import csv_bytes

AMERICA, EUROPE = ["LB", "QB"], ["SC.W", "RU_KW"]
YEARS = range(2001, 2007)
MONTHS = {
    "deltat5_1": (7, 0.5),
    "deltat5_2": (1, 7.5),
    "deltat8_1": (7, 0.5),
    "deltat8_2": (2, 8.5),
    "deltat8_2_1": (3, 5),
    "deltat8_2_2": (5.5, 3.5),
}
SEA = ["C5_NAC_1_lbnf", "C5_NAC_2_lbnf_lab", "C5_NAC_2_lbnf_oth", "C8_NAC_1_lbnf", "C8_NAC_3_lbnf"]
SEA += ["C8_NAC_4_lbnf_lab", "C8_NAC_4_lbnf_oth", "C8_2_gld_tot"]
FAROES = ["C5_NEC_1_far", "C8_NEC_1_far", "C8_NEC_3_far"]


def long_rows():
    rows = []

    def add(variable, value, area, year="NA", age="_"):
        rows.append(
            {
                "year": year,
                "type": "_",
                "age": age,
                "area": area,
                "location": "_",
                "metric": "Mean",
                "value": value,
                "var_mod": variable,
            }
        )

    for year in YEARS:
        for unit in AMERICA + EUROPE:
            for n, age, returns, eggs, female in [
                (6, "1SW", 10.25, 3000, 0.5),
                (9, "2SW", 9.5, 7000, 0.8),
            ]:
                extra = {f"C{n}_sup": 6 * (unit == "SC.W"), f"C{n}_delSp": 5 * (unit == "RU_KW")}
                for name, mean in {f"N{n}": returns, f"C{n}": returns - 1.5, **extra}.items():
                    add(f"log_{name}_mu", mean, unit, year, age)
                    add(f"log_{name}_sd", 0.1 if mean else 0, unit, year, age)
                add("eggs", eggs, unit, year, age)
                add("prop_female", female, unit, year, age)
                add(f"theta{n}_delSp", 0.3 * (unit == "RU_KW"), unit, year, age)
                add(f"theta{n}_surv", 0.9 if unit == "SC.W" else 1, unit, year, age)
            add("Stocking_2SW", 120 * (unit == "QB"), unit, year, "2SW")
            add("p_smolt", 0.4, unit, year, "2FW")
            add("p_smolt", 0.6, unit, year, "3FW")
        for fishery in SEA + FAROES:
            add(
                f"log_{fishery}_mu",
                "-Inf" if (fishery in FAROES and year == 2006) else 6.5,
                "fishery",
                year,
            )
            add(f"log_{fishery}_sd", 0.1, "fishery", year)
        for variable, areas, first in [
            *[(f"p_{fishery}_mu", EUROPE, 0.8) for fishery in FAROES],
            ("p_C8_2_NECNAC_gld_mu", ["NEC", "NAC"], 0.3),
            ("p_C8_2_NAC_gld_mu", AMERICA, 0.4),
            ("p_C8_2_NEC_gld_mu", EUROPE, 0.9),
        ]:
            add(variable, first, areas[0], year)
            add(variable, round(1 - first, 2), areas[1], year)
        add("N_Sample", 50, "Atlantic", year)
    for unit in AMERICA + EUROPE:
        for variable, months in MONTHS.items():
            add(variable, months[unit in EUROPE], unit)
        add("omega", 1, "Atlantic")
    for name in ("Labrador", "Quebec", "Scotland", "Russia"):
        add("cons_lim", 3e7, f"coun_{name}")
    add("E_M", 0.02, "Atlantic")
    add("N_Sample_sm", 90, "Atlantic")
    return rows


def long_table(rows):
    return csv_bytes(rows)
