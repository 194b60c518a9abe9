"""Find a catch report that is far larger than its fishery's others."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from forecasts.core.arrays import Mask
from forecasts.core.calendar import Window
from forecasts.core.evidence import deaths_in
from forecasts.core.messages import Message
from forecasts.screening.rows import DatedCounts
from forecasts.screening.sizes import MARGIN_FISH, implausible_sizes

# Judgements.
TIMES_LARGEST, FEWEST_OTHERS = 4, 3
TIMES_TARGET = 3


def suspect_removals(
    removals: pd.DataFrame,
    window: Window,
    release_mortality: float,
    harvest_targets: Mapping[str, float],
    confirmed: Mask,
    set_aside: Mask,
) -> dict[int, Message]:
    """The position of each report whose deaths are implausibly many, with the reason.

    Each fishery's reports of one size class are screened in the same way as a site's counts. A report is also suspect
    if it is several times the largest of the others or, in a fishery's first season, several times its figure in
    `harvest_targets`. `confirmed` marks the reports that a person has vouched for, and `set_aside` marks the reports
    already known to be suspect.
    """
    deaths = deaths_in(removals, release_mortality)
    as_counts = removals.assign(end=removals["date"], site=removals["fishery"], count=deaths, effort=np.nan)
    suspects: dict[int, Message] = {}
    for fishery in DatedCounts.of(as_counts, window).by_site():
        target = harvest_targets.get(removals["fishery"].iloc[fishery.position[0]])
        for series in fishery.by_class():
            at, latest = series.position, fishery.season[-1]
            too_large = [row for row, _ in implausible_sizes(series, confirmed[at], set_aside[at], latest, None)]
            too_large += _far_above_all_others(series[~np.isin(at, too_large) & ~set_aside[at]], confirmed)
            others = series.fish[~np.isin(at, too_large) & ~set_aside[at]]
            suspects |= dict.fromkeys(too_large, _other_reports(float(others.max(initial=0))))
            if target and fishery.season[0] == latest and not confirmed[at].any():
                beyond = at[(series.fish > TIMES_TARGET * target + MARGIN_FISH) & ~set_aside[at]]
                reason = Message("That fishery's pre-season harvest target is only {n:,.0f} fish.", n=target)
                suspects = dict.fromkeys(beyond.tolist(), reason.coded("far_above_harvest_target")) | suspects
    return {int(row): reason for row, reason in sorted(suspects.items())}


def _other_reports(most_killed: float) -> Message:
    if round(most_killed):
        reason = Message("That fishery's other reports show at most {n:,.0f} fish killed.", n=most_killed)
    else:
        reason = Message("No other report from that fishery shows any fish killed.")
    return reason.coded("far_above_other_reports")


def _far_above_all_others(series: DatedCounts, confirmed: Mask) -> list[int]:
    """The position of the largest report, if it is several times every other report, both in total and per day."""
    if np.count_nonzero(series.fish) <= FEWEST_OTHERS:
        return []
    top = int(series.fish.argmax())
    others = np.delete(series.fish * np.maximum(series.days[top] / series.days, 1), top)
    row = int(series.position[top])
    return [row] if series.fish[top] > TIMES_LARGEST * others.max() + MARGIN_FISH and not confirmed[row] else []
