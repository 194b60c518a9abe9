"""The model on rivers that differ from the examples, and the checks on its fits."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import hypergeom

from forecasts.assessment import River, assess_abundance
from forecasts.assessment.base.settings import (
    Abundance,
    Biology,
    Interval,
    MarkRecapture,
    ParameterPrior,
    RiverSettings,
)
from forecasts.core.messages import InputError, NotEnoughData
from tests.forecasts.assessment.abundance.fits import fitted, sampled, with_model
from tests.forecasts.assessment.rivers import edited, example, figure, value, warned, with_tables

MIDDLE, YEARS = example("middle"), np.arange(2001, 2013)
FENCE = {"year": YEARS, "small": 100 * 0.9 ** (YEARS - 2001), "large": 300 * 0.9 ** (YEARS - 2001)}


def made_up(model, settings=None, **tables):
    settings = replace(settings or RiverSettings("Simulated"), abundance=model)
    return River(settings, {name: pd.DataFrame(table) for name, table in tables.items()})


def each_table(river, change):
    return with_tables(river, **{name: change(table) for name, table in river.tables.items()})


def test_a_fence_alone_gives_its_counts_with_their_known_error_and_decline():
    result = assess_abundance(made_up(Abundance(share_small="annual"), fence=FENCE))
    large = figure(result, "returns", "large", 2001)
    assert (large.estimate, large.se, large.upper) == approx((300, 30, 300 * np.exp(0.196)), rel=1e-4)
    assert value(result, "decline_percent:5 years") == approx(100 * (1 - 0.9**5))
    assert result.sound and result.by_year("eggs").empty


def test_growth_across_a_gap_is_per_year():
    result = assess_abundance(made_up(Abundance(), fence=pd.DataFrame(FENCE).drop([3, 4])))
    assert [value(result, name) for name in ("growth_mean", "log_slope")] == approx([np.log(0.9)] * 2, abs=1e-5)
    assert list(result.by_year("returns").index) == [2001, 2002, 2003, *range(2006, 2013)]


def test_the_posterior_of_a_fence_count_is_its_lognormal():
    result = assess_abundance(made_up(Abundance(parameters={"share_small": 0.25}), fence=FENCE), posterior=True)
    returns, margin = figure(result, "returns", year=2001), np.exp(1.96 * 0.1 / np.sqrt(2))
    assert (returns.lower, returns.estimate, returns.upper) == approx((400 / margin, 400, 400 * margin), rel=0.015)


def test_recaptures_are_hypergeometric():
    marks = {"year": YEARS, "marked": 80, "examined": 150, "recaptured": 30}
    settings = RiverSettings(mark_recapture=MarkRecapture(stage="spawning"))
    river = made_up(Abundance(parameters={"share_small": 0.5}), settings, mark_recapture=marks)
    fish = np.arange(200, 1000)
    assert value(assess_abundance(river), "spawners", year=2005) == approx(
        fish[hypergeom.pmf(30, fish, 80, 150).argmax()], abs=1
    )


def test_the_power_of_effort_is_recovered():
    effort = np.array([50, 900, 200, 1500, 400, 80, 2500, 700, 120, 1100, 300, 2000])
    rate = 1 - np.exp(-0.004 * effort**0.7)
    catches = {f"{size}_catch": FENCE[size] * rate for size in ("small", "large")}
    parameters = {"effort_power": "estimate", "sigma_catch_small": 0.2, "sigma_catch_large": 0.2}
    angling = {"year": YEARS, "effort_rod_days": effort, **catches}
    result = assess_abundance(made_up(Abundance(parameters=parameters), fence=FENCE, angling=angling))
    assert value(result, "effort_power") == approx(0.7, abs=1e-3)
    assert list(result.by_year("catch_rate").large) == approx(list(rate), rel=1e-3)


def test_a_marginal_sigma_counts_the_degrees_of_freedom_that_the_abundances_use():
    fence = pd.DataFrame(FENCE).assign(small=lambda rows: rows.small * np.random.default_rng(0).lognormal(0, 0.5, 12))
    squares = np.log(fence.small / fence.large).var(ddof=0) * 12 / 2
    model = Abundance(parameters={"sigma_fence": "estimate"})
    found = [
        value(assess_abundance(made_up(replace(model, sigma_method=method), fence=fence)), "sigma_fence")
        for method in ("profile", "marginal")
    ]
    assert found == approx(np.sqrt([squares / 24, (squares + 0.2**2) / (24 - 13 - 1)]), rel=1e-3)


def test_a_copy_in_other_years_gives_the_same_figures():
    later = assess_abundance(each_table(MIDDLE, lambda table: table.assign(year=table.year + 17))).by_year("spawners")
    assert later.index[0] == 2000 and later.to_numpy() == approx(fitted("middle").by_year("spawners").to_numpy())


@pytest.mark.parametrize(("table", "first"), [("juveniles", 1983), ("angling", 1994)])
def test_a_copy_without_a_series_works(table, first):
    result = assess_abundance(with_tables(MIDDLE, **{table: None}))
    assert result.sound and result.by_year("spawners").index[0] == first
    assert value(result, "spawners", year=2000) == approx(value(fitted("middle"), "spawners", year=2000), rel=0.1)


def test_indices_with_nothing_to_scale_them_are_refused_until_one_has_a_prior():
    river = with_tables(MIDDLE, mark_recapture=None)
    with pytest.raises(NotEnoughData, match="absolute abundance cannot be estimated"):
        assess_abundance(river)
    assert assess_abundance(with_model(river, parameters={"q_dive": ParameterPrior(0.57, 0.11)})).sound


def test_a_zero_catch_is_left_out_in_words_and_its_year_borrows_a_share():
    result = assess_abundance(edited(MIDDLE, "angling", 1988, small_catch=0, small_kept=0, small_released=0))
    assert warned(result, "catch_small is left out for 1988") and warned(result, "No series gives both sizes in 1988")
    assert result.sound and figure(result, "share_small", year=1988).se > figure(result, "share_small", year=1989).se


@pytest.mark.parametrize(
    ("river", "words"),
    [
        (edited(MIDDLE, "angling", 2000, effort_rod_days=np.nan), "a catch but no effort in 2000"),
        (replace(MIDDLE, settings=replace(MIDDLE.settings, biology=Biology())), "they need eggs_per_fish"),
        (with_model(MIDDLE, years=Interval(1985, 2010)), "Data for 1983-1984 are left out"),
        (with_model(MIDDLE, declines={"last_year": 2000}), "Declines end in 2000"),
        (with_tables(MIDDLE, removals={"year": [2000], "broodstock_large": [9]}), "does not read removals.csv"),
        (with_tables(example("stewiacke"), mark_recapture=None), "partial fence counts of 1992-1993 are left out"),
    ],
)
def test_whatever_is_left_out_is_named(river, words):
    assert warned(assess_abundance(river), words)


def test_too_few_years_are_refused():
    with pytest.raises(NotEnoughData, match="needs 3 years with a usable count or catch of adults, and has 2"):
        assess_abundance(each_table(MIDDLE, lambda table: table[table.year > 2006]))


def test_more_recaptures_than_marks_are_refused():
    with pytest.raises(InputError, match=r"In 1994, mark_recapture\.csv has more recaptures"):
        assess_abundance(edited(MIDDLE, "mark_recapture", 1994, recaptured=18))


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        (1.5, "must be from 0 to 1"),
        (ParameterPrior(mean=0.5), "needs both mean and sd"),
        (ParameterPrior(low=1), "low to be below high"),
    ],
)
def test_an_impossible_parameter_is_refused(setting, words):
    with pytest.raises(InputError, match=f"abundance.parameters.q_dive .*{words}"):
        assess_abundance(with_model(MIDDLE, parameters={"q_dive": setting}))


def test_a_sigma_of_zero_is_refused():
    with pytest.raises(InputError, match=r"sigma_dive must be from 0\.0001"):
        assess_abundance(with_model(MIDDLE, parameters={"sigma_dive": 0}))


def test_a_collapsed_sigma_is_unsound_and_the_remedy_that_it_names_works():
    result = assess_abundance(with_model(MIDDLE, parameters={"sigma_dive": "estimate"}))
    assert not result.sound and warned(result, "collapsed to its lower bound") and warned(result, '"marginal"')
    assert fitted("middle", "marginal").sound and value(fitted("middle", "marginal"), "sigma_dive") > 0.1


def test_a_parameter_that_the_data_cannot_give_is_unsound_and_has_no_limits():
    result = assess_abundance(made_up(Abundance(parameters={"q_dive": 0.5}), dive={"year": YEARS, "count": 200}))
    assert not result.sound and warned(result, "The data do not identify share_small")
    assert np.isnan(figure(result, "spawners", "small", 2005).upper)


def test_year_effects_widen_the_limits_of_years_that_have_only_a_catch():
    plain, varying = (figure(fitted("middle", each), "spawners", year=1988) for each in (None, "year-effects"))
    assert varying.upper / varying.lower > 1.3 * plain.upper / plain.lower
    assert (
        fitted("middle", "year-effects").sound and len(fitted("middle", "year-effects").by_year("dive_effects")) == 15
    )


def test_chains_that_disagree_or_diverge_are_unsound():
    from forecasts.assessment.abundance import posterior
    from forecasts.assessment.abundance.report import report

    _, fit, good = sampled("middle")
    chains = good.vectors[:, fit.table.free].reshape(posterior.CHAINS, -1, len(good.table)).copy()
    chains[0, :, list(good.table.name).index("q_dive")] += 0.5
    diverged = np.arange(chains.shape[1]) % 20 == 0
    result = report(MIDDLE, fit, posterior._gathered(fit, [[(chain, diverged) for chain in chains]]), None)
    assert (
        not result.sound
        and warned(result, "The chains have not converged for q_dive")
        and warned(result, "diverged in 200")
    )


def test_the_posterior_repeats_exactly_and_reports_its_progress():
    shares = []
    again = assess_abundance(MIDDLE, posterior=True, progress=shares.append)
    assert again.estimates.equals(sampled("middle")[0].estimates)
    assert shares == sorted(shares) and 0.9 < shares[-1] <= 1
