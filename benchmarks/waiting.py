"""Check "decide now, or wait?" against what happened, for each count file in a folder.

python -m benchmarks.waiting FOLDER [--track daily|weekly|short] [--seasons N]

Each season is replayed a week at a time, under three rules and three targets. Nobody acts on the advice.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import partial
from itertools import pairwise
from pathlib import Path

import click
import pandas as pd

from benchmarks.accuracy.cases import FEWEST_SCORED, LEAD_IN, TRACKS, Case, cases
from forecasts.backtest import Backtest
from forecasts.core.calendar import in_year, standard_week, week_of
from forecasts.core.evidence import ALL
from forecasts.core.result import Forecast
from forecasts.core.target import meets
from forecasts.harvest.advice import Recommendation, Situation, new_plans
from forecasts.harvest.outlook import Outlook
from forecasts.harvest.plan import MeasureRule, Plan, Quota, Step
from forecasts.harvest.replay import with_quotas
from forecasts.harvest.risk import HarvestRisk
from forecasts.harvest.targets import ClassContribution, TargetForecast
from forecasts.harvest.waiting import WEEK, PastForecasts, Update
from jobs.settings.alerts import AlertRules
from jobs.settings.stock import RISK

FISHERY = "fishery"
RUNNING = (0.02, 0.95)  # the usual shares of the run between which a manager decides
TARGETS = (0.25, 0.5, 0.75)  # quantiles of the ten runs before
HARVEST, STEP = 0.05, 0.2  # shares of the target
CLOSE = 0.2  # a share of the target
BINS = (0, 0.02, 0.1, 0.25, 0.5, 0.75, 1)
ADVICE_CHANGE = AlertRules().advice_change


@dataclass(frozen=True)
class Week:
    """What was known at the end of one week."""

    forecast: Forecast
    past: PastForecasts | None

    def target(self, level: float) -> TargetForecast:
        return TargetForecast("spawners", level, {ALL: ClassContribution(self.forecast)})

    def measure(self, level: float, last: str | None, update: Update | None = None) -> str | None:
        plan = Plan(FISHERY, measures=(MeasureRule("Keep", needed=1 - RISK), MeasureRule("Release")), measure="Release")
        outlook = Outlook({}, {(FISHERY, "Keep"): [self.target(level)]}, update=update or Update())
        return new_plans(Situation([plan], [outlook], RISK, last_recommended=lambda _: last))[FISHERY].measure

    def harvest_target(self, level: float, quota: Quota, update: Update | None = None) -> Quota:
        risks = with_quotas(
            {ALL: HarvestRisk({ALL: self.target(level)}, {ALL: 1.0}, self.forecast.distribution)}, [quota]
        )
        situation = Situation([Plan(FISHERY, (quota,))], [Outlook(risks, update=update or Update())], RISK)
        return new_plans(situation)[FISHERY].quota(ALL)

    def measure_change(self, level: float, today: str | None, update: Update) -> int:
        return (self.measure(level, today, update) == "Keep") - (today == "Keep")

    def target_change(self, level: float, today: Recommendation, update: Update) -> int:
        return today.difference_to(self.harvest_target(level, today.quota, update), ADVICE_CHANGE)


@dataclass(frozen=True)
class Season:
    river: str
    weeks: Sequence[Week]
    returns: float
    targets: Sequence[float]


def seasons(case: Case, latest: int) -> Iterator[Season]:
    first, *_, last = (in_year(2001, day) for day in case.dates(RUNNING))
    first = standard_week(2001, week_of(first))[0] - timedelta(1)
    days = [first + timedelta(n) for n in range(0, (last - first).days + WEEK + 1, WEEK)]
    chosen = case.seasons[-latest:]
    forecasts = [past.forecast for past in Backtest(case.evidence, ALL, [(d.month, d.day) for d in days], chosen[0])]
    for season in chosen:
        of_season = [weekly for weekly in forecasts if weekly.season == season]
        weeks = [Week(weekly, PastForecasts.of(case.evidence, ALL, weekly.as_of)) for weekly in of_season]
        targets = case.totals[case.totals.index < season].tail(LEAD_IN).quantile(TARGETS).tolist()
        yield Season(case.river, weeks, case.totals[season], targets)


def measures(weeks: Sequence[Week], level: float, with_margin: bool = True) -> list[str | None]:
    recommended: list[str | None] = [None]
    for week in weeks:
        recommended.append(week.measure(level, recommended[-1] if with_margin else None))
    return recommended[1:]


def changes(weeks: Sequence[Week], level: float) -> Iterator[tuple[str, float, bool]]:
    """For each rule and week: the chance of a change that was given, and whether the next week brought one."""
    harvest = round(HARVEST * level)
    unstepped = Quota(FISHERY, ALL, harvest, (), harvest, 0)
    quotas = {"step": replace(unstepped, steps=(Step(round(STEP * level), 1 - RISK),)), "no steps": unstepped}
    for (now, measure), (then, next_measure) in pairwise(zip(weeks, measures(weeks, level), strict=True)):
        if now.past is None:
            continue
        chance_of_change = now.past.week_ahead.chance_of_change
        yield "measure", chance_of_change(partial(now.measure_change, level, measure)), measure != next_measure
        for rule, quota in quotas.items():
            today = Recommendation(quota, now.harvest_target(level, quota))
            has_changed = today.difference_to(then.harvest_target(level, quota), ADVICE_CHANGE) != 0
            yield rule, chance_of_change(partial(now.target_change, level, today)), has_changed


def clear_from(season: Season, level: float) -> date | None:
    """The first week from which the 80% range stayed wholly on the side of the target where the run ended."""
    is_met, first = meets(season.returns, level), None
    for week in reversed(season.weeks):
        if meets(week.forecast.distribution.quantile(0.1 if is_met else 0.9), level) != is_met:
            break
        first = week.forecast.as_of
    return first


def reversals(recommended: Sequence[str | None]) -> int:
    """The changes that were undone a week later."""
    return sum(a == c != b for a, b, c in zip(recommended, recommended[1:], recommended[2:], strict=False))


def by_week(replayed: Sequence[Season]) -> pd.DataFrame:
    rows = [
        (season.river, *row) for season in replayed for level in season.targets for row in changes(season.weeks, level)
    ]
    return pd.DataFrame(rows, columns=["river", "rule", "given", "changed"])


def outcome(season: Season, level: float) -> dict[str, bool]:
    """Check one season's reversals, and the date by which its first week said that the outcome would be clear.

    That date is judged only if it falls within the weeks replayed.
    """
    first, last = season.weeks[0], season.weeks[-1]
    checks = {
        "a measure was undone after a week": reversals(measures(season.weeks, level)) > 0,
        "the same, with no margin": reversals(measures(season.weeks, level, with_margin=False)) > 0,
    }
    given = first.past.usually_clear_by(level) if first.past else None
    if given is None or given > last.forecast.as_of:
        return checks
    clear = clear_from(season, level) or date.max
    checks["clear by the date given"] = clear <= max(given, first.forecast.as_of)
    if given > first.forecast.as_of:
        checks["clear a week before it"] = clear < given
    if abs(season.returns - level) <= CLOSE * level:
        checks["clear by it, where the run ended close to the target"] = checks["clear by the date given"]
    return checks


def by_season(replayed: Sequence[Season]) -> pd.DataFrame:
    return pd.DataFrame([outcome(season, level) for season in replayed for level in season.targets], dtype=float)


def brier_skill(weeks: pd.DataFrame) -> float:
    """Return the Brier skill: 1 is perfect, and 0 is no better than always giving the share of weeks that changed."""
    return float(1 - ((weeks["given"] - weeks["changed"]) ** 2).mean() / weeks["changed"].astype(float).var(ddof=0))


def report(weeks: pd.DataFrame, whole_seasons: pd.DataFrame) -> None:
    means = {"weeks": ("given", "size"), "given": ("given", "mean"), "changed": ("changed", "mean")}
    bins = pd.cut(weeks["given"], BINS, include_lowest=True).rename("chance given")
    click.echo(weeks.groupby(bins, observed=True).agg(**means).round(3).to_string())
    for by in ("rule", "river"):
        table = weeks.groupby(by).agg(**means).assign(skill=weeks.groupby(by)[["given", "changed"]].apply(brier_skill))
        click.echo(f"\n{table.round(3).to_string()}")
    click.echo(f"\n{whole_seasons.agg(['count', 'mean']).T.round(3).to_string()}")


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--track", type=click.Choice(TRACKS), default="daily")
@click.option("--seasons", "latest", type=click.IntRange(1), default=10, help="The latest of each run.")
def main(folder: Path, track: str, latest: int) -> None:
    chosen = [case for case in cases(folder, (track,)) if len(case.seasons) >= FEWEST_SCORED]
    replayed = [season for case in chosen for season in seasons(case, latest)]
    if (weeks := by_week(replayed)).empty:
        raise click.ClickException(f"{folder} has no .csv count file with enough seasons to judge a week by.")
    report(weeks, by_season(replayed))


if __name__ == "__main__":
    main()
