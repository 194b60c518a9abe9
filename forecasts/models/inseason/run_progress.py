"""Where each season's run stood on each day, against what the seasons above it made usual."""

from dataclasses import dataclass

import numpy as np

from forecasts.core.arrays import Array
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.preseason import recent_level
from forecasts.seasons.counts import DailyCounts
from forecasts.stats.regression import StudentT

FADING = 0.9  # the weight of a season in what is usual, against the one after it
PACE_DAYS = (1, 8)
# Added before taking logs, so that a few fish more or less at either end of the run do not count as a large change.
REMAINING_CUSHION, COUNT_CUSHION, PACE_CUSHION = 0.008, 0.03, 0.25
LAST_FISH = 0.01  # of the run: as less than this is usually left, and is now arriving, the forecast closes


@dataclass(frozen=True, eq=False)
class Progress:
    """Arrays by day and season."""

    count: Array
    share: Array  # of the run usually past
    size: Array  # the usual total
    log_count: Array
    log_paces: tuple[Array, ...]  # fish a day, fading over each of `PACE_DAYS`
    cushion: Array
    still_open: Array  # 1 in the run, falling to 0 at its end

    def log_total(self, log_remaining: Array) -> Array:
        """From quantiles of log(fish to come + cushion)."""
        remaining = (np.exp(log_remaining) - self.cushion[..., None]).clip(0)
        return np.log1p(self.count[..., None] + remaining * self.still_open[..., None])


def progress(question: ModelInput, tally: DailyCounts) -> Progress:
    days, known = question.days_at(tally), tally.totals > 0
    count, rank = tally.to_date(days), known.cumsum()
    weights = FADING ** (rank[:, None] - rank).clip(0) * known * np.tri(len(known), k=-1)
    weights += np.diag(weights.sum(axis=1) == 0)
    weights = (weights / weights.sum(axis=1, keepdims=True)).T
    totals = np.where(known, tally.totals, np.inf)
    share, size = (count / totals @ weights).clip(0, 1), np.exp(np.log1p(np.nan_to_num(tally.totals)) @ weights)

    age, fish = days[:, None] - np.arange(tally.daily.shape[1]), tally.daily.clip(0).T
    paces = [(np.exp(-age.clip(0) / span) * (age >= 0) * -np.expm1(-1 / span)) @ fish for span in PACE_DAYS]
    arriving = (count - tally.to_date(days - 7)).clip(0) / (count + 1)
    return Progress(
        count=count,
        share=share,
        size=size,
        log_count=np.log(count + 0.5 + COUNT_CUSHION * size * (share + 0.05)),
        log_paces=tuple(np.log(pace + 0.1 + PACE_CUSHION * size * (pace / totals @ weights)) for pace in paces),
        cushion=REMAINING_CUSHION * (count + size) + 0.5,
        still_open=((1 - share + arriving) / LAST_FISH).clip(0, 1) * (days < len(fish) - 1)[:, None],
    )


def expected_total(question: ModelInput, tally: DailyCounts) -> StudentT:
    """The pre-season forecast of a tally's own log total: its recent level, moved as the other models move returns."""
    level = question.once(recent_level.forecast)
    same = np.array_equal(tally.totals, question.history.returns, equal_nan=True)
    own = level if same else recent_level.follow(question, np.log1p(tally.totals), tally.doubt, tally.breaks)
    shift, sharper = question.prior.centre - level.centre, question.prior.scale / level.scale
    return StudentT(own.centre + np.nan_to_num(shift), own.scale * np.nan_to_num(sharper, nan=1), own.df)
