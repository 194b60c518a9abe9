"""A whole season's count for years in which the fence was out for part of it (DFO Res. Doc. 94/3).

count = b * angling catch above the fence, with b fitted through the origin to the complete years.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecasts.assessment.base.catches import angling_catch
from forecasts.assessment.base.result import Row, listed, row, yearly
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import SIZES
from forecasts.core.messages import NotEnoughData

FEWEST_YEARS = 3  # a judgement


@dataclass(frozen=True, eq=False)
class SeasonCounts:
    count: pd.DataFrame
    se: pd.DataFrame  # of the counts that are estimates
    estimated: pd.Index  # the years whose count is not the fence's own
    rows: list[Row]


def season_counts(river: River, fishing_above: float, refill: bool, warnings: list[str]) -> SeasonCounts:
    """Each year's whole-season count.

    A complete year is used as counted. An incomplete year is taken from fence_adjusted.csv, or else estimated from the
    angling catch, or else left out.
    """
    seen = river.by_size("fence")
    if not seen.any(axis=None):
        raise NotEnoughData("Every count in fence.csv is zero. Leave a year blank if it was not counted.")
    partial = seen.index[river.column("fence", "complete").reindex(seen.index) == 0]
    if len(blank := seen.index[seen.isna().any(axis=1)].difference(partial)):
        warnings.append(
            f"fence.csv has a blank count in {listed(blank)}, so there is no estimate. To estimate a missing count "
            "from the angling catch, set complete to 0 for that year."
        )
    seen = seen.drop(blank)
    filled, se, rows = _from_angling(river, seen, partial, fishing_above)
    adjusted = river.by_size("fence_adjusted").reindex(partial[:0] if refill else partial).dropna()
    filled = filled.drop(adjusted.index).dropna()
    count = pd.concat([seen.drop(partial), adjusted, filled]).sort_index()
    if count.empty:
        raise NotEnoughData("fence.csv has no complete year. Give whole-season counts in fence_adjusted.csv.")
    from_store = river.column("fence_adjusted", "from_store").dropna().index  # the river's own warnings explain those
    warnings.extend(_explain(adjusted.index.difference(from_store), filled.index, partial.difference(count.index)))
    se = pd.concat([se.reindex(filled.index), river.by_size("fence_adjusted", "{}_se").reindex(adjusted.index)])
    return SeasonCounts(count, se, partial.intersection(count.index), rows)


def _from_angling(
    river: River, seen: pd.DataFrame, partial: pd.Index, fishing_above: float
) -> tuple[pd.DataFrame, pd.DataFrame, list[Row]]:
    """Counts estimated from angling, with their prediction standard errors and the regression's result rows.

    An estimate is never below the number of fish that were seen.
    """
    share = river.column("angling_distribution", "percent_above").reindex(seen.index) / 100
    share = share.fillna(fishing_above) if share.isna().all() else share.fillna(pd.Series(fishing_above, partial))
    catch = angling_catch(river).reindex(seen.index).mul(share, axis=0)
    filled, se = (pd.DataFrame(np.nan, index=partial, columns=list(SIZES)) for _ in range(2))
    rows = []
    for size in SIZES:
        x = catch[size].drop(partial).dropna()
        y, sum_of_squares = seen.loc[x.index, size], x @ x
        if len(x) < FEWEST_YEARS or not x @ y:
            continue
        slope = x @ y / sum_of_squares
        residual = ((y - slope * x) ** 2).sum()
        variance, new = residual / (len(x) - 1), catch.loc[partial, size]
        filled[size] = (slope * new).clip(lower=seen.loc[partial, size].fillna(0))
        se[size] = np.sqrt(variance * (1 + new**2 / sum_of_squares))
        rows += [
            row("fill_slope", slope, size, se=np.sqrt(variance / sum_of_squares)),
            row("fill_r_squared", 1 - residual / (y @ y), size),
        ]
    return filled, se, rows + yearly("fence_count_from_angling", filled, se=se)


def _explain(adjusted: pd.Index, filled: pd.Index, dropped: pd.Index) -> list[str]:
    sentences: list[str] = []
    if len(adjusted):
        sentences.append(
            f"The fence count was incomplete in {listed(adjusted)}, so the figures in fence_adjusted.csv are used. To "
            "estimate them from the angling catch instead, run the fence method with --refill."
        )
    if len(filled):
        sentences.append(
            f"The fence count was incomplete in {listed(filled)}, so it is estimated from the angling catch."
        )
    if len(dropped):
        sentences.append(
            f"The incomplete counts of {listed(dropped)} are left out. To estimate an incomplete count, give the "
            "angling catch for that year and for three complete years, or give a figure in fence_adjusted.csv."
        )
    return sentences
