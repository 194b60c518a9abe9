"""Whether a site lists only its days with fish."""

import numpy as np
import pandas as pd

from forecasts.core.arrays import Ints
from forecasts.core.calendar import Window
from forecasts.core.messages import Message
from forecasts.screening.rows import DatedCounts

# Judgements.
FEWEST_GAPS = 8
LEAST_SKIPPED = 0.03  # days skipped, as a share of the days listed
MOST_ZEROS = 0.1  # for each gap
FEW_FISH, TIMES_SMALLEST = 5, 3  # a count is low up to this many fish, or this multiple of the site's smallest
LEAST_BESIDE_LOW = 0.3  # the share of the gaps that lie beside a low count


def sites_listing_only_fish(counts: pd.DataFrame, window: Window) -> dict[str, Message]:
    """The sites whose absent days look like zeros, each with the reason.

    Such a site skips many days within its seasons, and hardly ever reports a zero. Its gaps also lie beside low
    counts, as days without fish do and floods do not. A row left blank is not an absent day, and a zero for one size
    class beside fish of another is not a day without fish.
    """
    reasons = {}
    for site in DatedCounts.of(counts, window).by_site():
        days_with_fish = site.last[np.abs(site.fish) > 0]
        if series := next((part for part in site.by_class() if _lists_only_fish(part, days_with_fish)), None):
            reasons[counts["site"].iloc[series.position[0]]] = Message(
                "The site skips {skipped:,} {skipped:day|days} within its seasons, and hardly ever reports a zero.",
                skipped=int(series.gaps().sum()),
            ).coded("skips_days")
    return reasons


def _lists_only_fish(series: DatedCounts, days_with_fish: Ints) -> bool:
    skipped, fish = series.gaps(), np.abs(series.fish)
    gaps = np.flatnonzero(skipped)
    if len(gaps) < FEWEST_GAPS or skipped.sum() < LEAST_SKIPPED * series.days.sum():
        return False
    if np.isin(series.last[fish == 0], days_with_fish, invert=True).sum() > MOST_ZEROS * len(gaps):
        return False
    low = max(FEW_FISH, TIMES_SMALLEST * fish[fish > 0].min(initial=np.inf))
    return bool(np.mean(np.fmin(fish[gaps], fish[gaps + 1]) <= low) >= LEAST_BESIDE_LOW)
