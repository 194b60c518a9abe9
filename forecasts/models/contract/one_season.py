"""A helper for writing a model as a plain function of past seasons, so that it cannot use future data."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from forecasts.core.arrays import Array, Ints
from forecasts.core.messages import Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput, require_seasons
from forecasts.seasons.table import FEWEST_SEASONS
from forecasts.stats.student_t import StudentT


@dataclass(frozen=True, eq=False)
class EarlierSeasons:
    """The earlier seasons whose returns are known, oldest first. The other fields are as in `ThisSeason`."""

    years: Ints
    returns: Array
    count_to_date: Array
    predictors: dict[str, Array]
    covariates: dict[str, Array]


@dataclass(frozen=True)
class ThisSeason:
    """What is known of the season to forecast. An unknown figure is NaN.

    count_to_date      fish at the census, else at the main index site; NaN for a pre-season model
    predictors         `parent_stock`, `sibling`, `parr`, `outside` and `outside_cv`
    covariates         the user's own, such as flow, on this day; none for a pre-season model
    preseason_median   the pooled pre-season forecast, in fish; NaN for a pre-season model
    """

    year: int
    count_to_date: float
    predictors: dict[str, float]
    covariates: dict[str, float]
    preseason_median: float


SeasonFunction = Callable[[EarlierSeasons, ThisSeason], tuple[float, float, float] | None]


def one_season(function: SeasonFunction, fewest_seasons: int = FEWEST_SEASONS) -> Callable[..., Array]:
    """Make a model's `predict` from a function that forecasts one season, by calling it on expanding windows.

    Parameters
    ----------
    function
        `function(past, this_season)` returns the location, scale and degrees of freedom of a Student t for
        log(1 + returns), or None where it has no forecast.
    fewest_seasons
        The function is not called with fewer earlier seasons than this.
    """

    def predict(inputs: ModelInput, preseason: StudentT | None = None) -> Array:
        table = inputs.table
        unknown = np.full((1, len(table.years)), np.nan)
        counts, covariates = (unknown, {}) if preseason is None else _to_date(inputs)
        medians = unknown[0] if preseason is None else np.expm1(preseason.loc[0])
        predictors = {name: inputs.predictor(name) for name in ("sibling", "outside", "outside_cv", *table.predictors)}
        has_data = np.full(len(table.years), True) if preseason is None else ~np.isnan(counts).all(axis=0)
        known = has_data & ~np.isnan(table.returns)
        rows = np.flatnonzero(has_data & require_seasons(known, fewest_seasons))

        loc, scale, df = np.full(counts.shape, np.nan), np.ones(counts.shape), np.ones(counts.shape)
        for day in range(len(counts)):
            for row in rows:
                earlier = np.flatnonzero(known[:row])  # indexing by this copies, so no array leads to later seasons
                past = EarlierSeasons(
                    years=table.years[earlier],
                    returns=table.returns[earlier],
                    count_to_date=counts[day, earlier],
                    predictors={name: values[earlier] for name, values in predictors.items()},
                    covariates={name: values[day, earlier] for name, values in covariates.items()},
                )
                this_season = ThisSeason(
                    year=int(table.years[row]),
                    count_to_date=counts[day, row],
                    predictors={name: values[row] for name, values in predictors.items()},
                    covariates={name: values[day, row] for name, values in covariates.items()},
                    preseason_median=medians[row],
                )
                if (answer := _checked(function, function(past, this_season))) is not None:
                    loc[day, row], scale[day, row], df[day, row] = answer
        return StudentT(loc, scale, df).quantiles(inputs.z)

    return predict


def _to_date(inputs: ModelInput) -> tuple[Array, dict[str, Array]]:
    """The main site's count and each covariate, by day and season."""
    site = inputs.table.main_site
    if site is None or (days := inputs.days_at(site)).max() < 0:
        raise NotEnoughData(Message("No site has reported yet this season.").coded("no_counts_yet", "minor"))
    covariates = {name: values[:, days.clip(0)].T for name, values in inputs.table.covariates.items()}
    return np.where(site.usable, site.to_date(days), np.nan), covariates


def _checked(function: SeasonFunction, answer: tuple[float, float, float] | None) -> tuple[float, float, float] | None:
    """Check a model function's answer. A value that is not finite, as from an unknown predictor, gives None."""
    if answer is None:
        return None
    if isinstance(answer, tuple) and len(answer) == 3 and all(np.ndim(value) == 0 for value in answer):
        loc, scale, df = answer
        if not np.isfinite(loc + scale) or np.isnan(df):
            return None
        if scale >= 0 and df >= 1:
            return answer
    raise ValueError(
        f"{function.__module__} must return three numbers (location, scale >= 0, df >= 1) or None, not {answer!r}."
    )
