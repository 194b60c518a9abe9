"""The numbers behind a river's charts, as they were known on one day."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy.special import ndtri

from forecasts.core.arrays import Array, Ints
from forecasts.core.distribution import REPORTED_LEVELS, Z_GRID, Distribution
from forecasts.core.evidence import ALL, Evidence
from forecasts.core.messages import NotEnoughData
from forecasts.engine import forecast_distributions, lead_tally, own_total
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.preseason import ricker
from forecasts.seasons.build import Archive
from forecasts.seasons.counts import DailyCounts
from forecasts.seasons.table import SeasonTable

BAND = (0.1, 0.5, 0.9)
FAN_SEASONS = 15


@dataclass(frozen=True, eq=False)
class RunCurves:
    """Cumulative fish, estimates for uncounted days included, on each of `days`: this season's dates.

    `current` is NaN after the last report. `fan` is keyed by served level, and is NaN before the last report; it is
    empty where the counts cannot support one. It ends on the site's own total, which is the forecast of returns
    only where `is_returns`. An index with effort is shown at its usual effort.
    """

    site: str
    is_returns: bool
    days: tuple[date, ...]
    past: Mapping[int, Array]
    current: Array
    fan: Mapping[float, Array]


@dataclass(frozen=True, eq=False)
class RickerCurve:
    """Returns against the `unit` (eggs or spawners) that produced them. `band` is the 80% range for one season."""

    unit: str
    a: float
    b: float
    points: Mapping[int, tuple[float, float]]  # by season of return: (brood, returns)
    this_brood: float | None
    brood: Array
    band: Mapping[float, Array]


@dataclass(frozen=True, eq=False)
class Curves:
    run: RunCurves | None  # None with no counts
    ricker: RickerCurve | None  # None with too few pairs


def curves(evidence: Evidence, size_class: str = ALL, as_of: date | None = None) -> Curves:
    """Takes the arguments of `forecast`. With too little history for a forecast, the counts are still returned."""
    archive = Archive(evidence, size_class)
    history = archive.history(as_of or archive.default_day(), evidence.options.zero_through)
    return Curves(_run(archive, history), _ricker(history))


def _run(archive: Archive, history: SeasonTable) -> RunCurves | None:
    tally = lead_tally(history)
    if tally is None:
        return None
    question = ModelInput(history, Z_GRID)
    try:
        total = own_total(question, tally, forecast_distributions(archive, question))
    except NotEnoughData:
        total = None
    columns = np.arange(history.frame.width)
    running = tally.to_date(columns).T
    fished = np.flatnonzero(tally.daily.any(axis=0))
    shown = columns[max(fished[0] - 1, 0) : fished[-1] + 2] if len(fished) else columns
    return RunCurves(
        site=tally.name,
        is_returns=tally is history.census and history.expansion is None,
        days=tuple(history.frame.day(column) for column in shown),
        past={int(history.years[row]): running[row, shown] for row in np.flatnonzero(~np.isnan(tally.totals))},
        current=np.where(shown <= tally.through, running[-1, shown], np.nan),
        fan=_fan(tally, running[:, shown], shown, total) if total else {},
    )


def _fan(tally: DailyCounts, running: Array, columns: Ints, total: Distribution) -> dict[float, Array]:
    """The fish still to come, arriving at the pace of each recent season in turn."""
    so_far = tally.to_date(np.array([tally.through]))[0]
    rows = np.flatnonzero(tally.totals > so_far)[-FAN_SEASONS:]
    pace = (
        (running[rows] - so_far[rows, None]) / (tally.totals - so_far)[rows, None] if len(rows) else running[:1] * 0 + 1
    )
    pace = np.maximum.accumulate(pace.clip(0, 1), axis=1)
    remaining = (np.interp(ndtri(np.arange(0.5, 200) / 200), Z_GRID, total.values) - so_far[-1]).clip(0)
    paths = (remaining[:, None, None] * pace).reshape(-1, len(columns))
    fan = so_far[-1] + np.quantile(paths, REPORTED_LEVELS, axis=0)
    return dict(zip(REPORTED_LEVELS, np.where(columns >= tally.through, fan, np.nan), strict=True))


def _ricker(history: SeasonTable) -> RickerCurve | None:
    brood, returns = history.predictors["brood"], history.returns
    try:
        fit = ricker.fit(brood, returns)
    except NotEnoughData:
        return None
    if np.isnan(fit.slope[-1]):
        return None
    grid = np.linspace(0.002, 1.1, 100) * np.nanmax(brood)
    band = np.exp(fit.returns(grid, -1).quantiles(ndtri(BAND))).T
    rows = np.flatnonzero((brood > 0) & (returns > 0))
    return RickerCurve(
        unit=history.brood_unit,
        a=float(fit.a[-1]),
        b=float(-fit.a[-1] / fit.slope[-1]) if fit.slope[-1] else np.inf,
        points={int(history.years[row]): (float(brood[row]), float(returns[row])) for row in rows},
        this_brood=float(brood[-1]) if brood[-1] >= 0 else None,
        brood=grid,
        band=dict(zip(BAND, band, strict=True)),
    )
