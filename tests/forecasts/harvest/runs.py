"""Forecasts that are normal, so that their answers can be worked by hand."""

from datetime import date

from forecasts.core.distribution import Z_GRID, Distribution
from forecasts.core.result import Forecast
from forecasts.harvest.removals import Removals
from forecasts.harvest.risk import HarvestRisk
from forecasts.harvest.targets import ClassContribution, TargetForecast


def part(mean, sd, per_fish=1.0, removals=None):
    returns = Distribution((mean + sd * Z_GRID).clip(0))
    forecast = Forecast("all", 2024, date(2024, 7, 15), None, 0, 0, returns, (), {}, None, None)
    return ClassContribution(forecast, removals or Removals(), per_fish)


def harvest_risk(mean, sd=100, target=1000, removals=None, **others):
    spawners = TargetForecast("spawners", target, {"all": part(mean, sd, removals=removals)})
    return HarvestRisk({"all": spawners}, {"all": 1.0}, spawners.distribution(), **others)
