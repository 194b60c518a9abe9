"""The contract, tried on every registered model, and on models made to break it."""

import pickle
import sys
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from forecasts import Site
from forecasts.core.distribution import REPORTED_Z
from forecasts.core.messages import Bilingual
from forecasts.models import preseason, register
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.contract.model import Model
from forecasts.models.contract.one_season import one_season
from forecasts.models.ensemble import combine
from forecasts.models.register import MODELS
from forecasts.seasons.build import season_table
from forecasts.stats.student_t import StudentT
from jobs.text.translation import translate
from tests.forecasts.rivers import annual, run, sampled, stock, totals_of, typed

YEARS = np.arange(1991, 2021)
RNG = np.random.default_rng(7)
LARGE = run(RNG.lognormal(7.5, 0.4, 30), 1991, size_class="large")
COUNTS = typed(LARGE, sampled(LARGE, 0.2, "trap"), run(RNG.lognormal(7, 0.4, 30), 1991, size_class="small", seed=3))
RETURNS = totals_of(LARGE) * RNG.uniform(1.1, 1.4, 30)
EGGS, PARR, OUTSIDE = (pd.Series(size * RNG.uniform(1, 3, 30), YEARS) for size in (1, 20, 1000))
FLOW = pd.DataFrame({"date": LARGE["end"], "name": "flow", "value": np.sin(np.arange(len(LARGE)) / 9)})

# The season whose future is changed, from the day after the later forecast. It lies before the latest 15 seasons,
# whose mean run timing all rows share. They also share the mean parr density and the covariates' means and standard
# deviations, so those are left alone. docs/methods/forecast.md gives these allowances.
SEASON, DAYS, LAST_DAY = 2004, np.array([39, 49]), "2004-07-20"
ROWS = YEARS <= SEASON


def river(change, failing=1):
    """A simulated stock with every kind of data, and what SEASON did not yet know multiplied by `change`."""
    factor = pd.Series(np.where(YEARS >= SEASON, change ** (1 + YEARS % 3), 1), YEARS)
    later = np.where(COUNTS["end"] > LAST_DAY, COUNTS["end"].dt.year.map(factor), 1)
    outside = OUTSIDE * factor.where(YEARS > SEASON, 1)
    figures = annual("large", returns=RETURNS * factor**1.1, eggs=EGGS * factor, parr=PARR, outside=outside)
    ages = annual(ocean_1=OUTSIDE * factor, ocean_2=0.7 * RETURNS * factor**1.1, ocean_3=0.3 * RETURNS * factor**1.1)
    later = later * np.where(COUNTS["end"].dt.year == 2020, failing, 1)
    evidence = stock(COUNTS.assign(count=COUNTS["count"] * later), figures, ages, sites={"trap": Site("index")})
    return ModelInput(season_table(replace(evidence, covariates=FLOW), "large", date(2020, 7, 20)), REPORTED_Z, DAYS)


def new_fence(change):
    """Its first season is SEASON, and the counts after LAST_DAY are multiplied by `change`."""
    counts = run([2000], SEASON)
    counts["count"] *= np.where(counts["end"] > LAST_DAY, change, 1)
    evidence = stock(counts, annual(returns=RETURNS), usual_dates=((7, 12), (7, 20), (7, 28)))
    return ModelInput(season_table(evidence, as_of=date(SEASON, 9, 1)), REPORTED_Z, DAYS)


RIVER, CHANGED = river(1), river(2.0)
# Two models speak only in a season of their own kind.
RIVERS = {"failed_run": (river(1, 0.02), river(2.0, 0.02)), "first_season": (new_fence(1), new_fence(2.0))}
PRESEASON = StudentT(np.full((1, 30), 7.7), np.full((1, 30), 0.4), np.full((1, 30), 12))


def check_no_look_ahead(model):
    rivers = RIVERS.get(model.name, (RIVER, CHANGED))
    before, after = (model.log_quantiles(inputs, PRESEASON)[:, inputs.table.years <= SEASON] for inputs in rivers)
    assert np.isfinite(before[:, -1]).all(), f"{model.name} has no forecast to check. Add its data to `river`."
    assert np.allclose(before, after, rtol=0, atol=1e-8, equal_nan=True), (
        f"{model.name} sees its future: its forecasts up to {SEASON} changed with data that came later."
    )


@pytest.mark.parametrize("name", MODELS)
def test_no_model_sees_its_future(name):
    check_no_look_ahead(MODELS[name])


def test_the_ensembles_weights_do_not_see_the_future():
    before, after = combine(RIVER), combine(CHANGED)
    np.testing.assert_allclose(before.weights[..., ROWS], after.weights[..., ROWS], atol=1e-8)
    assert not np.allclose(before.weights[..., ~ROWS], after.weights[..., ~ROWS], atol=0.01)


@pytest.mark.parametrize("name", MODELS)
def test_a_models_quantiles_are_finite_and_in_order(name):
    quantiles = MODELS[name].log_quantiles(RIVERS.get(name, [RIVER])[0], PRESEASON)
    given = quantiles[~np.isnan(quantiles).all(axis=-1)]
    assert len(given) and np.isfinite(given).all() and (np.diff(given) >= 0).all()


@pytest.mark.parametrize("name", MODELS)
def test_a_model_has_its_labels_and_its_section_in_the_methods(name):
    label = pickle.loads(pickle.dumps(MODELS[name].label))
    assert label and translate(label, "fr") == label.french != ""
    methods = (Path(__file__).parents[3] / "docs/methods/forecast.md").read_text(encoding="utf-8")
    assert any(line.startswith("###") and f"`{name}`" in line for line in methods.splitlines())


def model_of(predict, stage="preseason"):
    return Model("trial", Bilingual("Trial", "Essai"), stage, 1, predict)


def trend_of_all_seasons(inputs):
    table = inputs.table
    line = np.polyfit(table.years[:-1], table.log_returns[:-1], 1)
    return (np.polyval(line, table.years)[:, None] + 0.4 * inputs.z)[None]


def spread_of_all_seasons(inputs):
    last_season = np.r_[np.nan, inputs.table.log_returns[:-1]]
    return (last_season[:, None] + np.nanstd(inputs.table.log_returns) * inputs.z)[None]


def mean_that_includes_its_own_season(inputs):
    return (pd.Series(inputs.table.log_returns).expanding().mean().to_numpy()[:, None] + 0.4 * inputs.z)[None]


def tomorrows_count(inputs, preseason):
    return np.log1p(2 * inputs.census().to_date(inputs.days + 1))[..., None] + 0.2 * inputs.z


@pytest.mark.parametrize(
    "leaky",
    [
        model_of(trend_of_all_seasons),
        model_of(spread_of_all_seasons),
        model_of(mean_that_includes_its_own_season),
        model_of(tomorrows_count, "inseason"),
    ],
    ids=lambda model: model.predict.__name__,
)
def test_the_check_fails_for_a_leaky_model(leaky):
    with pytest.raises(AssertionError, match="sees its future"):
        check_no_look_ahead(leaky)


def trend(past, this_season):
    line = np.polyfit(past.years, np.log1p(past.returns), 1)
    return np.polyval(line, this_season.year), 0.4, 10


def ratio_to_the_count(past, this_season):
    assert this_season.preseason_median == np.expm1(7.7) and len(past.covariates["flow"]) == len(past.years)
    return np.log1p(this_season.count_to_date * past.returns.sum() / past.count_to_date.sum()), 0.2, np.inf


def test_the_same_trend_as_a_plain_function_cannot_leak():
    model = model_of(one_season(trend, fewest_seasons=4))
    check_no_look_ahead(model)
    medians = model.log_quantiles(RIVER)[0, :, 3]
    assert np.isnan(medians[:4]).all() and np.isfinite(medians[4:]).all()
    assert medians[-1] == pytest.approx(trend_of_all_seasons(RIVER)[0, -1, 3])


def test_a_plain_function_is_given_each_days_count_and_joins_the_ensemble():
    model = model_of(one_season(ratio_to_the_count), "inseason")
    check_no_look_ahead(model)
    to_date = totals_of(LARGE[LARGE["end"].dt.strftime("%m-%d") <= "07-10"])
    expected = to_date[2020] * RETURNS.loc[:2019].sum() / to_date.loc[:2019].sum()
    assert np.expm1(model.log_quantiles(RIVER, PRESEASON)[0, -1, 3]) == pytest.approx(expected)
    ensemble = combine(RIVER, [*MODELS.values(), model_of(one_season(trend), "inseason")])
    assert (ensemble.weights[ensemble.names.index("trial"), :, -1] > 0).all()


@pytest.mark.parametrize(
    ("predict", "words"),
    [
        (one_season(lambda past, this_season: None), "are not enough"),
        (one_season(lambda past, this_season: (this_season.predictors["outside_cv"], 1, 5)), "are not enough"),
        (one_season(trend, fewest_seasons=40), "needs data from 40 earlier seasons"),
    ],
)
def test_a_plain_function_with_no_forecast_is_left_out(predict, words):
    assert words in combine(replace(RIVER, days=None), [MODELS["recent_level"], model_of(predict)]).left_out["trial"]


@pytest.mark.parametrize(
    ("predict", "words"),
    [
        (lambda inputs: trend_of_all_seasons(inputs)[0], r"trial must return .* \(1, 30, 7\), not \(30, 7\)"),
        (lambda inputs: trend_of_all_seasons(inputs)[:, -1:], r"not \(1, 1, 7\)"),
        (lambda inputs: 2000.0, "not float"),
        (one_season(lambda past, this_season: 7.5), "three numbers"),
        (one_season(lambda past, this_season: (past.returns, 1, 5)), "three numbers"),
        (one_season(lambda past, this_season: (7.5, -1, 5)), "three numbers"),
    ],
)
def test_an_answer_of_the_wrong_shape_is_refused(predict, words):
    with pytest.raises(ValueError, match=words):
        combine(RIVER, [model_of(predict)])


@pytest.fixture
def registered(tmp_path, monkeypatch):
    """The register, had `preseason/` held one more file."""
    monkeypatch.setattr(preseason, "__path__", [*preseason.__path__, str(tmp_path)])

    def with_file(source):
        (tmp_path / "trial.py").write_text(source, encoding="utf-8")
        return register._find_models()

    yield with_file
    sys.modules.pop(f"{preseason.__name__}.trial", None)


def test_the_recipes_file_is_all_that_a_model_needs(registered):
    recipe = (Path(__file__).parents[3] / "docs/recipes/model.md").read_text(encoding="utf-8")
    models = registered(recipe.split("```python\n")[1].split("```")[0].replace('"trend"', '"trial"'))
    assert [name for name in models if name != "trial"] == list(MODELS)
    check_no_look_ahead(models["trial"])


def test_a_file_with_no_model_is_not_passed_over(registered):
    with pytest.raises(TypeError, match="trial must hold MODEL"):
        registered("def predict(inputs): ...")
