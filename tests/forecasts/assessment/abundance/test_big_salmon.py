"""DFO Res. Doc. 2003/119."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from forecasts.assessment import assess_abundance
from tests.forecasts.assessment.abundance.fits import as_printed, fitted, gaps, printed, returns_percentiles, sampled
from tests.forecasts.assessment.rivers import example, figure, value, warned

RIVER = example("big-salmon")


def ours(model):
    return as_printed(fitted("big-salmon", f"model-{model}"))


def assess_changed(model, change):
    variant = change(RIVER.settings.abundance.variants[f"model-{model}"])
    return assess_abundance(RIVER.with_settings("abundance", variants={"changed": variant}), variant="changed")


@pytest.mark.parametrize("model", [2, 4])
def test_table_6_escapement_and_standard_errors_without_juveniles(model):
    theirs = printed("big-salmon", model)
    found = gaps(ours(model), theirs, "log_escapement")
    assert len(found) == 39 and found.max() < 0.01
    estimated = theirs.se.filter(regex="^(?!ratio)")  # the ratios' are printed to one digit
    assert list(ours(model).se[estimated.index]) == approx(list(estimated), rel=0.02)


def test_table_6_model_4_parameters():
    found = gaps(ours(4), printed("big-salmon", 4), "log_q|q_redds|share_small")
    assert len(found) == 4 and found.max() < 0.005


def test_table_6_model_4_five_year_means_and_peak_returns():
    means = printed("big-salmon", 4).estimate.filter(like="mean_")
    assert list(ours(4).estimate[means.index]) == approx(list(means), rel=0.005)
    assert value(fitted("big-salmon"), "returns", year=1966) == approx(5043, rel=0.005)


def test_model_4_is_the_default_and_has_43_parameters():
    assert fitted("big-salmon").estimates.equals(fitted("big-salmon", "model-4").estimates)
    assert fitted("big-salmon").sound and value(fitted("big-salmon"), "parameters_estimated") == 43


def test_table_6_model_2_catchabilities():
    assert list(ours(2).estimate[["q_dive", "q_redds"]]) == approx([0.26, 0.307], abs=0.005)


@pytest.mark.parametrize("model", [1, 3, 5])
def test_table_6_escapement_with_the_inferred_choice_of_juvenile_years(model):
    assert gaps(ours(model), printed("big-salmon", model), "log_escapement").max() < 0.3


@pytest.mark.parametrize("model", [1, 3, 5])
def test_table_6_escapement_with_the_printed_stocking_flags(model):
    def as_flagged(variant):
        return replace(
            variant, age1=replace(variant.age1, omit=()), age2=replace(variant.age2, omit=(), keep_stocked=())
        )

    found = gaps(as_printed(assess_changed(model, as_flagged)), printed("big-salmon", model), "log_escapement")
    assert 0.1 < np.sqrt((found**2).mean()) < 0.25


def test_model_5_gives_nothing_for_the_years_that_it_cannot_estimate():
    result = fitted("big-salmon", "model-5")
    assert set(range(1964, 2003)) - set(result.by_year("spawners").index) == {1996, 2000, 2001, 2002}
    assert warned(result, "No series has data for 1996") and warned(result, "1997-2001 is based on only 3 years")


def test_the_age_2_ceiling_ends_on_its_bound_when_it_is_estimated():
    result = assess_changed(
        3, lambda variant: replace(variant, parameters={**variant.parameters, "r0_age2": "estimate"})
    )
    assert not result.sound and warned(result, "r0_age2 is estimated at its bound of 10,000")
    assert np.isnan(figure(result, "r0_age2").se)


def test_table_7_posterior_returns():
    ratios = returns_percentiles("big-salmon")
    assert list(ratios.p50) == approx([1] * 39, abs=0.2)
    assert [*ratios.p10, *ratios.p90] == approx([1] * 78, abs=0.3)


def test_posterior_declines_and_the_bound_that_shapes_them():
    result = sampled("big-salmon")[0]
    assert value(result, "decline_percent_p10:5 years") == approx(54.3, abs=5)
    assert value(result, "decline_percent_p10:30 years") == approx(93.5, abs=1)
    assert result.sound and warned(result, "The posterior reaches a bound")


def test_a_prior_on_the_share_that_divers_see_widens_the_years_that_rest_on_them():
    fixed, prior = (figure(fitted("big-salmon", each), "spawners", year=1993) for each in (None, "diver-prior"))
    share = figure(fitted("big-salmon", "diver-prior"), "q_dive")
    assert (prior.se / prior.estimate) ** 2 == approx(
        (fixed.se / fixed.estimate) ** 2 + (share.se / share.estimate) ** 2
    )
    assert (share.estimate, share.se) == approx((0.57, 0.11), abs=0.03)
