"""The forecasts that skill is measured on, and the agencies' methods that they are held against."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import logit, ndtri, stdtrit

from forecasts.core.arrays import Array
from forecasts.core.calendar import MonthDay, Window, standard_week, week_of
from forecasts.core.distribution import REPORTED_LEVELS
from forecasts.core.evidence import ALL, COUNT_COLUMNS, Evidence, Options, Site
from forecasts.stats.scores import weighted_interval_score
from jobs.reading import ReadOptions, read_path

TRACKS = ("daily", "weekly", "short")
SHORT_HISTORY = 6
SHARES = (0.1, 0.25, 0.5, 0.75, 0.9)
SCORED, LEAD_IN = 20, 10  # the latest twenty seasons are scored, so long as ten come before them
LEVELS = np.array(REPORTED_LEVELS)


def read_counts(path: Path) -> pd.DataFrame:
    return read_path(path, ReadOptions()).rows[list(COUNT_COLUMNS)]


def adults(counts: pd.DataFrame, weekly: bool = False) -> pd.DataFrame:
    """Every site and size class but jacks as one series, by day or by standard week."""
    rows = counts[(counts["size_class"] != "jack") & counts["count"].notna()]
    if weekly:
        weeks = [standard_week(day.year, week_of(day)) for day in rows["end"].dt.date]
        rows = rows.assign(start=[first for first, _ in weeks], end=[last for _, last in weeks])
    summed = rows.groupby(["start", "end"], as_index=False)["count"].sum()
    return summed.assign(site="river", size_class=ALL, effort=np.nan).astype(COUNT_COLUMNS)


@dataclass(frozen=True, eq=False)
class Case:
    """One river on one track. Absent days are zeros, and a season is a calendar year."""

    river: str
    track: str
    counts: pd.DataFrame

    @cached_property
    def evidence(self) -> Evidence:
        whole = Evidence(self.counts, sites={"river": Site(absent_days="zero")}, window=Window())
        return replace(whole, options=Options(history=SHORT_HISTORY)) if self.track == "short" else whole

    @cached_property
    def running(self) -> pd.DataFrame:
        """The count to date, by season and (month, day)."""
        end = self.counts["end"].dt
        days = self.counts.assign(season=end.year, month=end.month, day=end.day)
        table = days.pivot_table("count", "season", ["month", "day"], "sum", fill_value=0)
        return table.cumsum(axis=1).clip(lower=0)

    @cached_property
    def totals(self) -> pd.Series:
        return self.running.iloc[:, -1]

    @property
    def seasons(self) -> list[int]:
        return self.totals.index[LEAD_IN:][-SCORED:].tolist()

    def dates(self, shares: tuple[float, ...] = SHARES) -> list[MonthDay]:
        """When each of these shares of the run has passed in the median season."""
        usual = (self.running.T / self.totals).median(axis=1)
        return sorted({(int(month), int(day)) for month, day in ((usual >= share).idxmax() for share in shares)})

    @cached_property
    def best_agency_score(self) -> float:
        """The mean quantile score of whichever agency method, in hindsight, did best on this river."""
        scores = []
        for season in self.seasons:
            past = self.totals[self.totals.index < season].tail(self.evidence.options.history or len(self.totals))
            for day in self.dates():
                so_far = self.running[day]
                quantiles = agency_forecasts(so_far[past.index].to_numpy(), past.to_numpy(), so_far[season])
                scores.append(weighted_interval_score(quantiles, np.log(self.totals[season])))
        return float(np.mean(scores, axis=0).min())


def cases(folder: Path, tracks: tuple[str, ...] = TRACKS) -> Iterator[Case]:
    for path in sorted(folder.glob("*.csv")):
        counts = read_counts(path)
        yield from (Case(path.stem, track, adults(counts, track == "weekly")) for track in tracks)


def agency_forecasts(past_counts: Array, past_totals: Array, count: float) -> Array:
    """Log quantiles by the five-year mean, run timing, regression on the count, and last year's run so updated."""
    y, n, floor = np.log(past_totals), len(past_totals), np.log(max(count, 1))
    means = np.log(pd.Series(past_totals).rolling(5, min_periods=1).mean().to_numpy())
    five_years = means[-1] + (y[1:] - means[:-1]).std(ddof=1) * stdtrit(n - 2, LEVELS)

    to_come = -logit((past_counts / past_totals).clip(0.002, 0.998)[-10:])
    scale = to_come.std(ddof=1) * np.sqrt(1 + 1 / len(to_come))
    timing = floor + np.logaddexp(0, to_come.mean() + scale * stdtrit(len(to_come) - 1, LEVELS))

    x, now = (np.log1p(fish) - np.log1p(past_counts).mean() for fish in (past_counts, count))
    squares = float(x @ x) or np.inf
    slope = x @ y / squares
    loc = y.mean() + slope * now
    variance = max(np.var(y - slope * x, ddof=2) * (1 + 1 / n + now**2 / squares), 1e-9)
    regression = loc + np.sqrt(variance) * stdtrit(n - 2, LEVELS)

    gain = 1 / (1 + variance / np.diff(y).var(ddof=1))
    updated = y[-1] + gain * (loc - y[-1]) + np.sqrt(gain * variance) * ndtri(LEVELS)
    return np.maximum([five_years, timing, regression, updated], floor)


def headline(rivers: pd.DataFrame) -> pd.DataFrame:
    """By track: the geometric mean of the rivers' ratios, and their mean error and coverage."""
    tracks = rivers.groupby("track", sort=False)
    ratio = tracks["ratio"].agg(lambda ratios: np.exp(np.log(ratios).mean()))
    return pd.concat([ratio, tracks[["mape", "coverage_80", "coverage_95"]].mean()], axis=1)
