"""Past seasons replayed from what was known on each date, through the same code as a live forecast."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from forecasts.core.calendar import MonthDay, in_year
from forecasts.core.days import YEAR, month_day, number_of, week_ends
from forecasts.core.distribution import REPORTED_LEVELS, Z_GRID
from forecasts.core.evidence import ALL, Evidence
from forecasts.core.messages import InputError, Message, NotEnoughData, Remedy
from forecasts.core.result import Forecast
from forecasts.core.target import chance_of_meeting, meets
from forecasts.engine import forecast_distributions
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.ensemble import combine
from forecasts.models.register import MODELS
from forecasts.seasons.build import all_seasons, replayed_tables
from forecasts.seasons.table import MOST_IMPUTED, SeasonTable
from forecasts.stats.scores import (
    INTERVAL_80,
    INTERVAL_95,
    MOST_SCORED_SEASONS,
    covers,
    relative_error,
    weighted_interval_score,
)

ENSEMBLE = "ensemble"
# A judgement: by default, the weeks between these usual shares of the run are replayed.
FIRST_SHARE, LAST_SHARE = 0.01, 0.97


@dataclass(frozen=True)
class Replayed:
    """A past day's forecast, and the returns that followed where they are known."""

    forecast: Forecast
    returns: float | None


class Backtest:
    """Yields a `Replayed` forecast for each date of each past season. Seasons with too little history are left out.

    Parameters
    ----------
    evidence, size_class
        As for `forecast`.
    dates
        The (month, day) of each forecast. By default, the end of each standard week of the run.
    from_season
        The first season to replay. By default, the latest twenty seasons are replayed.
    leave_one_out
        Let each forecast also learn from later seasons, as many papers do. No real forecast can.

    Attributes
    ----------
    returns
        The returns of each replayed season that is known well enough to score against.
    not_scored
        By season, why its forecasts cannot be scored. Seasons that cannot be forecast are added during iteration.
    unused_sites
        For each reason that a site's counts could not be used, the seasons affected. It is filled during iteration.

    Raises
    ------
    NotEnoughData
        Where no season can be replayed.
    """

    def __init__(
        self,
        evidence: Evidence,
        size_class: str = ALL,
        dates: Sequence[MonthDay] = (),
        from_season: int | None = None,
        leave_one_out: bool = False,
    ) -> None:
        self._evidence, self._size_class, self.leave_one_out = evidence, size_class, leave_one_out
        whole = all_seasons(evidence, size_class)
        observed = zip(whole.years.tolist(), whole.observed_returns.tolist(), strict=True)
        seasons = whole.years[:-1].tolist()
        chosen = seasons[-MOST_SCORED_SEASONS:] if from_season is None else [s for s in seasons if s >= from_season]
        if not seasons:
            message = Message("There are no past seasons to replay. Add earlier counts or returns.")
            raise NotEnoughData(message.coded("no_past_seasons", "ordinary", Remedy("page", "history")))
        if not chosen:
            raise InputError(
                Message(
                    "There is no season from {year} on. The last season in the data is {last}.",
                    year=from_season,
                    last=seasons[-1],
                ).coded("no_such_season")
            )
        self.returns = {season: fish for season, fish in observed if fish >= 0 and season in chosen}
        self.not_scored: dict[int, str] = {
            season: _why_unknown(whole, seasons.index(season)) for season in chosen if season not in self.returns
        }
        self.unused_sites: dict[str, list[int]] = {}
        self.days = [day for season in chosen for day in self._days(whole, season, dates)]

    def _days(self, whole: SeasonTable, season: int, dates: Sequence[MonthDay]) -> list[date]:
        window = whole.calendar.window
        both_years = {in_year(year, day) for day in dates or _usual_dates(whole) for year in (season, season + 1)}
        days = sorted(day for day in both_years if window.season_of(day) == season)
        if dates or season in self.returns:
            return days
        last_day = self._evidence.default_day()  # a season may still be under way
        return [day for day in days if day <= last_day]

    def __iter__(self) -> Iterator[Replayed]:
        refusal, made = None, set()
        for table in replayed_tables(self._evidence, self._size_class, self.days, with_later=self.leave_one_out):
            try:
                answer = forecast_distributions(table, combine(ModelInput(table, Z_GRID)))
            except NotEnoughData as error:
                refusal = error
                if table.season not in made:
                    self.not_scored.setdefault(table.season, "There is no earlier season to forecast from.")
                continue
            made.add(answer.season)
            for reason in answer.unused_sites.values():
                if answer.season not in (seasons := self.unused_sites.setdefault(reason, [])):
                    seasons.append(answer.season)
            if answer.season in self.returns:
                self.not_scored.pop(answer.season, None)
            yield Replayed(answer, self.returns.get(answer.season))
        if refusal and not made:
            raise refusal


def _why_unknown(whole: SeasonTable, row: int) -> str:
    census = whole.census
    if census is None or not whole.counts_whole_run(census):
        return "The annual table has no returns, and the counts are not the whole run."
    last_counted = np.flatnonzero(~np.isnan(census.counted[row])).max(initial=0)
    if census.mean_cumulative_proportion[last_counted] < 1 - MOST_IMPUTED:
        return "The counts stop before the run is over."
    if np.isnan(whole.returns[row]):
        return "Too few days were counted to give a total."
    return f"Over {MOST_IMPUTED:.0%} of the total is estimated, for days not counted."


def _usual_dates(whole: SeasonTable) -> list[MonthDay]:
    """The ends of the standard weeks in which fish usually run, or else the season's first day."""
    numbers = whole.calendar.numbers[-1]
    if not whole.sites:
        return [month_day(numbers[0])]
    shares = np.array([site.mean_cumulative_proportion for site in whole.sites])
    a_week_before = np.r_[np.zeros(7), shares.min(axis=0)][: len(numbers)]
    running = (shares.max(axis=0) >= FIRST_SHARE) & (a_week_before < LAST_SHARE)
    return [month_day(number) for number in numbers[running & week_ends(numbers)]] or [month_day(numbers[0])]


def quantile_table(replayed: Sequence[Replayed], target: float | None = None) -> pd.DataFrame:
    """A row per season, date and model: weight, quantiles, and Brier scores for last year and a target."""
    rows = []
    for case in replayed:
        answer = case.forecast
        models = [(model.name, model.weight, model.distribution) for model in answer.models]
        for name, weight, distribution in [(ENSEMBLE, 1.0, answer.distribution), *models]:
            row: dict[Any, Any] = {"season": answer.season, "date": answer.as_of, "model": name, "weight": weight}
            row["returns"] = np.nan if case.returns is None else case.returns
            row["brier_last_year"] = row["brier_target"] = np.nan
            if case.returns is not None and answer.last_year is not None:
                row["brier_last_year"] = (
                    distribution.exceeds(answer.last_year) - (case.returns > answer.last_year)
                ) ** 2
            if case.returns is not None and target is not None:
                row["brier_target"] = (chance_of_meeting(distribution, target) - meets(case.returns, target)) ** 2
            rows.append({**row, **distribution.quantiles()})
    return pd.DataFrame(rows)


def score_table(quantiles: pd.DataFrame) -> pd.DataFrame:
    """The rows of `quantile_table` whose returns are known, each with its scores: see `forecasts.stats.scores`."""
    known = quantiles.dropna(subset="returns")
    q, fish = known[list(REPORTED_LEVELS)].to_numpy(), known["returns"].to_numpy()
    return known.drop(columns=list(REPORTED_LEVELS)).assign(
        day=[f"{day:%m-%d}" for day in known["date"]],
        quantile_score=weighted_interval_score(np.log1p(q), np.log1p(fish)),
        mape=100 * relative_error(q, fish),
        coverage_80=covers(q, fish, INTERVAL_80).astype(float),
        coverage_95=covers(q, fish, INTERVAL_95).astype(float),
    )


def summarise(scores: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """Mean scores by `day`, `model` or both, with the number of forecasts behind each."""
    columns = ["weight", "quantile_score", "mape", "coverage_80", "coverage_95", "brier_last_year", "brier_target"]
    groups = scores.groupby(list(by), sort=False)
    table = groups[columns].mean().assign(forecasts=groups.size()).reset_index()
    # Days go in the order of the season, which may cross New Year; models in the order of their register.
    days = (scores["date"].map(number_of) - scores["season"] * YEAR).groupby(scores["day"]).first()
    order = {"day": days.to_dict(), "model": {name: n for n, name in enumerate([ENSEMBLE, *MODELS])}}
    return table.sort_values(list(by), key=lambda column: column.map(order[column.name]), ignore_index=True)
