"""Each age's returns from those of the next younger age last year, added up."""

from dataclasses import dataclass

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual, Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput, require_seasons
from forecasts.models.contract.model import Model
from forecasts.models.preseason import recent_level
from forecasts.seasons.ages import Ages
from forecasts.stats.expanding import count_before, error_variance
from forecasts.stats.regression import RegressionPrior, regress
from forecasts.stats.student_t import StudentT

# Judgements.
AGE_SD, SLOPE, SLOPE_SD = 0.6, 0.5, 0.2  # the log error to expect of one age, and the prior slope on its siblings
OFFSET = 0.25  # of an age's usual fish, added before taking logs, so that a year with no jacks is not an extreme
CORRELATION = 0.3  # between the errors of two ages
RECORD_SEASONS = 8  # what the spread so worked out is worth, against the model's own past errors
SCALE_PRIOR = RegressionPrior(scale=0.05, prior_df=2)  # for the returns over the sum of the ages
LARGEST_SD = 1.5  # of one age in the sum, so that a rare and erratic age does not rule its mean
FEWEST_PAIRS = 4


@dataclass(frozen=True, eq=False)
class AgeForecasts:
    """The forecast of each age that is part of the returns: Student t for log(fish + offset), by year of `Ages`."""

    columns: slice
    fits: list[StudentT]
    offsets: list[Array]


def predict(inputs: ModelInput) -> Array:
    """log R[age, t] = moving level[age] + slope[age] x log R[age - 1, t - 1] + noise, for each age.

    The youngest age has only its moving level. The ages are added as correlated lognormals, and the sum is scaled by
    the ratio that the returns have had to it.

    Parameters
    ----------
    inputs
        Needs last season's returns by age, and four earlier pairs of seasons.

    References
    ----------
    The sibling regression of Peterman (1982), with a moving level. It is fitted by `regress`.
    """
    table, ages = inputs.table, inputs.table.ages
    if ages is None:
        raise NotEnoughData(Message("It needs past returns by age."))
    rows, each = table.years - ages.years[0], by_age(inputs, ages)
    fish = ages.fish[:, each.columns]
    has_siblings = np.r_[False, ages.known[:-1]]
    if not has_siblings[rows[-1]]:
        raise NotEnoughData(Message("It needs the returns by age of {year}.", year=table.season - 1))
    require_seasons((has_siblings & ages.known)[: rows[-1] + 1], FEWEST_PAIRS)

    loc, sd = _log_sum(each)
    total = np.where(ages.known, np.nansum(fish, axis=1), np.nan)
    stretch, df = error_variance((np.log1p(total) - loc) / sd, 1, RECORD_SEASONS)
    scale = regress(table.years, (table.log_returns - np.log1p(total[rows]))[None], None, SCALE_PRIOR, table.obs_var)
    fit = StudentT(
        loc[rows] + np.nan_to_num(scale.loc),
        np.hypot((sd * np.sqrt(stretch))[rows], np.where(np.isnan(scale.loc), 0, scale.scale)),
        df[None, rows],
    )
    has_history = count_before(has_siblings & ages.known) >= FEWEST_PAIRS
    return fit.only((has_siblings & has_history)[rows]).quantiles(inputs.z)


def by_age(inputs: ModelInput, ages: Ages) -> AgeForecasts:
    columns, levels = ages.making_up(inputs.table.years, inputs.table.returns), recent_level.level_processes(inputs)
    # The offsets come from the first seasons with ages, so that no season's forecast depends on a later one.
    first = ~np.isnan(ages.fish) & (count_before(~np.isnan(ages.fish.T)).T <= FEWEST_PAIRS)
    offsets = 1 + OFFSET * np.where(first, ages.fish, 0).sum(axis=0) / first.sum(axis=0).clip(1)
    logs, log_siblings = np.log(ages.fish + offsets), np.log(ages.younger_last_year + np.r_[1, offsets[:-1]])
    now, fits = inputs.table.season - ages.years[0], []
    for column in range(len(ages.ages))[columns]:
        y, x = logs[None, :, column], log_siblings[None, :, column, None]
        if np.isnan(x[0, now, 0]):
            fits.append(regress(ages.years, y, None, RegressionPrior(AGE_SD, levels=levels)))
        else:
            fits.append(regress(ages.years, y, x, RegressionPrior(AGE_SD, 4, [SLOPE], [SLOPE_SD], levels)))
    return AgeForecasts(columns, fits, list(offsets[columns]))


def _log_sum(each: AgeForecasts) -> tuple[Array, Array]:
    """The median and log SD of the lognormal that has the mean and variance of the ages' sum (Fenton 1960)."""
    loc, sd = (np.concatenate([getattr(fit, name) for fit in each.fits]) for name in ("loc", "scale"))
    sd = sd.clip(max=LARGEST_SD)
    means = np.exp(loc + sd**2 / 2)
    correlation = np.where(np.eye(len(loc)), 1, CORRELATION)[..., None]
    variance = (means * means[:, None] * np.expm1(correlation * sd * sd[:, None])).sum(axis=(0, 1))
    mean = means.sum(axis=0)
    log_variance = np.log1p(variance / mean**2)
    median = mean * np.exp(-log_variance / 2)
    fish = np.maximum(median - sum(each.offsets), median / 4)
    return np.log1p(fish), np.sqrt(log_variance) * median / fish


MODEL = Model(
    name="sea_ages",
    label=Bilingual("Siblings, by age", "Cohortes, par âge"),
    stage="preseason",
    prior_weight=4.0,  # a judgement: it holds the recent level of each age, and more
    predict=predict,
)
