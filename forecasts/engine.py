"""The forecast of one stock on one day."""

from dataclasses import replace
from datetime import date

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.days import number_of
from forecasts.core.distribution import Z_GRID, Distribution
from forecasts.core.evidence import ALL, Evidence
from forecasts.core.messages import NotEnoughData
from forecasts.core.result import Forecast, ModelForecast, RunTiming
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.ensemble import combine
from forecasts.models.inseason import remaining_run
from forecasts.models.preseason import five_year_mean
from forecasts.run_timing import first_useful_week, run_timing
from forecasts.seasons import warnings
from forecasts.seasons.build import Archive
from forecasts.seasons.counts import DailyCounts
from forecasts.seasons.gap_filling import SMALL_END
from forecasts.seasons.table import SeasonTable
from forecasts.stats.scores import record, reported_quantiles


def forecast(evidence: Evidence, size_class: str = ALL, as_of: date | None = None) -> Forecast:
    """Forecast a season's returns from what was known on `as_of`, by default the last day with a count.

    Raises `InputError` for an unknown size class, and `NotEnoughData` where no model can be supported.
    """
    archive = Archive(evidence, size_class)
    history = archive.history(as_of or archive.default_day(), evidence.options.zero_through)
    question = ModelInput(history, Z_GRID)
    answer = forecast_distributions(archive, question)
    return replace(answer, first_useful_week=first_useful_week(history), timing=_timing(question, answer))


def forecast_distributions(archive: Archive, question: ModelInput) -> Forecast:
    """The distributions and their records: the part of a forecast that a backtest replays."""
    history, ensemble = question.history, combine(question)
    final = _final_returns(archive, history)
    past = reported_quantiles(ensemble.models[:, 0], Z_GRID)
    # Seasons before the leading model had its data, as before a fence was built, say nothing of today's forecast.
    comparable = np.where(np.isnan(past[ensemble.weights[:, 0, -1].argmax(), :, 0]), np.nan, history.returns)
    models = tuple(
        ModelForecast(name, float(weights[0, -1]), _distribution(model[0, -1], final), record(quantiles, comparable))
        for name, weights, model, quantiles in zip(ensemble.names, ensemble.weights, ensemble.models, past, strict=True)
    )
    distribution = _closing_on_the_count(_distribution(ensemble.pooled[0, -1], final), history.census)
    counting = (history.census,) if history.census else history.indices
    through = max((tally.through for tally in history.tallies), default=-1)
    mean = float(five_year_mean.means(history)[-1])
    cautions = (
        () if final is not None else warnings.silent_sites(history) + warnings.this_season(history, distribution.median)
    )
    return Forecast(
        size_class=archive.size_class,
        season=history.season,
        as_of=history.frame.as_of,
        data_through=_data_through(history, through),
        count_to_date=round(sum(float(tally.counted[-1].sum()) for tally in counting), 6),
        estimated_to_date=float(history.census.estimated[-1].sum()) if history.census else 0.0,
        distribution=distribution,
        models=models,
        past_returns={year: round(fish, 6) for year, fish in history.past_returns.items()},
        last_year=_rounded(history.past_returns.get(history.season - 1, np.nan)),
        five_year_mean=_rounded(mean),
        closed=final is not None,
        left_out=ensemble.left_out,
        warnings=cautions + history.warnings,
        record=record(reported_quantiles(ensemble.pooled[0], Z_GRID), comparable),
    )


def _rounded(fish: float) -> float | None:
    """Without the dust that spreading a week's count over its days leaves."""
    return None if np.isnan(fish) else round(fish, 6)


def _data_through(history: SeasonTable, column: int) -> date | None:
    if column < 0:
        return None
    day, last = history.frame.day(column), history.last_count
    return last if last and number_of(last) == number_of(day) else day  # 29 February has no column of its own


def _distribution(log_quantiles: Array, final: float | None) -> Distribution:
    fish = np.expm1(log_quantiles) if final is None else np.full(len(Z_GRID), final)
    return Distribution(np.maximum.accumulate(fish.clip(0).round(6)))


def _closing_on_the_count(distribution: Distribution, census: DailyCounts | None) -> Distribution:
    """Within a thousandth of the count is the count, so that a late interval can hold a run that has just ended."""
    count, fish = round(float(census.counted[-1].sum()), 6) if census else 0, distribution.values
    return Distribution(np.where(np.abs(fish - count) < count / 1000, count, fish))


def _final_returns(archive: Archive, history: SeasonTable) -> float | None:
    """The season's returns, once it is over and they are known."""
    frame, census = history.frame, history.census
    if (assessed := archive.assessed(frame)) is not None:
        return assessed
    if census is None or census.through < 0 or history.expansion is not None or census.estimated[-1].sum() >= 0.5:
        return None
    if not np.isnan(history.assessed).all() and np.isnan(history.assessed + census.totals).all():
        return None  # nothing yet shows that the census sees the whole of the assessed run
    last_fish = np.flatnonzero(census.daily.any(axis=0)).max(initial=0)
    over = frame.today >= frame.width - 1 or (archive.evidence.window is None and frame.today >= last_fish + 14)
    counted_out = census.through == frame.width - 1 or census.usual_share[census.through] > 1 - SMALL_END
    return float(census.counted[-1].sum()) if over and counted_out else None


def lead_tally(history: SeasonTable) -> DailyCounts | None:
    """The census, else the index with the most seasons, among those that have reported this season if any has."""
    return max(
        history.tallies,
        key=lambda tally: (tally.through >= 0, tally is history.census, tally.usable.sum()),
        default=None,
    )


def own_total(question: ModelInput, tally: DailyCounts, answer: Forecast) -> Distribution | None:
    """The forecast of a tally's own season total, which is the returns only for a census of the whole run."""
    if tally is question.history.census and question.history.expansion is None:
        return answer.distribution
    try:
        total = question.once(remaining_run.season_total, tally)[0, -1]
    except NotEnoughData:
        return None
    return None if np.isnan(total).any() else _distribution(total, None)


def _timing(question: ModelInput, answer: Forecast) -> RunTiming | None:
    tally = lead_tally(question.history)
    if tally is None or tally.through < 0 or (total := own_total(question, tally, answer)) is None:
        return None
    return run_timing(tally, np.array([total.quantile(level) for level in (0.1, 0.5, 0.9)]))
