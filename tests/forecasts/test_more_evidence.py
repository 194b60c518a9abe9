"""Catch below the census, ages, lower bounds, a failed run, new rivers, sampled sites, efficiency and origin."""

import json
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import runcast
from forecasts import Backtest, Efficiency, InputError, Neighbour, Site, forecast
from forecasts.core.evidence import origins_of
from forecasts.origin import HATCHERY, WILD, Origins
from service.cli import main
from tests.forecasts.rivers import (
    MID_RUN,
    SUMMER,
    annual,
    assert_sane,
    model,
    run,
    sampled,
    stock,
    totals_of,
    typed,
    width,
    without,
)

RUN = run()
TOTALS = totals_of(RUN)
CAUGHT = sampled(RUN, 0.6, "estuary")
FENCE = RUN.assign(count=RUN["count"] - CAUGHT["count"])
CATCH = CAUGHT.rename(columns={"end": "date", "site": "fishery", "count": "kept"})
SEEN = RUN[RUN["end"].between("2020", str(MID_RUN))]["count"].sum()


def codes(answer):
    return {warning.code for warning in answer.warnings}


def fished(catch=CATCH, counts=FENCE, *tables, as_of=MID_RUN, size_class="all"):
    return forecast(replace(stock(counts, *tables), catch_below=catch), size_class, as_of)


def in_2020(counts, factor):
    return counts.assign(count=counts["count"] * np.where(counts["end"].dt.year == 2020, factor, 1))


def test_catch_and_count_together_forecast_as_the_whole_run_does_and_are_reported_apart():
    answer = fished()
    np.testing.assert_allclose(answer.distribution.values, forecast(stock(), as_of=MID_RUN).distribution.values)
    assert answer.catch_below + answer.count_to_date == SEEN and answer.catch_below > answer.count_to_date
    assert (answer.catch_below_estimated, answer.estimated_to_date, answer.is_census_run) == (0, 0, False)
    assert forecast(stock(FENCE), as_of=MID_RUN).catch_below is None


def test_late_catch_reports_are_estimated_and_are_not_a_small_run():
    late, on_time = fished(CATCH[CATCH["date"] <= "2020-07-13"]), fished()
    assert late.catch_below + late.catch_below_estimated == pytest.approx(on_time.catch_below, rel=0.25)
    assert late.distribution.median == pytest.approx(on_time.distribution.median, rel=0.2)
    assert width(late) > width(on_time) and "catch_not_reported" in codes(late) and late.estimated_to_date == 0


def test_a_closure_that_is_reported_as_zeros_or_is_long_adds_no_fish():
    zeros = fished(CATCH.assign(kept=CATCH["kept"].mask(CATCH["date"] > "2020-07-13", 0)))
    long_closed = fished(CATCH[CATCH["date"] <= "2020-06-25"])
    assert zeros.catch_below_estimated == long_closed.catch_below_estimated == 0
    assert "catch_not_reported" in codes(long_closed) - codes(zeros)


def test_catch_that_is_reported_ahead_of_the_counts_is_used():
    answer = fished(counts=without(FENCE, "2020-07-16"))
    assert answer.catch_below == fished().catch_below and answer.data_through == date(2020, 7, 15)
    assert answer.distribution.median == pytest.approx(fished().distribution.median, rel=0.15)


def test_seasons_before_the_catch_record_take_their_catch_from_returns_or_from_later_seasons():
    from_returns = fished(CATCH[CATCH["date"] > "2020"], FENCE, annual(returns=TOTALS))
    assert from_returns.distribution.median == pytest.approx(fished().distribution.median, rel=0.15)
    assert fished(CATCH[CATCH["date"] > "2015"]).past_returns[2005] == pytest.approx(TOTALS[2005], rel=0.1)
    assert "catch_history_missing" in codes(fished(CATCH[CATCH["date"] > "2020"]))


def test_returns_that_the_census_never_sees_are_not_taken_for_unrecorded_catch():
    returns, few = annual(returns=2 * TOTALS), CATCH[CATCH["date"] > "2020"].assign(kept=1)
    plain = forecast(stock(RUN, returns), as_of=MID_RUN).distribution.median
    assert fished(few, RUN, returns).distribution.median == pytest.approx(plain, rel=0.05)


def test_a_catch_with_no_size_class_is_shared_among_the_classes_once():
    counts = typed(FENCE.assign(size_class="small"), FENCE.assign(size_class="large", count=3 * FENCE["count"]))
    small, large, both = (fished(counts=counts, size_class=name).catch_below for name in ("small", "large", "all"))
    assert small + large == pytest.approx(both) and large == pytest.approx(3 * small)


def test_catch_before_the_season_opens_is_in_the_run():
    early = CATCH.head(1).assign(start=pd.Timestamp("2020-05-20"), date=pd.Timestamp("2020-05-20"), kept=77)
    assert fished(pd.concat([CATCH, early])).catch_below == fished().catch_below + 77


def ages_river():
    """Two-sea-winter fish are three times last year's jacks, which the returns leave out."""
    rng, years = np.random.default_rng(4), np.arange(1995, 2021)
    jacks = pd.Series(rng.lognormal(6, 0.7, 26), years)
    adults = (3 * jacks.shift(1) * rng.lognormal(0, 0.1, 26)).dropna()
    return jacks, adults


def test_ages_forecast_the_run_from_its_siblings_without_the_jacks_or_its_own_ages():
    jacks, adults = ages_river()

    def errors(*tables):
        replay = Backtest(stock(RUN[:0], annual(returns=adults), *tables), dates=[(5, 1)], from_season=2010)
        return np.array([np.log(case.forecast.distribution.median / case.returns) for case in replay])

    with_ages = errors(annual(ocean_1=jacks, ocean_2=adults))
    assert np.abs(with_ages).mean() < 0.5 * np.abs(errors()).mean()
    jacks[2020] *= 10
    assert (errors(annual(ocean_1=jacks, ocean_2=adults)) == with_ages).all()


def test_the_age_model_says_when_last_years_ages_are_missing():
    jacks, adults = ages_river()
    tables = annual(returns=adults), annual(ocean_1=jacks.loc[:2018], ocean_2=adults.loc[:2018])
    assert "by age for 2019" in forecast(stock(RUN[:0], *tables), as_of=MID_RUN).left_out["sea_ages"]


def test_an_agency_that_has_always_been_low_is_corrected_unless_it_states_a_cv():
    low = annual(outside=TOTALS / 2)
    assert (
        1.3
        < model(forecast(stock(RUN, low), as_of=date(2020, 5, 1)), "outside").distribution.median / (TOTALS[2020] / 2)
        < 2
    )
    stated = forecast(stock(RUN, low, annual(outside_cv={2020: 0.2})), as_of=date(2020, 5, 1))
    assert model(stated, "outside").distribution.median == pytest.approx(TOTALS[2020] / 2)


def test_a_weir_that_sees_part_of_the_run_bounds_it_from_below():
    returns = annual(returns=TOTALS * np.random.default_rng(3).uniform(1.05, 3, 20))
    answer = forecast(stock(in_2020(RUN, 12), returns, sites={"fence": Site("index")}), as_of=date(2020, 8, 20))
    assert answer.distribution.values[0] >= answer.count_to_date - 1e-3 and "below_count" not in codes(answer)


@pytest.mark.parametrize("role", ["census", "index"])
def test_a_forecast_below_the_count_says_why(role):
    answer = forecast(stock(RUN, annual(returns=TOTALS / 3), sites={"fence": Site(role)}), as_of=date(2020, 8, 5))
    assert answer.distribution.median < answer.count_to_date and "below_count" in codes(answer)


@pytest.mark.parametrize("role", ["census", "index"])
def test_a_tenth_of_the_usual_fish_shows_as_a_failed_run(role):
    evidence = stock(in_2020(RUN, 0.1), annual(returns=TOTALS), sites={"fence": Site(role)})
    answer = forecast(evidence, as_of=date(2020, 7, 24))
    assert_sane(answer)
    assert answer.distribution.median < 2 * TOTALS[2020] / 10 and "failed_run" in codes(answer)
    assert "failed_run" in forecast(replace(evidence, counts=RUN), as_of=date(2020, 7, 24)).left_out


def test_fewer_fish_never_raise_the_forecast():
    medians = [forecast(stock(in_2020(RUN, f)), as_of=MID_RUN).distribution.median for f in np.geomspace(1, 0.002, 30)]
    assert (np.diff(medians) < 0).all()


@pytest.mark.parametrize("history", [1, 2])
def test_one_or_two_seasons_give_a_forecast_that_uses_the_counts(history):
    answer, doubled = (forecast(stock(in_2020(RUN, f), history=history), as_of=date(2020, 7, 28)) for f in (1, 2))
    assert_sane(answer)
    assert answer.counts_used and doubled.distribution.median > 1.6 * answer.distribution.median
    assert answer.distribution.quantile(0.1) < TOTALS[2020] < answer.distribution.quantile(0.9)


NEW_FENCE = stock(run([3455], 2020), annual(outside={2020: 6000}))
DATES = ((7, 13), (7, 21), (7, 28))


def test_a_first_season_with_no_timing_is_unused_until_it_tails_off():
    early, late = (forecast(NEW_FENCE, as_of=day) for day in (MID_RUN, date(2020, 8, 25)))
    assert early.counts_ignored and early.distribution.median >= 6000 and "site_unused" in codes(early)
    assert late.counts_used and late.distribution.median == pytest.approx(3455, rel=0.03)


def test_a_first_season_is_read_with_given_dates_with_or_without_a_prior():
    given = replace(NEW_FENCE, options=replace(NEW_FENCE.options, usual_dates=DATES))
    for evidence in (given, replace(given, annual=annual())):
        answer = forecast(evidence, as_of=date(2020, 7, 30))
        assert_sane(answer)
        assert answer.distribution.median == pytest.approx(3455, rel=0.25) and not answer.unused_sites
    with pytest.raises(InputError, match="three days in order"):
        stock(usual_dates=DATES[::-1])


def test_timing_is_borrowed_from_the_neighbours_earlier_seasons_only_and_is_named():
    def borrowing(counts):
        return forecast(replace(NEW_FENCE, neighbour=Neighbour("Elder", stock(counts))), as_of=date(2020, 7, 30))

    answer = borrowing(RUN)
    assert answer.borrowed_timing.source == "Elder" and (7, 18) <= answer.borrowed_timing.dates[1] <= (7, 23)
    assert any("borrows the run timing of Elder" in warning for warning in answer.warnings)
    assert answer.distribution.median == borrowing(without(RUN, "2020-07-01")).distribution.median < 4500
    assert "nothing_to_borrow" in codes(borrowing(RUN[RUN["end"] > "2020"]))


@pytest.mark.parametrize("days", [[0], [0, 1], [0, 7], [3, 10]])
@pytest.mark.parametrize("period", [7, 14])
def test_an_index_that_is_sampled_regularly_is_used_and_is_not_called_silent(days, period):
    trap = sampled(RUN, 0.5, "trap")
    trap = trap[((trap["end"] - pd.Timestamp("2001-01-01")).dt.days % period).isin(days)]
    evidence = stock(trap, annual(returns=TOTALS), sites={"trap": Site("index")})
    answer, tripled = (forecast(replace(evidence, counts=in_2020(trap, f)), as_of=date(2020, 8, 2)) for f in (1, 3))
    assert answer.counts_used and not codes(answer) & {"site_unused", "silent_site"}
    assert tripled.distribution.median > 1.3 * answer.distribution.median


def test_an_unused_site_is_named_with_its_cause_in_a_forecast_and_a_backtest():
    trap = sampled(RUN[RUN["end"] > "2018"], 0.5, "trap")
    evidence = stock(trap, annual(returns=TOTALS.loc[:2017]), sites={"trap": Site("index")})
    assert "returns are not known" in forecast(evidence, as_of=MID_RUN).unused_sites["trap"]
    replay = Backtest(evidence, dates=[(7, 20)], from_season=2018)
    list(replay)
    assert list(replay.unused_sites.values()) == [[2018], [2019, 2020]]
    assert "no earlier season" in next(iter(replay.unused_sites))


def counter(counts, **site):
    return stock(counts, sites={"fence": Site(**site)})


def test_a_stated_efficiency_undoes_a_change_of_counter_and_its_error_widens_the_range():
    exact, unsure = (
        forecast(counter(in_2020(RUN, 0.5), efficiency=(Efficiency(0.5, cv, 2020),)), as_of=MID_RUN) for cv in (0, 0.2)
    )
    np.testing.assert_allclose(exact.distribution.values, forecast(stock(), as_of=MID_RUN).distribution.values)
    assert exact.count_to_date == exact.estimated_to_date == SEEN / 2
    assert unsure.distribution.median == pytest.approx(exact.distribution.median) and width(unsure) > 1.2 * width(exact)


def test_a_finished_season_keeps_the_error_of_its_efficiency():
    answer = forecast(counter(RUN, efficiency=(Efficiency(0.8, 0.1),)))
    assert answer.closed and answer.distribution.median == pytest.approx(TOTALS[2020] / 0.8)
    assert answer.assessment_sd == pytest.approx(0.1, abs=0.001)


def test_a_break_at_a_census_widens_the_range_until_its_size_is_known():
    day, counts = date(2020, 8, 10), in_2020(RUN, 1.5)
    plain, broken = forecast(counter(counts), as_of=day), forecast(counter(counts, breaks=(2020,)), as_of=day)
    assert broken.distribution.quantile(0.025) < TOTALS[2020] < plain.distribution.quantile(0.025)
    assert "census_break" in codes(broken)
    measured = replace(counter(RUN, breaks=(2018,)), annual=annual(returns=TOTALS))
    stated = counter(counts, breaks=(2020,), efficiency=(Efficiency(1.5, 0, 2020),))
    assert all("census_break" not in codes(forecast(each, as_of=day)) for each in (measured, stated))


def with_origins(wild_share):
    wild = (RUN["count"] * wild_share).round()
    return replace(stock(), origins=origins_of(RUN.assign(wild=wild, hatchery=RUN["count"] - wild)))


def test_the_wild_share_follows_this_season_and_narrows_to_the_count():
    evidence = with_origins(np.where(RUN["end"].dt.year == 2020, 0.4, 0.8))
    before, middle, end = (forecast(evidence, as_of=day) for day in (date(2020, 5, 1), MID_RUN, date(2020, 9, 8)))
    assert before.wild_share.share == pytest.approx(0.8, abs=0.02) == before.past_wild_shares[2019]
    assert 0.38 < middle.wild_share.share < 0.55 and middle.wild_share.sampled == SEEN
    assert end.wild_share.at(np.array([-2, 2])) == pytest.approx([0.4, 0.4], abs=0.01)
    assert forecast(stock()).wild_share is None


def test_hatchery_fish_that_run_late_do_not_make_the_run_look_wild():
    evidence = with_origins(np.where(RUN["end"].dt.strftime("%m-%d") <= "07-20", 0.9, 0.3))
    origins = Origins.of(evidence, "all", SUMMER)
    assert forecast(evidence, as_of=MID_RUN).wild_share.share < 0.7
    assert origins.days_of(0.5, WILD)[2019] < origins.days_of(0.5, HATCHERY)[2019]


def test_the_command_and_the_function_take_the_same_evidence(tmp_path):
    jacks, adults = ages_river()
    tables = {
        "counts": FENCE.rename(columns={"end": "date"})[["date", "count"]],
        "catch_below": CATCH[["date", "kept"]],
        "ages": pd.DataFrame({"1SW": jacks, "2SW": adults}).rename_axis("year").reset_index(),
    }
    for name, table in tables.items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    flags = [
        "--catch-below",
        tmp_path / "catch_below.csv",
        "--ages",
        tmp_path / "ages.csv",
        "--efficiency",
        "2020=0.9,0.1",
    ]
    printed = CliRunner().invoke(
        main, map(str, ["forecast", tmp_path / "counts.csv", "--as-of", MID_RUN, "--json", *flags])
    )
    answer = runcast.forecast(as_of=MID_RUN, efficiency=Efficiency(0.9, 0.1, 2020), **tables).to_dict()
    assert json.loads(printed.stdout)["quantiles"] == answer["quantiles"] and answer["quantiles"]["0.025"] > SEEN
    assert "sea_ages" in [each["name"] for each in answer["models"]]
    with pytest.raises(InputError, match="Write 90% as"):
        runcast.forecast(tables["counts"], efficiency=90)
