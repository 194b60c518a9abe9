"""Each age's returns from those of the next younger age last year, added up."""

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
RECORD_SEASONS = 8  # the weight, in seasons, of the computed spread against the model's own past errors
SCALE_PRIOR = RegressionPrior(scale=0.05, prior_df=2)  # for the returns over the sum of the ages
LARGEST_SD = 1.5  # of one age in the sum, so that a rare and erratic age does not rule its mean
FEWEST_PAIRS = 4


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
    The usual sibling regression, with a moving level. It is fitted by `regress`.
    """
    table, ages = inputs.table, inputs.table.ages
    if ages is None:
        raise NotEnoughData(Message("This model needs past returns by age.").coded("needs_ages", "minor"))
    rows, columns = table.years - ages.years[0], ages.making_up(table.years, table.returns)
    has_siblings = np.r_[False, ages.known[:-1]]
    if not has_siblings[rows[-1]]:
        message = Message("This model needs the returns by age for {year}.", year=table.season - 1)
        raise NotEnoughData(message.coded("needs_ages", "minor"))
    require_seasons((has_siblings & ages.known)[: rows[-1] + 1], FEWEST_PAIRS)

    fits = [age_forecast(inputs, ages, column) for column in range(len(ages.ages))[columns]]
    loc, sd = _log_sum(fits, offsets_of(ages)[columns].sum())
    total = np.where(ages.known, np.nansum(ages.fish[:, columns], axis=1), np.nan)
    stretch, df = error_variance((np.log1p(total) - loc) / sd, 1, RECORD_SEASONS)
    scale = regress(table.years, (table.log_returns - np.log1p(total[rows]))[None], None, SCALE_PRIOR, table.obs_var)
    fit = StudentT(
        loc[rows] + np.nan_to_num(scale.loc),
        np.hypot((sd * np.sqrt(stretch))[rows], np.where(np.isnan(scale.loc), 0, scale.scale)),
        df[None, rows],
    )
    has_history = count_before(has_siblings & ages.known) >= FEWEST_PAIRS
    return fit.only((has_siblings & has_history)[rows]).quantiles(inputs.z)


def age_forecast(inputs: ModelInput, ages: Ages, column: int, siblings: Array | None = None) -> StudentT:
    """log(fish + offset) of one age, by year of `ages`.

    `siblings` are numbers to try in the place of last year's younger fish, with one on each row of the answer.
    """
    offsets, levels = offsets_of(ages), recent_level.level_processes(inputs)
    now, y = inputs.table.season - ages.years[0], np.log(ages.fish[None, :, column] + offsets[column])
    younger = ages.younger_last_year[None, :, column]
    if np.isnan(younger[0, now]):
        return regress(ages.years, y, None, RegressionPrior(AGE_SD, levels=levels))
    if siblings is not None:
        y, younger = y.repeat(len(siblings), axis=0), younger.repeat(len(siblings), axis=0)
        younger[:, now] = siblings
    prior = RegressionPrior(AGE_SD, slopes=[SLOPE], slope_sd=[SLOPE_SD], levels=levels)
    return regress(ages.years, y, np.log(younger + offsets[column - 1])[..., None], prior)


def offsets_of(ages: Ages) -> Array:
    """Each age's offset. Offsets come from the first years, so that no forecast depends on a later season."""
    first = ~np.isnan(ages.fish) & (count_before(~np.isnan(ages.fish.T)).T <= FEWEST_PAIRS)
    return 1 + OFFSET * np.where(first, ages.fish, 0).sum(axis=0) / first.sum(axis=0).clip(1)


def _log_sum(fits: list[StudentT], offset: float) -> tuple[Array, Array]:
    """The median and log SD of the lognormal that has the mean and variance of the ages' sum."""
    loc, sd = (np.concatenate([getattr(fit, name) for fit in fits]) for name in ("loc", "scale"))
    sd = sd.clip(max=LARGEST_SD)
    means = np.exp(loc + sd**2 / 2)
    correlation = np.where(np.eye(len(loc)), 1, CORRELATION)[..., None]
    variance = (means * means[:, None] * np.expm1(correlation * sd * sd[:, None])).sum(axis=(0, 1))
    mean = means.sum(axis=0)
    log_variance = np.log1p(variance / mean**2)
    median = mean * np.exp(-log_variance / 2)
    fish = np.maximum(median - offset, median / 4)
    return np.log1p(fish), np.sqrt(log_variance) * median / fish


MODEL = Model(
    name="sea_ages",
    label=Bilingual("Siblings, by age", "Cohortes, par âge"),
    stage="preseason",
    prior_weight=4.0,  # a judgement: it holds the recent level of each age, and more
    predict=predict,
)
