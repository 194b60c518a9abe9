"""A stock's past seasons beside its requirement, and the returns that this season's target takes."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from forecasts.core.annual import AnnualTable
from forecasts.core.evidence import ALL
from forecasts.core.target import meets
from jobs.stocks.report import Report
from jobs.stocks.state import StockState


@dataclass(frozen=True)
class PastSeasons:
    size_class: str
    unit: str
    by_year: Mapping[int, float]
    requirement: float | None  # None where there is none, or where the seasons are not known in its unit

    @property
    def met(self) -> list[int]:
        return [year for year, value in self.by_year.items() if self.requirement and meets(value, self.requirement)]


def past_seasons(state: StockState, size_class: str, returns: Mapping[int, float], before: int) -> PastSeasons | None:
    """In the target's unit where the annual table has it. `returns` are a forecast's, which add the counted seasons."""
    annual, targets = AnnualTable.of(state.evidence.annual), state.stock.targets

    def series(unit: str, name: str) -> dict[int, float]:
        found = annual.series(unit, name, state.classes)
        if unit == "returns" and (name == size_class or len(state.classes) == 1):
            found = {**returns, **found}
        return {year: value for year, value in sorted(found.items()) if year < before}

    name, level = _requirement(state, size_class)
    if level and (found := series(targets.on, name)):
        return PastSeasons(name, targets.on, found, level)
    return PastSeasons(size_class, "returns", found, None) if (found := series("returns", size_class)) else None


def _requirement(state: StockState, size_class: str) -> tuple[str, float | None]:
    targets = state.stock.targets
    if size_class in targets.by_class:
        return size_class, targets.by_class[size_class]
    if ALL in targets.by_class and (targets.on == "eggs" or state.classes == (size_class,)):
        return ALL, targets.by_class[ALL]
    if size_class == ALL and set(state.classes) == set(targets.by_class):
        return ALL, sum(targets.by_class.values())
    return size_class, None


def returns_needed(report: Report) -> float | None:
    """The run that would just meet the target after the usual removals, with the size classes in proportion."""
    target, median = report.target, report.forecast.distribution.median
    if target is None or target.unit == "returns":
        return target.level if target else None
    scales = np.geomspace(0.001, 1000, 400)
    results = np.zeros(len(scales))
    for part in target.parts.values():
        seasons = np.full(len(part.removals.recent_rates) or 1, part.forecast.distribution.median)
        results += [part.contribution(scale * seasons, 0).mean() for scale in scales]
    return float(median * np.interp(target.level, results, scales)) if results[-1] >= target.level else None
