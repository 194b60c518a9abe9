"""The four methods that agencies use today, with which runcast is compared."""

import numpy as np
import pandas as pd
from scipy.special import logit, ndtri, stdtrit

from forecasts.core.arrays import Array
from forecasts.core.distribution import REPORTED_LEVELS

LEVELS = np.array(REPORTED_LEVELS)


def agency_forecasts(past_counts: Array, past_totals: Array, count: float) -> Array:
    """Return log quantiles from the five-year mean, run timing, a regression on the count, and last year's run.

    The fourth method updates last year's run with the regression.
    """
    y, n, floor = np.log(past_totals), len(past_totals), np.log(max(count, 1))
    means = np.log(pd.Series(past_totals).rolling(5, min_periods=1).mean().to_numpy())
    five_years = means[-1] + (y[1:] - means[:-1]).std(ddof=1) * stdtrit(n - 2, LEVELS)

    to_come = -logit((past_counts / past_totals).clip(0.002, 0.998)[-10:])
    scale = to_come.std(ddof=1) * np.sqrt(1 + 1 / len(to_come))
    timing = floor + np.logaddexp(0, to_come.mean() + scale * stdtrit(len(to_come) - 1, LEVELS))

    x, now = (np.log1p(fish) - np.log1p(past_counts).mean() for fish in (past_counts, count))
    squares = float(x @ x) or np.inf
    slope = x @ y / squares
    loc = y.mean() + slope * now
    variance = max(np.var(y - slope * x, ddof=2) * (1 + 1 / n + now**2 / squares), 1e-9)
    regression = loc + np.sqrt(variance) * stdtrit(n - 2, LEVELS)

    gain = 1 / (1 + variance / np.diff(y).var(ddof=1))
    updated = y[-1] + gain * (loc - y[-1]) + np.sqrt(gain * variance) * ndtri(LEVELS)
    return np.maximum([five_years, timing, regression, updated], floor)
