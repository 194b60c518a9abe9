"""The outlook for next year."""

import numpy as np
import pandas as pd

from forecasts.assessment.base.prerequisites import require
from forecasts.assessment.base.result import Assessment, Row, Section, listed, row
from forecasts.assessment.base.river import River
from forecasts.assessment.status.annual_series import annual_series, provenance
from forecasts.core.messages import NotEnoughData

BASE_YEARS = 5  # from a report: Res. Doc. 95/122


def assess_outlook(river: River, *, year: int | None = None, source: str | None = None) -> Assessment:
    """Next year's returns by three simple rules, which have no prediction interval (DFO Res. Doc. 95/122).

        five-year mean   the mean returns of the last five years
        sea survival     that mean * small returns in the last two years / in the five years before (large salmon only)
        parr             that mean * age-1 density of the cohorts due to return / density in the five years before

    Parameters
    ----------
    river
        A river with five years of returns.
    year
        The year to forecast. By default, the year after the series ends.
    source
        The method that gives the annual series, or `reported`. By default, the `series` setting.
    """
    require("outlook", river)
    series = annual_series(river, source, "returns")
    returns = series.by_year("returns")
    year = year or int(returns.index.max()) + 1
    recent = range(year - BASE_YEARS, year)
    mean, lower, upper = (
        series.by_year("returns", case).reindex(recent).mean(skipna=False) for case in ("estimate", "lower", "upper")
    )
    if mean.isna().all():
        raise NotEnoughData(
            f"The outlook for {year} needs returns for every year of {listed(recent)}, but the series has "
            f"{listed(returns.index)}."
        )
    warnings: list[str] = []
    changes = {("sea_survival", "large"): _change(returns.small, year - 2, year - 1, "small returns", warnings)}
    parr = river.column("juveniles", "age1")
    for size, lags in river.settings.outlook.parr_lags.by_name().items() if len(parr) else ():
        changes["parr", size] = _change(parr, year - lags.high, year - lags.low, "age-1 densities", warnings)

    means = [
        row("returns", fish, size, year, limits=(lower[size], upper[size])) for size, fish in mean.dropna().items()
    ]
    indices: list[Row] = []
    for (index, size), change in changes.items():
        if np.isfinite(change):
            indices.append(row(f"{index}_change_percent", 100 * change, size, year))
            if np.isfinite(mean[size]):
                implied, *limits = (case[size] * (1 + change) for case in (mean, lower, upper))
                indices.append(row(f"returns_by_{index}", implied, size, year, limits=limits))
    note = (
        "Each index-based forecast is the five-year mean, adjusted by the percentage change in that index. Any limits "
        "are five-year means of the annual limits, and are not a prediction interval."
    )
    sections = [
        Section("Forecast from the five-year mean", means, "list"),
        Section("Forecasts from indices of sea survival and parr density", indices, "list"),
    ]
    curves = {"returns": returns.loc[: year - 1]}
    return Assessment(
        "outlook", river.name, sections, [provenance(series), note], [*series.warnings, *warnings], curves
    )


def _change(values: pd.Series, first: int, last: int, what: str, warnings: list[str]) -> float:
    """The relative change in the mean of `first` to `last`, from the mean of the five years before."""
    span = values.reindex(range(first - BASE_YEARS, last + 1))
    if span.isna().any() or not span.iloc[:BASE_YEARS].any():
        warnings.append(
            f"An index is left out. It needs {what} for every year of {listed(span.index)}, and the first five cannot "
            "all be zero."
        )
        return np.nan
    return span.iloc[BASE_YEARS:].mean() / span.iloc[:BASE_YEARS].mean() - 1
