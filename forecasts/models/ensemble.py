"""The served forecast: a weighted mean of the models' log quantiles.

A model's weight is its standing weight, which passes from the pre-season models to the counts as the run goes by,
times a power of its past score on this day of the season, relative to the other models.
"""

from dataclasses import dataclass

import numpy as np

from forecasts.core.arrays import Array, Mask
from forecasts.core.messages import Message, NotEnoughData
from forecasts.models import IN_SEASON, PRE_SEASON, Models
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.contract.truncation import beyond_the_count, given_the_count
from forecasts.seasons.table import FEWEST_SEASONS
from forecasts.stats.regression import StudentT, sum_before
from forecasts.stats.scores import reported_quantiles, weighted_interval_score

SHARPNESS = 4.0
WORTH_SEASONS = 10.0  # a record is shrunk by this many seasons in which every model did equally well
EVEN_SHARE = 0.005  # when this much of the run has usually passed, counts weigh as much as the pre-season models


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Log quantiles with the axes (model, day, season, score); NaN where a model has no forecast."""

    names: list[str]
    models: Array
    weights: Array
    pooled: Array
    left_out: dict[str, str]


def combine(question: ModelInput) -> Ensemble:
    left_out: dict[str, str] = {}
    answers = _ask(question, PRE_SEASON, left_out)
    if not answers:
        raise NotEnoughData(_what_is_needed(question))
    before = reported_quantiles(_pool(question, list(answers), np.stack(list(answers.values())))[1], question.scores)
    question.prior = StudentT.through(before[..., 1], before[..., 3], before[..., 5])
    answers = {name: beyond_the_count(question, answer) for name, answer in answers.items()}
    answers |= _ask(question, IN_SEASON, left_out)
    models = given_the_count(question, np.stack(np.broadcast_arrays(*answers.values())))
    return Ensemble(list(answers), models, *_pool(question, list(answers), models), left_out)


def _what_is_needed(question: ModelInput) -> Message:
    history = question.history
    values = {"needed": FEWEST_SEASONS, "season": history.season, "known": len(history.past_returns)}
    if history.indices and not history.census:
        return Message(
            "A forecast from an index needs the returns of {needed} seasons before {season}, and {known} are known. "
            "Add an annual table of returns.",
            **values,
        )
    return Message(
        "A forecast needs {needed} seasons before {season}, and {known} are known. "
        "Add earlier counts, an annual table of returns, or the agency's own forecast.",
        **values,
    )


def _ask(question: ModelInput, models: Models, left_out: dict[str, str]) -> dict[str, Array]:
    answers = {}
    for name, (predict, _) in models.items():
        try:
            answer = predict(question)
        except NotEnoughData as reason:
            left_out[name] = reason.message
            continue
        if question.days is None and np.isnan(answer[:, -1]).any():
            left_out[name] = Message("Its data for this season cannot support a forecast.")
        else:
            answers[name] = answer.clip(0)
    return answers


def _pool(question: ModelInput, names: list[str], models: Array) -> tuple[Array, Array]:
    """Weights (model, day, season), each from the seasons above, and the pooled quantiles."""
    present = ~np.isnan(models[..., 0])
    score = weighted_interval_score(reported_quantiles(models, question.scores), question.history.log_returns)
    standing = _standing(question, names, present)
    scored, score = ~np.isnan(score), np.nan_to_num(score)
    # Each model is held against the field in the seasons that it forecast, so a short record is not an easy one.
    field = (standing * score).sum(axis=0)
    typical = WORTH_SEASONS * sum_before(field) / sum_before(scored.sum(axis=0).clip(0, 1.0)).clip(1) + 1e-9
    weights = standing * ((sum_before(score) + typical) / (sum_before(field * scored) + typical)) ** -SHARPNESS
    total = weights.sum(axis=0)
    weights /= np.where(total > 0, total, np.nan)
    return weights, (weights[..., None] * np.nan_to_num(models)).sum(axis=0)


def _standing(question: ModelInput, names: list[str], present: Mask) -> Array:
    """Weights before any record: those of the pre-season models fade as the run passes."""
    weights = present * np.array([(PRE_SEASON | IN_SEASON)[name][1] for name in names])[:, None, None]
    before = np.array([name in PRE_SEASON for name in names])
    if not before.all():
        passed = np.zeros(weights.shape[1])
        for tally in question.history.tallies:
            days = question.days_at(tally)
            passed = np.maximum(passed, tally.usual_share[days] * (days >= 0))
        fading = (EVEN_SHARE * (1 - passed) ** 2 + 1e-9) / (passed + EVEN_SHARE / 100)
        weights[before] *= fading[:, None] / weights[before].sum(axis=0).clip(1e-9)
    return weights / weights.sum(axis=0).clip(1e-30)
