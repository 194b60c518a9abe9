"""Divers' counts, scaled up to spawners (DFO Res. Docs 95/122 and 2009/080).

spawners = count / (share of the river covered * share of fish seen there)
"""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from forecasts.assessment.base.result import with_total
from forecasts.assessment.base.river import River
from forecasts.core.evidence import ALL


def dive_counts(river: River) -> pd.DataFrame:
    """The divers' counts by year, as `small`, `large` and `all`. A count not split by size fills only `all`."""
    counts = with_total(river.by_size("dive"))
    return counts.combine_first(river.column("dive", "count").to_frame(ALL))[counts.columns].dropna(subset=ALL)


def coverage(river: River, years: pd.Index) -> pd.Series:
    return river.column("dive", "coverage").reindex(years).fillna(1)


def share_seen(river: River, samples: pd.DataFrame) -> tuple[float, float] | None:
    """The share of fish that divers see, and the factor that gives a 95% prediction interval for one year's share.

    The share is as stated in the settings. Otherwise it is the marks seen divided by the marks at large, pooled over
    years, or 1 if there are no marks and coverage is given. The factor is NaN if it is unknown.
    """
    if stated := river.settings.mark_recapture.share_seen:
        return stated, np.nan
    years = samples.groupby("year")[["marked", "recaptured"]].sum()
    marks = years.marked * coverage(river, years.index)
    if not years.recaptured.any():
        return (1.0, np.nan) if years.empty and river.has("dive", "coverage") else None
    logs = np.log((years.recaptured + 0.5) / (marks + 0.5))
    n = len(logs)
    factor = np.exp(stdtrit(n - 1, 0.975) * logs.std() * np.sqrt(1 + 1 / n)) if n >= 3 else np.nan
    return min(years.recaptured.sum() / marks.sum(), 1.0), factor
