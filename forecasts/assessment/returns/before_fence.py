"""Returns and spawners before there was a fence, from catches alone (DFO Res. Doc. 94/3).

in the river = fish kept / exploitation rate           spawners = in the river - fish kept
returns = in the river + district's commercial catch * share of that size * share from this river
"""

import numpy as np
import pandas as pd

from forecasts.assessment.base.result import listed
from forecasts.assessment.base.river import River
from forecasts.assessment.base.settings import BeforeFence
from forecasts.core.messages import InputError


def back_calculate(river: River, first_fence_year: int, warnings: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Returns and spawners by year and size. Both are empty for a river without a `[before_fence]` section."""
    settings = river.settings.before_fence
    kept = river.by_size("angling", "{}_kept").loc[: first_fence_year - 1].dropna()
    if settings is None:
        return kept[:0], kept[:0]
    in_river = kept / settings.exploitation_rate
    returns = (in_river + _commercial(river, settings)).dropna() if river.has("commercial") else in_river
    if len(returns):
        warnings.append(
            f"There was no fence in {listed(returns.index)}. Those estimates are based on catches and an assumed "
            f"exploitation rate of {settings.exploitation_rate:.0%}, and are much less certain."
        )
    return returns, (in_river - kept).loc[returns.index]


def _commercial(river: River, settings: BeforeFence) -> pd.DataFrame:
    if settings.local_share is None or not river.has("commercial", "small_share"):
        raise InputError(
            "To use commercial.csv, give it a small_share column and set local_share under [before_fence]."
        )
    by_weight = river.column("commercial", "district_weight_kg") / (settings.mean_weight_kg or np.nan)
    number, small = river.column("commercial", "district_number"), river.column("commercial", "small_share")
    number = number.reindex(small.index).fillna(by_weight)
    return pd.DataFrame({"small": number * small, "large": number * (1 - small)}) * settings.local_share.by_name()
