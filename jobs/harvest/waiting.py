"""Estimate the chance that another week of counts would change a recommendation, and when the outcome is clear."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import cache

from forecasts.core.messages import RuncastError
from forecasts.harvest.advice import Recommendation, new_plans
from forecasts.harvest.plan import Plan
from forecasts.harvest.targets import TargetForecast
from forecasts.harvest.waiting import Update
from jobs.harvest.recommendations import FisheryAdvice, Recommendations
from jobs.stocks.change import WEEK


@dataclass(frozen=True)
class Waiting:
    """What another week of counts may change for a size class. A figure is None if earlier seasons cannot tell."""

    size_class: str
    chance_of_change: float | None = None
    usually_clear_by: date | None = None


class NextWeek:
    """What the rule would recommend under each forecast that next week may bring, if nobody acted meanwhile."""

    def __init__(self, today: Recommendations) -> None:
        self._today = today
        self._plans = cache(self._new_plans)

    def _new_plans(self, update: Update) -> dict[str, Plan]:
        today, situation = self._today, self._today.situation
        plans = []
        for plan, advice in zip(situation.plans, today.fisheries, strict=True):
            later = (replace(judged, day=judged.day + WEEK) for judged in advice.measures)
            plans.append(
                replace(plan, measures=tuple(j.completed(r) for j, r in zip(later, plan.measures, strict=True)))
            )
        warm = [advice.fishery.id for advice in today.fisheries if advice.warm_since]
        then = replace(
            situation, plans=plans, held=warm, short=(), last_recommended=lambda name: today.plans[name].measure
        )
        return new_plans(then.next_week(update))

    def for_target(self, advice: Recommendation) -> Waiting | None:
        """The figures for a harvest target, judged by the stock's target that is most at risk."""
        quota, share = advice.quota, self._today.state.stock.alerts.advice_change
        if (harvest_risk := self._today.situation.readings[0].risks.get(quota.size_class)) is None:
            return None
        risks = harvest_risk.risks()

        def direction(update: Update) -> int:
            return advice.difference_to(self._plans(update)[quota.fishery].quota(quota.size_class), share)

        return self._waiting(harvest_risk.targets[max(risks, key=risks.__getitem__)], direction)

    def for_measure(self, advice: FisheryAdvice) -> Waiting | None:
        """The figures for a measure, judged by its level, or else by that of the nearest measure listed before it."""
        nearest_first = [advice.judged(advice.new.measure), *reversed(advice.passed_over)]
        level = next((judged.level for judged in nearest_first if judged and judged.level), None)
        if level is None or advice.warm_since:
            return None
        today = advice.new.strictness(advice.new.measure)

        def direction(update: Update) -> int:
            then = advice.new.strictness(self._plans(update)[advice.fishery.id].measure)
            return (then < today) - (then > today)

        return self._waiting(level, direction)

    def for_fishery(self, advice: FisheryAdvice) -> Waiting | None:
        """The figures for the part of a fishery's recommendation that is likeliest to change.

        If any part is recommended to change now, only those parts are considered.
        """
        moving = advice.direction != "hold"
        parts = [self.for_target(target) for target in advice.targets if not moving or target.action != "hold"]
        parts += [self.for_measure(advice)] if advice.measures and (advice.changes_measure or not moving) else []
        return max(filter(None, parts), key=lambda part: part.chance_of_change or 0, default=None)

    def _waiting(self, level: TargetForecast, direction: Callable[[Update], float]) -> Waiting | None:
        """The figures for one level, or None while the advice is waiting for data that will decide what changes."""
        state, as_of, size_class = self._today.state, self._today.standing.day, level.size_class
        if self._today.standing.waiting_for:
            return None
        try:
            past = state.forecaster.past_forecasts(size_class, as_of)
            run = state.forecast(size_class, as_of).distribution.median
        except RuncastError:
            return Waiting(size_class)
        if past is None:
            return Waiting(size_class)
        multiple = level.run_needed()
        clear_by = None if multiple is None else past.usually_clear_by(multiple * run, level.error_sd)
        week_ahead = past.week_ahead
        if level.error_sd:
            week_ahead = week_ahead.of_result(level.distribution(), level.taken_as_exact().distribution())
        return Waiting(size_class, week_ahead.chance_of_change(direction), clear_by)
