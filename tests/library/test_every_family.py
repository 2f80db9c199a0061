"""What is written once, against each family."""

import csv
import io
import json
import tomllib
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

import homewater
from homewater.families.age.inputs.stock import stock_of
from homewater.families.age.model.density import AgeModel
from homewater.formats.files import File, files_at, unpacked
from homewater.library.checks.studies import studies_of
from homewater.library.checks.study import gathered, prepared
from homewater.library.datasets import read_files
from homewater.library.exports import data
from homewater.library.exports.bundle import read_bundle
from homewater.library.exports.files import exported, names_for
from homewater.library.exports.sheet import Sheet, sheet_of, sheet_page
from tests.support import fits

HOSTILE = ["<script>alert(1)</script>", "=1+1", 'Færøerne "A"']
FROZEN = Path(__file__).parents[1] / "store" / "format_1"


@pytest.fixture(params=fits.FAMILIES)
def fit(request):
    return fits.of_family(request.param)


def export(fit, name, stock="Stock"):
    return exported(fit, name, stock, lambda: sheet_of(fit, stock)).content


def observations(fit):
    return {
        (one.name, *cell[:2]): cell[2]
        for one in fit.evidence().sources
        for cell in zip(one.series, one.years, one.observed, strict=True)
    }


def test_diagnostics_survive_saving(fit, tmp_path):
    found = homewater.diagnose(fit)
    json.dumps(found, allow_nan=False)
    assert [one["name"] for one in found["checks"] if one["figure"]][-2:] == [
        "residuals",
        "predictive",
    ]
    homewater.save(fit, tmp_path)
    assert homewater.diagnose(homewater.load(tmp_path)) == found


def test_every_variant_can_be_fitted_differs_and_is_gathered(fit):
    for name, study in studies_of(fit.family).items():
        variants = {label: prepared(fit, one()) for label, one in study.variants(fit).items()}
        distinct = {
            (dataset.content_hash, str(settings)) for dataset, settings in variants.values()
        }
        assert len(distinct) == len(variants), name
        # The run cannot stand in for a fit that forecasts; tests/library/forecast makes real ones.
        if variants and not (study.shares_runs or study.foresee):
            members = dict.fromkeys(variants, fit.fitted)
            check = gathered(name, study, fit, members, {}, len(members))
            assert json.loads(check.model_dump_json())["figure"]["panels"], name
            if name in ("retrospective", "leave-out", "sensitivity"):
                assert set(check.values.values()) == {0}


@pytest.mark.parametrize("family", ["salmon", "age", "areas", "cuttlefish"])
def test_a_simulation_puts_each_replicate_where_its_observation_was(family):
    fit = fits.of_family(family)
    dataset, settings = prepared(
        fit, studies_of(fit.family)["simulation"].variants(fit)["Simulation 2"]()
    )
    if fit.family.name == "age":
        refit = fits.unsampled_age(dataset, settings)
    else:
        refit = homewater.fit(dataset, settings, seed=1)
    found = observations(refit)
    for one in fit.evidence().sources:
        if one.simulations:
            seen = [found[one.name, *cell] for cell in zip(one.series, one.years, strict=True)]
            np.testing.assert_allclose(seen, one.simulations[1], rtol=1e-9, err_msg=one.name)
    assert refit.record.simulated


@pytest.mark.parametrize("family", ["salmon", "age", "areas"])
def test_a_hindcast_is_blind_to_the_year_that_it_predicts(family):
    fit = fits.of_family(family)
    label, variant = next(iter(studies_of(fit.family)["hindcast"].variants(fit).items()))
    dataset, settings = prepared(fit, variant())
    blind = (fits.unsampled_age if fit.family.name == "age" else homewater.fit)(dataset, settings)
    before, after = observations(fit), observations(blind)
    indices = {one.name for one in fit.evidence().sources if one.kind == "index"}
    leads = fit.family.scrutiny.timeline.leads(fit.fitted)
    hidden = [
        key for key in before if key[0] in indices and key[2] == int(label) + leads.get(key[:2], 0)
    ]
    assert [key for key in hidden if after.get(key) == before[key]] == []
    predicted = [fit.family.scrutiny.timeline.predicted(blind.fitted, *key) for key in hidden]
    assert sum(one is not None for one in predicted) > len(hidden) / 2


def test_the_age_familys_replicates_centre_on_its_fitted_values():
    fit = fits.of_family("areas")
    model = AgeModel(stock_of(fit.fitted.data, fit.fitted.config))
    sources = {one.name: one for one in fit.evidence().sources}
    assert sum(len(one.years) for one in sources.values() if one.simulations) == len(
        model.observations.logs
    )
    tags = sources["Tags"]
    for route, year, median in zip(tags.series, tags.years, tags.predicted[1], strict=True):
        [row] = [r for r in fit.fitted.summary().of("tag_recoveries", route) if r.year == year]
        assert abs(median - row.q50) < 1 + np.sqrt(row.q50) + row.sd


def test_every_export_is_made_and_says_what_the_run_is(fit):
    caveat = fit.fitted.marks.caveat()
    for name in names_for(fit):
        file = exported(fit, name, "Stock", lambda: sheet_of(fit))
        assert len(file.content) > 200
        assert ("not-converged" in file.name) == ("not converged" in caveat)
    book = openpyxl.load_workbook(io.BytesIO(export(fit, "results.xlsx")))
    assert [row[:10] for row in book["Summary"].values][1:] == fit.fitted.summary().rows
    names = zipfile.ZipFile(io.BytesIO(export(fit, "figures.zip"))).namelist()
    assert fit.fitted.marks.file_name("diagnostic-residuals.csv") in names


@pytest.mark.parametrize("name", HOSTILE)
def test_a_name_stays_text_in_the_workbook_the_xml_and_the_sheet(name):
    fit = fits.of_family("age")
    cell = openpyxl.load_workbook(io.BytesIO(export(fit, "results.xlsx", name)))["About"]["B1"]
    assert (cell.value, cell.data_type) == (name, "s")
    assert ElementTree.fromstring(export(fit, "standard-graphs.xml", name))[0].text == name
    assert b"<script>alert" not in export(fit, "advice.html", name)


def test_a_bundle_holds_the_whole_run_and_a_changed_one_is_refused(fit):
    files = unpacked([File("bundle.zip", export(fit, "bundle.zip"))])
    manifest, dataset, summary = read_bundle(files)
    assert (manifest.run, summary.rows) == (fit.record, fit.fitted.summary().rows)
    assert dataset.configured({})[0] == fit.fitted.config
    for old, new, message in [
        (fit.record.content_hash.encode(), b"0", "data that are not those of its run"),
        (b'"format_version": 1', b'"format_version": 9', "newer Homewater"),
        (b'"rows":[[', b'"rows":[3,[', "damaged bundle"),
    ]:
        with pytest.raises(homewater.InputError, match=message):
            read_bundle([File(one.name, one.content.replace(old, new)) for one in files])


def test_a_filled_update_adds_one_year_and_keeps_the_rest(fit):
    before, filled = fit.dataset, []
    keys = {f"{spec.name}.csv": spec.keys for spec in fit.family.tables}
    for file in unpacked([data.exported(before, "update.zip")]):
        if file.name in keys:
            rows = list(csv.DictReader(io.StringIO(file.content.decode())))
            known = {tuple(row[key] for key in keys[file.name]): row for row in rows}
            for row in rows[len(before.tables[file.name[:-4]]) :]:
                earlier = row | {"year": str(int(row["year"]) - 1)}
                row.update(
                    known[tuple(earlier[key] for key in keys[file.name])] | {"year": row["year"]}
                )
            text = io.StringIO()
            csv.writer(text).writerows([list(rows[0]), *(row.values() for row in rows)])
            filled.append(File(file.name, text.getvalue().encode()))
    after = read_files(fit.family, filled)
    assert sum(map(len, after.tables.values())) > sum(map(len, before.tables.values()))
    is_yearly = fit.family.scrutiny.timeline is not None
    assert after.describe()["last_year"] == before.describe()["last_year"] + is_yearly
    for name, rows in before.tables.items():
        kept = [row.values for row in after.tables[name]]
        assert all(row.values in kept for row in rows), name


def test_an_update_carries_the_datasets_settings():
    text = 'variant = "M4"\nincomplete_catches = [1999]\n[indices."LPUE group 0"]\nuse = false\n'
    dataset = fits.of_family("cuttlefish").dataset
    files = [*unpacked([data.exported(dataset, "tables.zip")]), File("config.toml", text.encode())]
    update = data.exported(read_files(dataset.family, files), "update.zip")
    assert read_files(dataset.family, [update]).settings == tomllib.loads(text)


@pytest.mark.parametrize("folder", ["results", "age", "areas", "tagging"])
def test_a_run_from_before_the_diagnostics_still_gives_a_sheet(folder):
    sheet = sheet_of(homewater.load(FROZEN / folder))
    assert sheet.checks.rows[-1][1:] == [
        "Not tested",
        "This run was fitted before this check existed. Fit it again.",
    ]
    assert sheet.advice.figures


def test_evidence_a_bundle_and_published_advice_of_the_first_format_open():
    folder = FROZEN / "cuttlefish"
    fit = homewater.load(folder)
    assert homewater.diagnose(fit)["checks"][-1]["figure"]["panels"]
    assert read_bundle(files_at(folder / "bundle.zip")).summary.rows == fit.fitted.summary().rows
    sheet = Sheet.from_json((folder / "sheet.json").read_bytes())
    assert sheet.advice.tables[0].rows[0][2] in sheet_page(sheet).decode()
