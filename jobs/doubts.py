"""Counts that a forecast uses, or cannot use yet, and that someone should check.

An import flags these too, but a file from the inbox or a URL has nobody watching.
"""

from collections.abc import Iterator

import numpy as np

from forecasts.evidence import ALL
from forecasts.messages import Message
from forecasts.result import Forecast
from jobs.reading.flags import MARGIN, TIMES_RECORD
from jobs.state import StockState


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
        if forecast.size_class not in (size_class, ALL) or site in state.unlisted_sites:
            continue
        mine = np.full(len(rows), True)
        if len(state.series) > 1:
            mine = ((rows["site"] == site) & (rows["size_class"] == size_class)).to_numpy()
        record = per_day[mine & earlier].max(initial=0)
        far = mine & now & (per_day > max(TIMES_RECORD * record, record + MARGIN))
        if record and far.any():
            yield Message(
                "The count of {count:,.0f} at {site} on {day} is far beyond any on record. It is used: check it.",
                count=float(counts[far][0]),
                site=state.stock.sites[site].name,
                day=ends[far][0].item(),
            )
