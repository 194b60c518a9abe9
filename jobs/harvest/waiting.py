"""Beside each recommendation: the chance that another week of counts would change it, and when the outcome is clear."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

from forecasts.core.messages import RuncastError
from forecasts.harvest.advice import Quota, Recommendation, Risks, change_next_week
from forecasts.harvest.measures import measure_change_next_week
from forecasts.harvest.targets import TargetForecast
from forecasts.harvest.waiting import WEEK, Update
from jobs.harvest.measures import MeasureAdvice
from jobs.stocks.state import StockState


@dataclass(frozen=True)
class Waiting:
    """Each is None where the river's earlier seasons cannot tell."""

    chance_of_change: float | None = None
    usually_clear_by: date | None = None


def waiting_on_harvest_target(
    state: StockState,
    advice: Recommendation,
    quotas: Sequence[Quota],
    readings: Sequence[Risks],
    as_of: date,
    risk: float,
) -> Waiting:
    """The outcome that matters is that of the target which is most at risk."""
    harvest_risk = readings[0][advice.quota.size_class]
    risks = harvest_risk.risks()
    target = harvest_risk.targets[max(risks, key=risks.__getitem__)]
    direction = partial(change_next_week, advice, quotas, readings, risk, state.stock.alerts.advice_change)
    return _waiting(state, target, as_of, direction)


def waiting_on_measure(state: StockState, advice: MeasureAdvice, as_of: date) -> Waiting | None:
    """The outcome that matters is the level of the recommended measure, or else of the nearest one before it."""
    nearest_first = [advice.chosen, *reversed(advice.passed_over)]
    level = next((one.level for one in nearest_first if one and one.level), None)
    if level is None:
        return None
    conditions = [one.condition(advice.day + timedelta(WEEK)) for one in advice.measures]
    return _waiting(state, level, as_of, partial(measure_change_next_week, advice.recommended, conditions))


def _waiting(state: StockState, level: TargetForecast, as_of: date, direction: Callable[[Update], float]) -> Waiting:
    size_class = level.size_class
    try:
        past, run = state.past_forecasts(size_class, as_of), state.forecast(size_class, as_of).distribution.median
    except RuncastError:
        return Waiting()
    if past is None:
        return Waiting()
    multiple = level.run_needed()
    clear_by = None if multiple is None else past.usually_clear_by(multiple * run, level.error_sd)
    week_ahead = past.week_ahead
    if level.error_sd:
        week_ahead = week_ahead.of_result(level.distribution(), level.taken_as_exact().distribution())
    return Waiting(week_ahead.chance_of_change(direction), clear_by)
