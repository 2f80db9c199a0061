"""The data call from year to year, and what is stored of it. No runner takes these runs."""

import pytest
from sqlalchemy import func, select, update

import homewater
from homewater.families.age.family import AGE
from homewater.formats.files import File
from homewater.library.corrections import Correction, changes
from homewater.library.datasets import read_files
from homewater.library.examples import example_files
from homewater.service.access import ConflictError
from homewater.service.advice import exports
from homewater.service.data import datasets, published, stocks
from homewater.service.data.call import board, contributions
from homewater.service.operations import upkeep
from homewater.service.runs import runs
from homewater.service.settings import ServerSettings
from homewater.service.workspace import Workspace
from homewater.store.tables import Contribution, Excusal
from tests.support import tags
from tests.support.data_call import filled_from
from tests.support.replay import replayed

SURVEY, TRAWLERS = "indices (Spring survey)", "indices (Trawlers)"


@pytest.fixture
def workspace(tmp_path):
    workspace = Workspace(ServerSettings(data_dir=tmp_path / "data"))
    workspace.prepare()
    return workspace


def store(workspace, dataset):
    version = datasets.new_version(dataset, 1, [File("first", b"")], "")
    with workspace.transaction() as session:
        stocks.add(session, workspace, "Stock", dataset.family.name, version)


@pytest.fixture
def flatfish(workspace):
    """Its catch and its trawlers end in 2024, and its survey in 2025."""
    store(workspace, read_files(AGE, example_files("flatfish")))
    return workspace


def send(workspace, name, content):
    return contributions.send(workspace, 1, contributions.Upload([File(name, content)]))


def catch(workspace, year, ages=range(1, 9)):
    rows = "".join(f"{year},{age},{2000 + year + age}\n" for age in ages)
    return send(workspace, "catch_numbers.csv", f"year,age,value\n{rows}".encode())


def index(workspace, fleet, year):
    ages = [""] if fleet == "Trawlers" else range(1, 7)
    rows = "".join(f"{fleet},{year},{age},90\n" for age in ages)
    return send(workspace, "indices.csv", f"fleet,year,age,value\n{rows}".encode())


def lacking(workspace):
    now = board.get(workspace, 1)
    lines = {one.series: one.due for one in now.lines if one.state in ("lacks", "partial")}
    return now.year, now.ready, lines


def test_a_survey_that_runs_ahead_is_awaited_ahead_year_after_year(flatfish):
    catch(flatfish, 2025)
    assert lacking(flatfish) == (2025, False, {SURVEY: 2026, TRAWLERS: 2025})
    index(flatfish, "Trawlers", 2025)
    board.excuse(flatfish, 1, [SURVEY], "No ship", True)
    assert lacking(flatfish) == (2025, True, {})
    index(flatfish, "Spring survey", 2026)  # late, and no start of the next call
    assert lacking(flatfish) == (2025, True, {})
    assert not any("incomplete" in one for one in stocks.get(flatfish, 1).dataset.warnings)
    index(flatfish, "Trawlers", 2026)
    assert lacking(flatfish) == (2026, False, {"catch_numbers": 2026, SURVEY: 2027})


def test_a_year_without_its_usual_ages_is_fitted_only_on_request_until_it_is_mended(flatfish):
    index(flatfish, "Trawlers", 2025)
    index(flatfish, "Spring survey", 2026)
    half = catch(flatfish, 2025, range(1, 8)).dataset_id
    with pytest.raises(ConflictError, match="1 series lacks values: catch_numbers 2025, age 8"):
        runs.start(flatfish, half, {})
    assert runs.start(flatfish, half, {}, incomplete=True).status == "queued"
    flatfish.datasets = type(flatfish.datasets)(4)  # as a worker opens it
    assert "2025, age 8" in datasets.opened(flatfish, half).configured({})[1][0]
    assert runs.start(flatfish, 1, {}).status == "queued"

    cell = Correction(
        table="catch_numbers", key={"year": 2025, "age": 8}, column="value", value=9e2
    )
    mended = datasets.correct(flatfish, half, [cell], "")
    assert not any("incomplete" in one for one in mended.warnings)
    assert runs.start(flatfish, mended.id, {}).status == "queued"


def test_a_half_filled_year_is_no_readier_for_being_uploaded_whole(flatfish):
    half = catch(flatfish, 2025).dataset_id
    again = datasets.upload(
        flatfish, 1, [exports.of_dataset(flatfish, half, "tables.zip")], True, ""
    )
    assert lacking(flatfish) == (2025, False, {SURVEY: 2026, TRAWLERS: 2025})
    assert "The new year is incomplete" in again.warnings[0]
    with pytest.raises(homewater.InputError, match="only part of a dataset"):
        datasets.upload(flatfish, 1, [board.workbook_for(flatfish, 1, [])], True, "")
    datasets.upload(flatfish, 1, example_files("flatfish"), True, "")
    assert (board.get(flatfish, 1).started, board.get(flatfish, 1).ready) == (False, True)


def test_one_areas_recoveries_do_not_pass_for_none_in_the_others(workspace):
    store(workspace, tags.dataset(tags.count_texts()))
    header = "release_year,release_area,recovery_year,recovery_area,recovered\n"
    first, *others = tags.AREAS
    send(workspace, "recoveries.csv", f"{header}2002,{first},2006,{first},4".encode())
    assert lacking(workspace) == (2006, False, {f"recoveries ({one})": 2006 for one in others})
    zeros = "".join(f"2002,{first},2006,{one},0\n" for one in others)
    send(workspace, "recoveries.csv", (header + zeros).encode())
    assert lacking(workspace) == (2006, True, {})


@pytest.mark.parametrize(
    ("family", "folder"),
    [
        ("age", "assessments/cod-faroe-2022/input"),  # Lowestoft files, with SAM's model.cfg
        ("salmon", "salmon/french-rivers/input"),
    ],
)
def test_a_real_stocks_last_year_comes_back_in_parts(workspace, reference_data, family, folder):
    whole = homewater.read(family, reference_data / folder)
    earlier = replayed(whole)[0]
    store(workspace, earlier)
    quantity = "ssb" if family == "age" else "pfa"
    published.attach(workspace, 1, [File("wg.csv", f"year,{quantity}\n2003,90000\n".encode())])
    parts = board.get(workspace, 1).parts
    books = [board.workbook_for(workspace, 1, some).content for some in (parts[:1], parts[1:])]
    ready = []
    for content in books:
        assert send(workspace, "call.xlsx", filled_from(content, whole)).revised == []
        ready.append(board.get(workspace, 1).ready)
    assert ready == [False, True]
    newest = stocks.get(workspace, 1).dataset
    after = datasets.opened(workspace, newest.id)
    assert list(changes(whole, after)) == []
    assert after.configured({})[0] == whole.configured({})[0]
    assert list(after.reading_warnings) == list(whole.reading_warnings)
    assert published.get(workspace, newest.id).file == "wg.csv"


def test_it_is_backed_up_restored_and_deleted_with_its_stock(flatfish, tmp_path):
    catch(flatfish, 2025)
    board.excuse(flatfish, 1, [SURVEY], "No ship", True)
    upkeep.back_up(flatfish, tmp_path / "backup.db")
    copy = Workspace(ServerSettings(data_dir=tmp_path / "copy"))
    upkeep.restore(copy, tmp_path / "backup.db")
    for ask in (board.get, contributions.get, contributions.as_uploaded):
        assert ask(copy, 1) == ask(flatfish, 1)
    stocks.delete(copy, 1)
    with copy.transaction() as session:
        counts = [session.scalar(select(func.count(one.id))) for one in (Contribution, Excusal)]
    assert counts == [0, 0]


def test_an_upload_of_a_newer_format_is_refused(flatfish):
    catch(flatfish, 2025)
    with flatfish.transaction() as session:
        session.execute(update(Contribution).values(content='{"format_version": 2}'))
    with pytest.raises(homewater.InputError, match="newer Homewater"):
        contributions.get(flatfish, 1)
