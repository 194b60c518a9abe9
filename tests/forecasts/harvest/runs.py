"""Forecasts that are normal, so that their answers can be worked by hand."""

from datetime import date

from scipy.stats import norm

from forecasts.core.distribution import Z_GRID, Distribution
from forecasts.core.result import Forecast
from forecasts.harvest.advice import Situation, new_plans, recommendations
from forecasts.harvest.outlook import Outlook
from forecasts.harvest.plan import MeasureRule, Plan, plans_of
from forecasts.harvest.removals import Removals
from forecasts.harvest.risk import HarvestRisk
from forecasts.harvest.targets import ClassContribution, TargetForecast
from forecasts.harvest.waiting import Update


def part(mean, sd, per_fish=1.0, removals=None):
    returns = Distribution((mean + sd * Z_GRID).clip(0))
    forecast = Forecast("all", 2024, date(2024, 7, 15), None, 0, 0, returns, (), {}, None, None)
    return ClassContribution(forecast, removals or Removals(), per_fish)


def harvest_risk(mean, sd=100, target=1000, removals=None, **others):
    spawners = TargetForecast("spawners", target, {"all": part(mean, sd, removals=removals)})
    return HarvestRisk({"all": spawners}, {"all": 1.0}, spawners.distribution(), **others)


def recommend(quotas, risks, risk):
    situation = Situation(plans_of(quotas), [Outlook(risks)], risk)
    return recommendations(situation, new_plans(situation))


def measure_for(chance, last=None, needed=0.75, in_force="Release", update=None):
    """The measure that is recommended where "Keep" has this chance of its level."""
    level = TargetForecast("spawners", 1000, {"all": part(1000 + 100 * norm.ppf(chance), 100)})
    plan = Plan("rod", measures=(MeasureRule("Keep", needed=needed), MeasureRule("Release")), measure=in_force)
    outlook = Outlook({}, {("rod", "Keep"): [level]}, update=update or Update())
    return new_plans(Situation([plan], [outlook], 0.25, last_recommended=lambda _: last))["rod"].measure
