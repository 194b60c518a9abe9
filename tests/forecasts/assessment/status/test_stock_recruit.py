"""Figure 10 and table 12 are those of DFO Res. Doc. 94/3, whose own probabilities cannot be reproduced."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.optimize import curve_fit

from forecasts.assessment import assess_fence, assess_stock_recruit
from forecasts.assessment.status.recruitment import fit_beverton_holt, fit_ricker
from forecasts.core.messages import NotEnoughData
from tests.forecasts.assessment.rivers import edited, example, figure, published, value, warned, with_tables

RIVER = example("nepisiguit")


@pytest.fixture(scope="module")
def as_printed():
    """The river with table 12 as printed, after the back-calculated years."""
    fence = assess_fence(RIVER)
    early = {
        f"{size}_{name}": fence.by_year(name)[size] for name in ("returns", "spawners") for size in ("small", "large")
    }
    table = pd.concat([pd.DataFrame(early).loc[:1981].reset_index(), published("nepisiguit", "returns_spawners")])
    return with_tables(RIVER, reported=table)


@pytest.mark.parametrize(
    ("first_year", "wild", "pairs", "estimates", "chances"),
    [
        (1982, False, 7, (8.640, 9.942, 1826, 1330), (0.750, 0.656)),
        (1982, True, 7, (8.238, 10.391, 1447, 982), (0.645, 0.413)),
        (1967, False, 22, (8.431, 9.040, 1287, 1308), (0.534, 0.603)),
        (1967, True, 22, (8.282, 8.797, 1088, 956), (0.501, 0.311)),
    ],
)
def test_figure_10_ricker_and_kernel_forecasts_from_table_12(as_printed, first_year, wild, pairs, estimates, chances):
    river = as_printed.with_settings("stock_recruit", first_year=first_year)
    result = assess_stock_recruit(river, source="reported", wild=wild)
    fitted = [value(result, name, "large") for name in ("ricker_a", "ricker_b")]
    forecast = [value(result, name, "large", 1994) for name in ("ricker_median", "kernel_mode")]
    found = [value(result, f"{model}_chance_above_last_year", "large", 1994) for model in ("ricker", "kernel")]
    assert value(result, "pairs", "large") == pairs
    assert value(result, "brood_eggs_per_m2", "large", 1994) == approx(2.215, abs=0.001)
    assert fitted + forecast == approx(list(estimates), rel=0.01)
    assert found == approx(list(chances), abs=0.01)
    assert 1.055 <= value(result, "ricker_peak_eggs_per_m2", "large") <= 1.265


def test_table_12_small_returns_do_not_predict_the_next_years_large(as_printed):
    result = assess_stock_recruit(as_printed, source="reported")
    found = [value(result, f"sibling_{name}", "large") for name in ("r_squared", "p_value")]
    assert found == approx([0.14, 0.25], abs=0.005)


def simulated(curve, seed=0, n=30, noise=0.2):
    random = np.random.default_rng(seed)
    eggs = random.uniform(0.2, 6, n)
    return eggs, curve(eggs) * random.lognormal(0, noise, n)


def ricker(eggs):
    return 5 * eggs * np.exp(-0.5 * eggs)


def beverton_holt(eggs, alpha=5, beta=1):
    return alpha * eggs / (1 + beta * eggs)


@pytest.mark.parametrize(("fit", "truth"), [(fit_ricker, ricker), (fit_beverton_holt, beverton_holt)])
def test_reference_points_are_where_the_fitted_curve_puts_them(fit, truth):
    curve, eggs = fit(*simulated(truth)), np.linspace(0.001, 10, 100_000)
    surplus = curve.recruits(eggs) - eggs
    expected = [eggs[surplus > 0][-1], eggs[surplus.argmax()], surplus.max()]
    assert [values[0] for values in curve.reference_points().values()] == approx(expected, abs=0.001)


def test_beverton_holt_agrees_with_scipy():
    eggs, recruits = simulated(beverton_holt)
    expected, _ = curve_fit(lambda e, alpha, beta: np.log(beverton_holt(e, alpha, beta)), eggs, np.log(recruits))
    curve = fit_beverton_holt(eggs, recruits)
    assert [curve.alpha[0], curve.beta[0]] == approx(list(expected), rel=0.005)


@pytest.mark.parametrize(
    ("fit", "truth", "point"), [(fit_ricker, ricker, 2 * np.log(5)), (fit_beverton_holt, beverton_holt, 4)]
)
def test_replacement_intervals_cover_simulated_truth(fit, truth, point):
    draws = (fit(*simulated(truth, seed)).reference_points()["replacement_eggs_per_m2"][1:] for seed in range(400))
    assert 0.92 <= np.mean([0.025 < np.mean(each < point) < 0.975 for each in draws]) <= 0.98


def test_a_slope_that_the_data_do_not_show_is_withheld():
    result = assess_stock_recruit(RIVER)
    msy = figure(result, "ricker_msy_eggs_per_m2")
    assert msy.lower < msy.estimate < msy.upper < value(result, "ricker_replacement_eggs_per_m2")
    assert not result.estimates.quantity.str.startswith("beverton_holt_msy").any()
    assert warned(result, "no estimate of the initial slope or MSY")


def test_recruits_that_never_level_off_give_no_peak():
    fish = 100 * np.exp(0.01 * np.arange(16) ** 2)
    table = {"year": range(2000, 2016)} | {
        f"{s}_{q}": fish for s in ("small", "large") for q in ("returns", "spawners")
    }
    result = assess_stock_recruit(with_tables(RIVER, reported=table), source="reported")
    assert not result.estimates.quantity.str.contains("peak|msy|replacement").any()
    assert warned(result, "Ricker curve has no peak")


def test_a_brood_of_zero_is_left_out(as_printed):
    result = assess_stock_recruit(
        edited(as_printed, "reported", 1984, small_spawners=0, large_spawners=0), source="reported"
    )
    assert value(result, "pairs", "large") == 6
    assert warned(result, "leave out 1984, because the eggs or the recruits")


def test_too_few_broods_are_refused():
    with pytest.raises(NotEnoughData, match="needs 5 brood years"):
        assess_stock_recruit(RIVER.with_settings("stock_recruit", first_year=1988))
