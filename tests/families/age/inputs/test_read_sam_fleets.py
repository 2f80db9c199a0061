"""Which index is which of SAM's fleets."""

from tests.support.age_stock import YEARS
from tests.support.lowestoft import tuning
from tests.support.sam import for_indices, said, with_sam


def survey(name, first, last, years=YEARS, like=None):
    shift = sum((like or name).encode())
    return name, {y: {a: shift + y % 97 + a for a in range(first, last + 1)} for y in years}, 0.5


def fitted(dataset):
    """The ages that each fitted index is given."""
    fleets = dataset.settings.get("fleets", {})
    return {name: one["sd_groups"][0] for name, one in fleets.items() if one.get("use", True)}


def read(surveys, *spans, others=None):
    return with_sam({"survey.dat": tuning(*surveys)} | (others or {}), **for_indices(*spans))


def test_fleets_that_sam_did_not_fit_are_switched_off():
    surveys = [survey("A", 1, 4), survey("B", 1, 2), survey("C", 1, 4), survey("D", 2, 3)]
    dataset = read(surveys, (1, 2), (1, 4))
    assert fitted(dataset) == {"B": "1-2", "C": "1-4"}
    assert dataset.settings["fleets"]["A"] == {"use": False}
    assert said(dataset).count("\n") == 0
    assert "has 2 of the 4 indices. By their order and ages these are B, C" in said(dataset)


def test_exact_ages_count_before_those_cut_by_the_model_and_then_by_a_script():
    wide, young, exact = survey("Wide", 1, 4), survey("Young", 0, 3), survey("Exact", 1, 3)
    assert fitted(read([wide, young, exact], (1, 3))) == {"Exact": "1-3"}
    assert read([wide, young], (1, 3)).settings["fleets"]["Young"]["ages"] == [1, 3]
    assert read([survey("Old", 2, 4), wide], (1, 3)).settings["fleets"]["Wide"]["ages"] == [1, 3]


def test_ages_beyond_the_plus_group_stay_to_be_summed():
    assert "ages" not in read([survey("A", 2, 7)], (2, 5)).settings["fleets"]["A"]


def test_an_age_with_no_values_is_not_asked_for():
    name, table, timing = survey("A", 1, 4)
    texts = {"survey.dat": tuning((name, {y: row | {4: -1} for y, row in table.items()}, timing))}
    dataset = with_sam(texts, **for_indices((2, 4)) | {"maxAgePlusGroup": "1 1"})
    fleet = dataset.configured({})[0].fleets["A"]
    assert (fleet.ages, fleet.plus_group) == ([2, 3], None)


def test_a_tie_goes_to_the_first_and_names_another():
    dataset = read([survey("A", 1, 3), survey("B", 1, 3)], (1, 3))
    assert fitted(dataset) == {"A": "1-3"}
    assert "taken to be A, the first that suit its ages; but it could be B" in said(dataset)


def test_a_tie_avoids_a_survey_beside_its_own_part():
    parts = [survey(n, 1, 3, years, "Whole") for n, years in [("1", YEARS[:7]), ("2", YEARS[7:])]]
    parts = [(f"Part {name}", *rest) for name, *rest in parts]
    assert [*fitted(read([survey("Whole", 1, 3), *parts], (1, 3), (1, 3)))] == ["Part 1", "Part 2"]


def test_a_fitted_index_is_not_dropped_as_a_repeat():
    whole, part = survey("Whole", 1, 4), survey("Part", 1, 2, like="Whole")
    dataset = read([whole], (1, 2), others={"more.dat": tuning(part)})
    assert fitted(dataset) == {"Part": "1-2"}
    both = read([whole, part], (1, 4), (1, 2))
    assert [fleet.part_of for fleet in both.data.fleets] == [None, None]


def test_the_order_of_several_files_is_told_by_their_ages():
    others = {"a.dat": tuning(survey("C", 2, 4)), "z.dat": tuning(survey("D", 1, 1))}
    surveys = [survey("A", 1, 3), survey("B", 1, 3)]
    dataset = read(surveys, (1, 1), (1, 3), (1, 3), (2, 4), others=others)
    assert fitted(dataset) == {"A": "1-3", "B": "1-3", "C": "2-4", "D": "1"}
    assert not said(dataset)


def test_files_whose_order_cannot_be_told_are_warned_of():
    dataset = read([survey("A", 1, 3)], (1, 3), (1, 3), others={"b.dat": tuning(survey("B", 1, 3))})
    assert "taken to be A, B, the first that suit its ages; but it could be B, A" in said(dataset)


def test_a_script_may_have_changed_the_order():
    dataset = read([survey("A", 1, 2), survey("B", 3, 4)], (3, 4), (1, 2))
    assert fitted(dataset) == {"A": "1-2", "B": "3-4"}
    assert "has the indices as B, A" in said(dataset)


def test_a_fleet_that_the_data_lack_is_named():
    dataset = read([survey("A", 3, 4)], (1, 2), (3, 4))
    assert fitted(dataset) == {"A": "3-4"}
    assert "no index for fleet 2 (ages 1-2)" in said(dataset)


def test_an_index_with_too_few_ages_is_doubted():
    assert "ages 1-4 for what is taken to be A: ages 1-3" in said(read([survey("A", 1, 3)], (1, 4)))


def test_with_no_match_the_indices_get_no_settings():
    for dataset in [read([survey("A", 1, 2)], (3, 4)), read([survey("A", 1, 2)], (1, 2), (1, 2))]:
        assert "fleets" not in dataset.settings
        assert dataset.settings["f_groups"] == ["4+"]
        assert "this is not SAM's fit" in said(dataset)
