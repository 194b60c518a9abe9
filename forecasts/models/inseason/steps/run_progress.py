"""Where each season's run stood on each day, compared with the earlier seasons."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from forecasts.core.arrays import Array, Mask
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.preseason import recent_level
from forecasts.seasons.daily import DailyCounts
from forecasts.stats.student_t import StudentT

# Judgements.
DISCOUNT = 0.9  # the weight of a season in what is usual, against the one after it
EWMA_DAYS = (1, 8)  # the timescales of the day's rate and the week's
# Shares of the usual figure that are added before taking logs, with a fraction of a fish, so that a few fish more or
# less at either end of the run do not count as a large change.
REMAINING_OFFSET, COUNT_OFFSET, RATE_OFFSET = 0.008, 0.03, 0.25
LAST_FISH = 0.01  # the range closes once the share usually left plus last week's share falls below this
ENDED_WEIGHT, MOST_ENDED = 0.5, 0.25  # P(no more fish) = weight x share of seasons ended by now, up to the cap


@dataclass(frozen=True, eq=False)
class RunProgress:
    """The progress of the run at one site, as arrays by day and season."""

    count: Array
    usual_share: Array  # the discounted mean of the earlier seasons' cumulative proportions
    usual_total: Array  # the discounted geometric mean of their totals
    log_count: Array
    log_ewma_rates: tuple[Array, ...]  # fish a day: an exponentially weighted moving average for each of `EWMA_DAYS`
    log_offset: Array  # added to the fish to come before taking logs
    taper: Array  # (day, season, z), on the fish to come: 1 in the run, falling to 0 at its end

    def log_total(self, log_remaining: Array) -> Array:
        """Log quantiles of the season's total, from those of log(fish to come + log_offset)."""
        remaining = (np.exp(log_remaining) - self.log_offset[..., None]).clip(0)
        return np.log1p(self.count[..., None] + remaining * self.taper)


def progress(inputs: ModelInput, site: DailyCounts) -> RunProgress:
    days, has_fish = inputs.days_at(site), site.totals > 0
    weights, totals = discount_weights(has_fish), np.where(has_fish, site.totals, np.inf)
    count = site.to_date(days)
    usual_share = (count / totals @ weights).clip(0, 1)
    usual_total = np.exp(np.log1p(np.nan_to_num(site.totals)) @ weights)

    days_ago, fish = days[:, None] - np.arange(site.fish.shape[1]), site.fish.clip(0).T
    rates = [(np.exp(-days_ago.clip(0) / span) * (days_ago >= 0) * -np.expm1(-1 / span)) @ fish for span in EWMA_DAYS]
    return RunProgress(
        count=count,
        usual_share=usual_share,
        usual_total=usual_total,
        log_count=np.log(count + 0.5 + COUNT_OFFSET * usual_total * (usual_share + 0.05)),
        log_ewma_rates=tuple(
            np.log(rate + 0.1 + RATE_OFFSET * usual_total * (rate / totals @ weights)) for rate in rates
        ),
        log_offset=REMAINING_OFFSET * (count + usual_total) + 0.5,
        taper=_taper(inputs, site, usual_share, (count > totals - 0.5) @ weights),
    )


def _taper(inputs: ModelInput, site: DailyCounts, usual_share: Array, share_ended: Array) -> Array:
    """The factor on the fish to come that closes the range at the run's end.

    The low quantiles close on the count first, as the dates pass on which earlier seasons had their last fish.
    """
    days = inputs.days_at(site)
    count = site.to_date(days)
    last_week_share = (count - site.to_date(days - 7)).clip(0) / (count + 1)
    still_running = ((1 - usual_share + last_week_share) / LAST_FISH).clip(0, 1)
    still_running *= (days < site.fish.shape[1] - 1)[:, None]
    chance_ended = (ENDED_WEIGHT * share_ended).clip(1e-9, MOST_ENDED)
    return still_running[..., None] * (ndtr(inputs.z) / chance_ended[..., None] - 1).clip(0, 1)


def discount_weights(has_fish: Mask) -> Array:
    """Weights (earlier season, season) that sum to one. A season with none before it stands for itself."""
    rank = has_fish.cumsum()
    weights = DISCOUNT ** (rank[:, None] - rank).clip(0) * has_fish * np.tri(len(has_fish), k=-1)
    weights += np.diag(weights.sum(axis=1) == 0)
    return (weights / weights.sum(axis=1, keepdims=True)).T


def site_level(inputs: ModelInput, site: DailyCounts) -> StudentT:
    """The moving level of a site's own log total."""
    if np.array_equal(site.totals, inputs.table.returns, equal_nan=True):
        return inputs.cached(recent_level.level_of_returns)
    return recent_level.level_of(inputs, np.log1p(site.totals), site.obs_var, site.share_missed, site.breaks)


def expected_total(inputs: ModelInput, preseason: StudentT, site: DailyCounts) -> StudentT:
    """The pre-season forecast of a site's own log total: its recent level, moved as the other models move returns."""
    if inputs.table.counts_whole_run(site) and not site.breaks and not np.isnan(inputs.table.reported_returns).all():
        return preseason  # the returns may go back further than the counts
    at_site, returns = inputs.cached(site_level, site), inputs.cached(recent_level.level_of_returns)
    shift, scale_ratio = preseason.loc - returns.loc, preseason.scale / returns.scale
    return StudentT(at_site.loc + np.nan_to_num(shift), at_site.scale * np.nan_to_num(scale_ratio, nan=1), at_site.df)
