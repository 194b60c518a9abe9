"""The errors that each method gives its annual figures."""

import numpy as np
import pytest

from forecasts import assessment
from forecasts.core.lognormal import cv_of, log_sd
from tests.forecasts.assessment.rivers import example, figure


def saved(result, quantity, year, size_class="large"):
    return result.annual(with_errors=True).set_index(["quantity", "year", "size_class"]).loc[quantity, year, size_class]


def test_the_range_of_an_exploitation_rate_is_common_to_all_years():
    river, rng = example("restigouche"), np.random.default_rng(0)
    without_estuary = type(river)(river.settings, {"angling": river.tables["angling"]})
    result = assessment.assess_angling(without_estuary)
    returns = saved(result, "returns", 1994)
    assert returns.common_cv == pytest.approx(cv_of(np.log(rng.uniform(0.3, 0.5, 10**5)).std()), abs=0.002)
    assert returns.cv == pytest.approx(cv_of(np.log(rng.uniform(1 / 1.2, 1 / 0.8, 10**5)).std()), abs=0.002)
    assert saved(result, "spawners", 1980).common_cv > 1.5 * returns.common_cv  # the harvest is known in fish


def test_one_exploitation_rate_gives_exact_figures():
    assert not assessment.assess_angling(example("north")).annual(with_errors=True)[["cv", "common_cv"]].any(axis=None)


def test_only_a_filled_fence_year_has_an_error():
    result = assessment.assess_fence(example("nepisiguit"), refill=True)
    filled = figure(result, "returns", "large", 1990)
    assert saved(result, "returns", 1990).cv == pytest.approx(filled.se / filled.estimate, abs=1e-4)
    assert saved(result, "returns", 1989).cv == 0


def test_the_limits_from_marks_are_each_years_own():
    result = assessment.assess_mark_recapture(example("restigouche"))
    found, error = figure(result, "returns", "small", 1994), saved(result, "returns", 1994, "small")
    assert np.exp(2 * 1.96 * log_sd(error.cv)) == pytest.approx(found.upper / found.lower, rel=0.001)
    assert error.common_cv == 0


def test_the_abundance_models_two_errors_add_up_to_its_limits():
    pytest.importorskip("numpyro")
    result = assessment.assess_abundance(example("middle"))
    found, error = figure(result, "returns", "large", 2005), saved(result, "returns", 2005)
    whole = np.hypot(log_sd(error.cv), log_sd(error.common_cv))
    assert whole == pytest.approx(np.log(found.upper / found.lower) / 3.92, rel=0.05)
    assert min(error.cv, error.common_cv) > 0.03


def test_the_plain_annual_table_has_its_four_columns():
    assert list(assessment.assess_angling(example("restigouche")).annual()) == [
        "year",
        "size_class",
        "quantity",
        "value",
    ]
