"""Wild and hatchery fish: the wild share of a season's run, and when the fish of each origin passed."""

from dataclasses import dataclass
from datetime import date
from typing import Self

import numpy as np
from scipy.special import expit, logit

from forecasts.core.arrays import Array, Ints
from forecasts.core.calendar import MonthDay, Window
from forecasts.core.days import YEAR, day_of_year, length, month_day, number_of, numbers_of, seasons_of
from forecasts.core.evidence import ALL, Evidence
from forecasts.core.result import WildShare

WILD, HATCHERY = 0, 1  # their positions on the axis of origins

# Judgements. The SDs are of log odds.
RECENT_SEASONS = 8
SEASON_SD = 0.7  # of a season's share about the recent mean
TIMING_SD = 0.8  # of the whole season's share about that of its first fish, as the two origins may not run together
PRIOR_SEASONS = 3  # the weight of each of those priors, in seasons of the river's own data


@dataclass(frozen=True, eq=False)
class Origins:
    """The counted fish of known origin, with the axes (season, day of the season, origin)."""

    window: Window
    seasons: Ints
    fish: Array

    @classmethod
    def of(cls, evidence: Evidence, size_class: str, window: Window, as_of: date = date.max) -> Self | None:
        """The origins recorded at the census sites, or else at the other sites. None if no fish has an origin."""
        rows = evidence.origins
        if rows.empty:
            return None
        first, last = (rows[column].to_numpy().astype("datetime64[D]") for column in ("start", "end"))
        season, inside = seasons_of(numbers_of(first), numbers_of(last), window)
        fish = np.nan_to_num(rows[["wild", "hatchery"]].to_numpy(float))
        keep = inside & (last <= np.datetime64(as_of)) & (fish.sum(axis=1) > 0)
        keep &= ~np.isin(season, evidence.options.exclude) | (season == season[keep].max(initial=0))
        of_class = keep & (rows["size_class"] == size_class).to_numpy()
        if of_class.any():
            keep = of_class
        elif size_class != ALL:  # origins that were recorded with no size class stand for every class
            keep &= (rows["size_class"] == ALL).to_numpy()
        at_census = keep & rows["site"].map(lambda name: evidence.site(name).role == "census").to_numpy(bool)
        keep = at_census if at_census.any() else keep
        if not keep.any():
            return None
        seasons, row = np.unique(season[keep], return_inverse=True)
        day = (numbers_of(last[keep]) - season[keep] * YEAR - day_of_year(window.first)).clip(0, length(window) - 1)
        table = np.zeros((len(seasons), length(window), 2))
        np.add.at(table, (row, day), fish[keep])
        return cls(window, seasons, table.clip(0))

    def shares(self) -> dict[int, float]:
        """The wild share of each season's fish of known origin."""
        totals = self.fish.sum(axis=1)
        return dict(zip(self.seasons.tolist(), (totals[:, WILD] / totals.sum(axis=1)).tolist(), strict=True))

    def days_of(self, share: float, origin: int) -> dict[int, float]:
        """By season, the day of the season by which this share of an origin's fish had passed, if it had any."""
        passed = self.fish[..., origin].cumsum(axis=1)
        days = (passed >= share * passed[:, -1:]).argmax(axis=1)
        return {int(self.seasons[row]): float(days[row]) for row in np.flatnonzero(passed[:, -1] > 0)}

    def month_day(self, day: float) -> MonthDay:
        return month_day(day_of_year(self.window.first) + round(day))

    def wild_share(self, season: int, through: date | None, run: float, passed: float) -> WildShare:
        """Estimate the wild share of the whole run, from this season's fish so far and from the earlier seasons.

            log odds = log odds of the fish so far + the usual change from this date to the season's end

        The variance is that of the change, plus the sampling variance in a run of `run` fish, of which the share
        `passed` has gone by. The estimate is then averaged with the recent seasons' mean, with inverse-variance
        weights.
        """
        earlier = self.fish[self.seasons < season][-RECENT_SEASONS:]
        final = _log_odds(earlier.sum(axis=1))
        usual = final.mean() if len(final) else 0.0
        usual_var = _shrunk(((final - usual) ** 2).sum(), len(final) - 1, SEASON_SD) * (1 + 1 / max(len(final), 1))
        so_far = self.fish[self.seasons == season].sum(axis=(0, 1))
        if through is None or not so_far.any():
            return WildShare(float(expit(usual)), float(np.sqrt(usual_var)), 0.0)

        day = max(number_of(through) - season * YEAR - day_of_year(self.window.first), 0)
        by_this_day = earlier[:, : day + 1].sum(axis=1)
        changes = (final - _log_odds(by_this_day))[by_this_day.any(axis=1)] * (passed < 1)
        change = changes.sum() / (len(changes) + 1)
        variance = _shrunk(((changes - change) ** 2).sum(), len(changes), TIMING_SD * (1 - passed))
        unsampled = 1 - so_far.sum() / max(run, 1)
        if unsampled < 1e-6:  # every fish of the run has been seen
            return WildShare(float(so_far[WILD] / so_far.sum()), 0.0, float(so_far.sum()))
        variance += unsampled * (1 / (so_far + 0.5)).sum()
        log_odds = logit((so_far[WILD] + unsampled / 2) / (so_far.sum() + unsampled)) + change
        weight = usual_var / (usual_var + variance) if len(final) else 1.0
        share = expit(weight * log_odds + (1 - weight) * usual)
        return WildShare(float(share), float(np.sqrt(weight * variance)), float(so_far.sum()))


def _log_odds(fish: Array) -> Array:
    return np.log((fish[:, WILD] + 0.5) / (fish[:, HATCHERY] + 0.5))


def _shrunk(squares: float, seasons: int, prior_sd: float) -> float:
    return (squares + PRIOR_SEASONS * prior_sd**2) / (max(seasons, 0) + PRIOR_SEASONS)
