"""The sum behind the chance of meeting the target: returns, less removals, against the target."""

from dataclasses import dataclass

from forecasts.core.rounding import round_fish
from forecasts.harvest.targets import TargetForecast
from jobs.stocks.report import Report
from jobs.text.summary import Spread


@dataclass(frozen=True)
class TargetSum:
    """The median run, less removals, against the target.

    The figures are rounded before they are subtracted, so that the sum on the page adds up.

    name        "target", or the reference point that stands in where there is none
    removals    the whole season's removals, of which `recorded` have been reported
    eggs        None unless the level is in eggs
    run_needed  the run that would just meet the level. None once the season is closed, or if no run would
    """

    name: str
    level: TargetForecast
    returns: int
    removals: int
    recorded: int
    uses_recent_rates: bool
    eggs: int | None
    run_needed: int | None

    @property
    def spawners(self) -> int:
        return self.returns - self.removals

    @property
    def wild_spawners(self) -> int | None:
        """The wild fish among the spawners, or None unless the level is for wild fish."""
        return None if self.level.wild_share is None else round(self.spawners * self.level.wild_share)

    @property
    def surplus(self) -> float:
        """The amount by which the level is exceeded, in its own unit. A shortfall is negative."""
        return (
            next(fish for fish in (self.eggs, self.wild_spawners, self.spawners) if fish is not None) - self.level.level
        )

    @property
    def result(self) -> Spread:
        return Spread.of(self.level.distribution())


def target_sum(report: Report) -> TargetSum | None:
    """The sum for a report. None if there is no target, or if it is on returns, from which nothing is subtracted."""
    name, level = next(iter(report.levels.items()), ("", None))
    if level is None or level.unit == "returns":
        return None
    parts = list(level.parts.values())
    runs = [part.forecast.distribution.median for part in parts]
    lost = [min(part.removals.deducted(run), run) for part, run in zip(parts, runs, strict=True)]
    whole = _whole_run(report, level)
    returns, width = round(whole.rounded().middle), whole.high - whole.low
    uses_rates = any(part.removals.recent_rates for part in parts)
    removals = min(round_fish(sum(lost), width) if uses_rates else round(sum(lost)), returns)
    eggs = None
    if level.unit == "eggs":
        spawners = sum(runs) - sum(lost)
        laid = sum(part.per_fish * (run - dead) for part, run, dead in zip(parts, runs, lost, strict=True))
        per_spawner = laid / spawners if spawners else 0
        eggs = round_fish(per_spawner * (returns - removals) if level.assessed is None else level.assessed)
    recorded = round(sum(part.removals.to_date for part in parts))
    needed = None if report.forecast.closed else _run_needed(level)
    return TargetSum(name, level, returns, max(removals, min(recorded, returns)), recorded, uses_rates, eggs, needed)


def _whole_run(report: Report, level: TargetForecast) -> Spread:
    """The run behind a level. It is the page's own forecast, unless the level also covers other size classes."""
    if level.size_class == report.forecast.size_class:
        return Spread.of(report.forecast.distribution)
    spreads = [Spread.of(part.forecast.distribution) for part in level.parts.values()]
    return Spread(*map(sum, zip(*spreads, strict=True)))


def _run_needed(level: TargetForecast) -> int | None:
    """The run of all the level's size classes that would just meet it.

    The figure is rounded, unless the level is in spawners and the removals are a known number of fish.
    """
    if not (multiple := level.run_needed()):
        return None
    runs = [Spread.of(part.forecast.distribution) for part in level.parts.values()]
    needed = multiple * sum(run.middle for run in runs)
    if level.unit == "spawners" and not any(part.removals.recent_rates for part in level.parts.values()):
        return round(needed)
    rounded = round_fish(needed, sum(run.high - run.low for run in runs))
    return rounded if level.unit == "eggs" or rounded > level.level else round(needed)


def runs_needed(report: Report) -> dict[str, int]:
    """The run of the report's size class that would just meet the "target" and each reference point."""
    runs = {}
    for name, level in report.levels.items():
        if level.unit == "returns":
            runs[name] = round(level.level / (level.wild_share or 1))
        elif level.size_class == report.forecast.size_class:
            runs[name] = _run_needed(level) or 0
        else:
            runs[name] = round_fish((level.run_needed() or 0) * report.forecast.distribution.median)
    return {name: run for name, run in runs.items() if run}
