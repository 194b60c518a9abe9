"""Year and river effects on juvenile density: ln density = mean + year + river, by least squares for each age."""

import numpy as np
import pandas as pd

from forecasts.assessment.base.result import Row, row
from forecasts.core.messages import Message


def density_effects(densities: pd.DataFrame, age: str, warnings: list[str]) -> dict[str, list[Row]]:
    """Each level's density as a multiple of the average level's, with 95% limits; and each factor's F test.

    `densities` has a row for each site and year: `year`, `river` (or tributary) and `density`.
    """
    import statsmodels.api as sm

    rows: dict[str, list[Row]] = {"year": [], "river": [], "tests": []}
    if zeros := int((densities.density == 0).sum()):
        warnings.append(
            Message("The {age} effects leave out {n} densities of zero, which have no logarithm.", age=age, n=zeros)
        )
    sites = densities.dropna(subset="river") if densities.river.notna().any() else densities
    sites = sites[sites.density > 0]
    factors = {
        name: pd.get_dummies(sites[name], dtype=float) for name in ("year", "river") if sites[name].nunique() > 1
    }
    if not factors:
        return rows
    # Sum-to-zero coding: each matrix turns a factor's free coefficients into the effects of all its levels.
    codings = {
        name: np.vstack([np.eye(each.shape[1] - 1), -np.ones(each.shape[1] - 1)]) for name, each in factors.items()
    }
    design = np.column_stack([np.ones(len(sites)), *(factors[name].to_numpy() @ codings[name] for name in factors)])
    if np.linalg.matrix_rank(design) < design.shape[1] or len(sites) <= design.shape[1]:
        warnings.append(
            Message(
                "Year and river effects on {age} cannot be told apart. They need more sites, and rivers that were "
                "fished in more than one year.",
                age=age,
            )
        )
        return rows
    fit = sm.OLS(np.log(sites.density.to_numpy()), design).fit()
    start = 1
    for name, coding in codings.items():
        own = np.eye(design.shape[1])[start : start + coding.shape[1]]
        start += len(own)
        levels = fit.t_test(coding @ own)
        for level, effect, limits in zip(factors[name], np.exp(levels.effect), np.exp(levels.conf_int()), strict=True):
            quantity, year = ("year_effect", level) if name == "year" else (f"river_effect:{level}", None)
            rows[name].append(row(quantity, effect, age, year, limits=limits))
        rows["tests"].append(row(f"{name}_effect_p_value", float(fit.f_test(own).pvalue), age))
    return rows
