"""Counts that a forecast uses, or cannot use yet, and that someone should check.

An import flags these too, but a file from the inbox or a URL has nobody watching.
"""

from collections.abc import Iterator

import numpy as np

from forecasts.core.evidence import ALL
from forecasts.core.messages import Message
from forecasts.core.result import Forecast
from jobs.reading.rows.outliers import MARGIN, TIMES_RECORD
from jobs.settings import SiteSettings
from jobs.stocks.state import StockState

# Judgements: a date is suspect when at most two rows follow a gap of 21 days, after five rows or more without one.
GAP_DAYS, FEW_AFTER, STEADY_BEFORE = 21, 2, 5


def doubtful_counts(state: StockState, forecast: Forecast) -> Iterator[str]:
    rows = state.evidence.counts
    starts, ends = (rows[name].to_numpy().astype("datetime64[D]") for name in ("start", "end"))
    counts = rows["count"].to_numpy()
    future = ~np.isnan(counts) & (ends > np.datetime64(max(state.today, forecast.as_of)))
    if future.any():
        yield Message(
            "A count is dated in the future ({day}), and is not used until then.", day=ends[future].min().item()
        )

    per_day = np.nan_to_num(counts) / ((ends - starts).astype(int) + 1)
    earlier = ends < np.datetime64(state.window.start(forecast.season))
    now = ~earlier & (ends <= np.datetime64(forecast.as_of))
    for site, size_class in state.series:
        if forecast.size_class not in (size_class, ALL):
            continue
        mine = np.full(len(rows), True)
        if len(state.series) > 1:
            mine = ((rows["site"] == site) & (rows["size_class"] == size_class)).to_numpy()
        if stray := _stray(starts[mine & now], ends[mine & now], state.stock.sites[site]):
            yield stray
        record = per_day[mine & earlier].max(initial=0)
        far = mine & now & (per_day > max(TIMES_RECORD * record, record + MARGIN))
        if record and far.any():
            yield Message(
                "The count of {count:,.0f} at {site} on {day} is far beyond any on record. It is used: check it.",
                count=float(counts[far][0]),
                site=state.stock.sites[site].name,
                day=ends[far][0].item(),
            )


def _stray(starts: np.ndarray, ends: np.ndarray, site: SiteSettings) -> Message | None:
    """A day and month swapped leave a count far ahead of the rest of its season."""
    starts, ends = np.sort(starts), np.sort(ends)
    after_gap = np.flatnonzero((starts[1:] - ends[:-1]).astype(int) > GAP_DAYS) + 1
    if (
        site.site.absent_days == "zero"
        or not len(after_gap)
        or after_gap[0] < max(STEADY_BEFORE, len(ends) - FEW_AFTER)
    ):
        return None
    return Message(
        "The count at {site} on {day} comes long after the one before it ({before}). It is used: check its date.",
        site=site.name,
        day=ends[after_gap[0]].item(),
        before=ends[after_gap[0] - 1].item(),
    )
