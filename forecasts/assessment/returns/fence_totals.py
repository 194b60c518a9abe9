"""A fence's season totals from its daily or weekly counts, with the fish of its gaps estimated as a forecast does."""

import numpy as np
import pandas as pd

from forecasts.core.evidence import Evidence
from forecasts.seasons.build import all_seasons
from forecasts.seasons.table import FEWEST_SEASONS, MOST_IMPUTED


def fence_totals(evidence: Evidence, size_class: str) -> pd.DataFrame:
    """The census sites' combined total for each season. A season with no count of the class has no row.

    counted       the fish seen
    estimated     the fish estimated for days not counted or partly counted. Blank where too little was counted
    is_reliable   whether few enough fish are estimated for the sum to serve as the season's count
    se            the standard error of the fish estimated
    days_missed   the days not counted, between the season's first count and its last
    share_later   the share of the run that usually comes after that last count. Blank with too few seasons to tell
    """
    table = all_seasons(evidence, size_class)
    fence = table.census
    assert fence
    seen = ~np.isnan(fence.counted)
    first, last = seen.argmax(axis=1), seen.shape[1] - 1 - seen[:, ::-1].argmax(axis=1)
    knows_timing = (fence.totals > 0).sum() > FEWEST_SEASONS
    columns = {
        "counted": np.nansum(fence.counted, axis=1).round(6),
        "estimated": np.where(fence.usable, fence.imputed.sum(axis=1), np.nan),
        "is_reliable": fence.imputed.sum(axis=1) <= MOST_IMPUTED * fence.totals,
        "se": fence.imputed_se,
        "days_missed": last - first + 1 - seen.sum(axis=1),
        "share_later": 1 - fence.mean_cumulative_proportion[last] if knows_timing else np.nan,
    }
    return pd.DataFrame(columns, pd.Index(table.years, name="year"))[seen.any(axis=1)]
