import pytest
from pytest import approx

from forecasts.assessment import assess_compare
from forecasts.core.messages import NotEnoughData
from tests.forecasts.assessment.rivers import edited, example, figure, value, warned, with_tables

RIVER = example("restigouche")


def test_restigouche_1994_by_every_method():
    result = assess_compare(RIVER)
    angling = figure(result, "spawners:angling", "large", 1994)
    assert (angling.lower, angling.upper) == approx((6650, 11_955), abs=1)
    assert value(result, "spawners:mark-recapture", "large", 1994) == approx(16_218, rel=0.12)
    surveys = [value(result, f"spawners:{name} survey", "large", 1994) for name in ("canoe", "diver", "diver_adjusted")]
    assert surveys == [6871, 5693, 6105]


def test_a_survey_is_set_against_the_target_last_year_and_its_own_mean():
    result = assess_compare(RIVER)
    names = ("target_met", "change_from_last_year", "change_from_five_year_mean")
    found = [value(result, f"{name}_percent:canoe survey", "large", 1994) for name in names]
    mean = (12_362 + 7092 + 4704 + 3512) / 4
    assert found == approx([100 * 6871 / 12_200, 100 * (6871 / 3512 - 1), 100 * (6871 / mean - 1)])


def test_tributaries_are_summed_only_when_all_were_counted():
    river = with_tables(RIVER, spawner_counts=RIVER.tables["spawner_counts"].query("tributary != 'total'"))
    assert value(assess_compare(river), "spawners:canoe survey", "large", 1994) == 6871
    assert not assess_compare(river, year=1990).estimates.quantity.str.contains("canoe").any()


def test_a_method_that_fails_does_not_hide_the_others():
    result = assess_compare(edited(RIVER, "mark_recapture", recaptured=0))
    assert warned(result, "The mark-recapture method is left out. No marked fish")
    assert value(result, "spawners:angling", "large", 1994) > 0


def test_a_year_without_estimates_is_refused():
    with pytest.raises(NotEnoughData, match="There are estimates for 1970-1994"):
        assess_compare(RIVER, year=2001)
