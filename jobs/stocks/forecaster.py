"""Make the forecasts for one stock's evidence, and cache them."""

from dataclasses import replace
from datetime import date
from typing import Self

from forecasts.closing import ManyDays, forecast_or_result
from forecasts.core.calendar import Window
from forecasts.core.evidence import Evidence
from forecasts.core.result import Forecast
from forecasts.harvest.waiting import PastForecasts


class Forecaster:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        self._many_days: ManyDays | None = None
        self._forecasts: dict[tuple[str, date, Window | None], Forecast] = {}
        self._past: dict[tuple[str, date], PastForecasts | None] = {}

    def for_many_days(self) -> Self:
        """Return a forecaster that is twice as quick, because it skips the week in which counts start to help."""
        other = type(self)(self._evidence)
        other._many_days, other._forecasts = ManyDays(self._evidence), dict(self._forecasts)
        return other

    def forecast(self, size_class: str, as_of: date, assessed_from: date | None, period: Window | None) -> Forecast:
        key, evidence = (size_class, as_of, period), self._evidence
        if key not in self._forecasts:
            if period:
                evidence = replace(evidence, options=replace(evidence.options, period=period))
                self._forecasts[key] = forecast_or_result(evidence, size_class, as_of, None)
            elif self._many_days:
                self._forecasts[key] = self._many_days.forecast_or_result(size_class, as_of, assessed_from)
            else:
                self._forecasts[key] = forecast_or_result(evidence, size_class, as_of, assessed_from)
        return self._forecasts[key]

    def past_forecasts(self, size_class: str, as_of: date) -> PastForecasts | None:
        if (size_class, as_of) not in self._past:
            self._past[size_class, as_of] = PastForecasts.of(self._evidence, size_class, as_of)
        return self._past[size_class, as_of]
