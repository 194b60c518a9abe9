"""The forecast that runcast reports: a weighted mean of the models' log quantiles."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from forecasts.core.arrays import Array, Mask
from forecasts.core.distribution import P10, P50, P90, REPORTED_Z
from forecasts.core.messages import Message, NotEnoughData, Remedy
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.contract.model import Model
from forecasts.models.contract.truncation import (
    apply_count_floor,
    least_log_returns,
    truncate_at_count,
    with_gap_error,
    with_scale_error,
)
from forecasts.models.inseason import first_season
from forecasts.models.register import MODELS
from forecasts.seasons.table import SeasonTable
from forecasts.stats.expanding import count_before, sum_before
from forecasts.stats.grid import mixture_quantiles
from forecasts.stats.scores import reported_quantiles, weighted_interval_score
from forecasts.stats.student_t import StudentT

# Judgements.
SKILL_EXPONENT = 4.0
PRIOR_SEASONS = 10.0  # past scores are shrunk by this many seasons in which every model did equally well
EVEN_SHARE = 0.005  # when this much of the run has usually passed, the pre-season models together weigh about 1
RECORD_PRIOR_SEASONS = 6  # past errors are shrunk by this many seasons in which they were just as expected
LARGEST_ERROR, SMALLEST_SD = 4, 0.02  # limits on an error in SDs and on its SD, so that no one season rules


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Log quantiles and weights, with NaN where there is no forecast."""

    names: list[str]
    models: Array  # (model, day, season, z)
    weights: Array  # (model, day, season)
    pooled: Array  # (day, season, z)
    preseason: StudentT  # the pre-season models, pooled
    left_out: dict[str, str]  # why each absent model is absent


def combine(inputs: ModelInput, models: Collection[Model] = MODELS.values()) -> Ensemble:
    """Run the models and pool them by quantile averaging, or Vincentization (Lichtendahl et al. 2013).

        pooled log quantile = sum over the models of weight x log quantile
        weight is proportional to prior weight x (its past score / the models' mean past score)^-SKILL_EXPONENT

    The score is the weighted interval score on this day of the earlier seasons. The pre-season models are pooled
    first, for the in-season models to start from, and their prior weights fade as the run passes. The range is
    then stretched where it has proved too narrow on this river, or shrunk where too wide. Last, a model of a rare kind
    of season is mixed in with its chance.

    Parameters
    ----------
    inputs
        The season table, and the days and quantiles wanted.
    models
        By default, every registered model.

    Raises
    ------
    NotEnoughData
        Where no model can be supported.
    """
    left_out: dict[str, str] = {}
    answers = _run(inputs, [model for model in models if model.stage == "preseason"], None, left_out)
    pooled = np.full((1, len(inputs.table.years), len(inputs.z)), np.nan)
    if answers:
        _, pooled = _pool(inputs, list(answers), np.stack(list(answers.values())))
    else:
        models = [model for model in models if model is first_season.MODEL]  # the only one that needs no prior
    preseason = StudentT.from_quantiles(reported_quantiles(pooled, inputs.z))

    answers = {model: truncate_at_count(inputs, answer) for model, answer in answers.items()}
    answers |= _run(inputs, [model for model in models if model.stage == "inseason"], preseason, left_out)
    if not answers:
        raise NotEnoughData(_what_is_needed(inputs.table))
    usual, rare = ([model for model in answers if bool(model.chance) == is_rare] for is_rare in (False, True))
    quantiles = apply_count_floor(inputs, np.stack(np.broadcast_arrays(*(answers[model] for model in usual + rare))))
    weights, pooled = _pool(inputs, usual, quantiles[: len(usual)])
    pooled = _stretch_to_record(inputs, pooled)
    for model, rare_quantiles in zip(rare, quantiles[len(usual) :], strict=True):
        assert model.chance
        chance = model.chance(inputs, preseason) * ~np.isnan(rare_quantiles + pooled).any(axis=-1)
        pooled = mixture_quantiles(pooled, rare_quantiles, chance, inputs.z)
        weights = np.concatenate([weights * (1 - chance), [chance]])
    if inputs.days is None:
        # The count's own errors come last. Earlier seasons say nothing about them, so the stretch must not scale them.
        for forecasts in (quantiles, pooled):
            forecasts[..., 0, -1, :] = with_scale_error(inputs, with_gap_error(inputs, forecasts[..., 0, -1, :]))
    return Ensemble([model.name for model in usual + rare], quantiles, weights, pooled, preseason, left_out)


def _run(
    inputs: ModelInput, models: list[Model], preseason: StudentT | None, left_out: dict[str, str]
) -> dict[Model, Array]:
    """The answer of each model that has one. The others' reasons are added to `left_out`."""
    answers = {}
    for model in models:
        try:
            answer = model.log_quantiles(inputs, preseason)
        except NotEnoughData as reason:
            left_out[model.name] = reason.message
            continue
        if inputs.days is None and np.isnan(answer[:, -1]).any():
            message = Message("This season's data are not enough for this model to make a forecast.")
            left_out[model.name] = message.coded("no_model_forecast", "minor")
        else:
            answers[model] = answer.clip(0)
    return answers


def _pool(inputs: ModelInput, models: list[Model], quantiles: Array) -> tuple[Array, Array]:
    """The weights (model, day, season), each from the earlier seasons' scores, and the pooled quantiles."""
    prior_weight = _prior_weights(inputs, models, ~np.isnan(quantiles[..., 0]))
    score = weighted_interval_score(reported_quantiles(quantiles, inputs.z), inputs.table.log_returns)
    scored, score = ~np.isnan(score), np.nan_to_num(score)
    mean_score = (prior_weight * score).sum(axis=0)
    shrinkage = PRIOR_SEASONS * sum_before(mean_score) / count_before(scored.sum(axis=0) > 0).clip(1) + 1e-9
    # Each model is compared with the others in the seasons that it forecast, so a few easy seasons do not flatter it.
    relative_score = (sum_before(score) + shrinkage) / (sum_before(mean_score * scored) + shrinkage)
    weights = prior_weight * relative_score**-SKILL_EXPONENT
    total = weights.sum(axis=0)
    weights /= np.where(total > 0, total, np.nan)
    return weights, (weights[..., None] * np.nan_to_num(quantiles)).sum(axis=0)


def _stretch_to_record(inputs: ModelInput, pooled: Array) -> Array:
    """Widen or narrow each range about its median, according to the ensemble's track record on this river.

    The factor is a power of the earlier seasons' mean absolute error divided by the error expected.
    """
    reported = reported_quantiles(pooled, inputs.z)
    median, sd = reported[..., P50], (reported[..., P90] - reported[..., P10]) / (2 * REPORTED_Z[P90])
    error = (np.abs(inputs.table.log_returns - median) / np.hypot(sd, SMALLEST_SD)).clip(max=LARGEST_ERROR)
    error /= np.sqrt(2 / np.pi)  # the mean absolute value of a standard normal
    seasons = count_before(~np.isnan(error)) + RECORD_PRIOR_SEASONS
    stretch = ((sum_before(np.nan_to_num(error)) + RECORD_PRIOR_SEASONS) / seasons) ** inputs.constants.record_power
    return np.maximum(median[..., None] + stretch[..., None] * (pooled - median[..., None]), least_log_returns(inputs))


def _prior_weights(inputs: ModelInput, models: list[Model], has_forecast: Mask) -> Array:
    """The weights (model, day, season) before any score. Those of the pre-season models fade as the run passes."""
    weights = has_forecast * np.array([model.prior_weight for model in models], dtype=float)[:, None, None]
    is_preseason = np.array([model.stage == "preseason" for model in models])
    if not is_preseason.all():
        passed = np.zeros(weights.shape[1])
        for site in inputs.table.sites:
            days = inputs.days_at(site)
            passed = np.maximum(passed, site.mean_cumulative_proportion[days] * (days >= 0))
        if first_season.MODEL in models:  # it may have no usual timing, and holds the pre-season forecast itself
            passed = np.maximum(passed, has_forecast[models.index(first_season.MODEL), :, -1])
        preseason_total = (EVEN_SHARE * (1 - passed) ** 2 + 1e-9) / (passed + EVEN_SHARE / 100)
        weights[is_preseason] *= preseason_total[:, None] / weights[is_preseason].sum(axis=0).clip(1e-9)
    return weights / weights.sum(axis=0).clip(1e-30)


def _what_is_needed(table: SeasonTable) -> Message:
    if table.indices and not table.census:
        message = Message(
            "A forecast from an index site needs the returns of at least one season before {season}, and none are "
            "known. Add an annual table of returns.",
            season=table.season,
        )
    elif table.usual_timing:
        message = Message(
            "There are no data from before {season}, and it is too early in the run to forecast from this season's "
            "counts alone. Wait for more counts, or add earlier returns or the agency's own forecast.",
            season=table.season,
        )
    else:
        message = Message(
            "A forecast needs data from a season before {season}, and there are none. Add earlier counts, an annual "
            "table of returns, the agency's own forecast, or the usual dates of the run.",
            season=table.season,
        )
    return message.coded("no_history", "grave", Remedy("page", "history"))
