import pytest
from pytest import approx

from forecasts.assessment import assess_requirement
from forecasts.core.messages import NotEnoughData
from tests.forecasts.assessment.rivers import example, published, value


def test_nepisiguit_table_13_requirement_and_the_spawners_that_meet_it():
    result = assess_requirement(example("nepisiguit"))
    assert value(result, "egg_requirement") == approx(9.535e6, abs=500)
    assert [round(value(result, "spawners_required", size)) for size in ("large", "small")] == [1363, 690]
    met = result.by_year("requirement_met_percent").loc[1982:, "all"]
    assert list(met) == approx(list(published("nepisiguit", "eggs").percent_requirement), abs=0.6)
    assert (result.by_year("target_met_percent").small.loc[1982:] >= 100).sum() == 9
    assert value(result, "years_met") == 2


def test_stated_targets_stand_in_place_of_worked_ones():
    result = assess_requirement(example("restigouche"))
    assert value(result, "egg_requirement") == approx(71_443_200)
    assert value(result, "spawners_required", "large") == 12_200


def test_a_requirement_in_fish_is_met_by_fish():
    assert value(assess_requirement(example("grand")), "requirement_met_percent", year=1988) == approx(268, abs=0.5)


def test_a_reported_series_is_declared_and_another_can_be_chosen():
    reported, computed = (assess_requirement(example("middle"), source=each) for each in (None, "mark-recapture"))
    assert "not computed" in reported.notes[0]
    assert (value(reported, "spawners", year=1998), value(computed, "spawners", year=1998)) == (255, 222)


def test_a_series_that_the_river_lacks_is_refused():
    with pytest.raises(
        NotEnoughData, match=r"no annual spawners from fence\. Its sources are: reported, mark-recapture"
    ):
        assess_requirement(example("middle"), source="fence")
