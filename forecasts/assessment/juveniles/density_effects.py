"""Year and river effects on juvenile density: ln density = mean + year + river, by least squares for each age."""

import numpy as np
import pandas as pd

from forecasts.assessment.base.result import Row, row
from forecasts.core.messages import Message


def density_effects(densities: pd.DataFrame, age: str, warnings: list[str]) -> dict[str, list[Row]]:
    """Each level's density as a multiple of the average level's, with 95% limits; and each factor's F test.

    `densities` has a row for each site and year: `year`, `river` (or tributary) and `density`.
    """
    from statsmodels.formula.api import ols  # slow to import

    rows: dict[str, list[Row]] = {"year": [], "river": [], "tests": []}
    if zeros := int((densities.density == 0).sum()):
        warnings.append(
            Message(
                "The year and river effects on {age} leave out {zeros} {zeros:density|densities} of zero, because "
                "zero has no logarithm.",
                age=age,
                zeros=zeros,
            )
        )
    sites = densities.dropna(subset="river") if densities.river.notna().any() else densities
    sites = sites[sites.density > 0]
    terms = {factor: f"C({factor}, Sum)" for factor in ("year", "river") if sites[factor].nunique() > 1}
    if not terms:
        return rows
    model = ols("np.log(density) ~ " + " + ".join(terms.values()), sites)
    size = len(model.exog_names)
    if np.linalg.matrix_rank(model.exog) < size or len(sites) <= size:
        warnings.append(
            f"Year and river effects on {age} are confounded, so they are not estimated. They need more sites, and "
            "rivers that were surveyed in more than one year."
        )
        return rows
    fit = model.fit()
    for factor, term in terms.items():
        contrasts = np.eye(size)[[name.startswith(term) for name in model.exog_names]]
        effects = fit.t_test(np.vstack([contrasts, -contrasts.sum(axis=0)]))  # they sum to zero, which gives the last
        levels = sorted(sites[factor].unique())
        for level, effect, limits in zip(levels, np.exp(effects.effect), np.exp(effects.conf_int()), strict=True):
            quantity, year = ("year_effect", level) if factor == "year" else (f"river_effect:{level}", None)
            rows[factor].append(row(quantity, effect, age, year, limits=limits))
        rows["tests"].append(row(f"{factor}_effect_p_value", float(fit.f_test(contrasts).pvalue), age))
    return rows
