"""Declines in abundance."""

import numpy as np
import pandas as pd

from forecasts.assessment.base.ols import Z95, fit_line
from forecasts.assessment.base.prerequisites import require, sources
from forecasts.assessment.base.result import Assessment, Row, Section, listed, row
from forecasts.assessment.base.river import River
from forecasts.assessment.returns.divers import dive_counts
from forecasts.assessment.status.annual_series import annual_series, provenance
from forecasts.assessment.status.catch_summary import catch_summary
from forecasts.core.evidence import ALL
from forecasts.core.messages import NotEnoughData


def assess_trend(river: River, *, source: str | None = None) -> Assessment:
    """Declines in abundance N over the last L years, and catches across rivers (DFO Res. Doc. 2009/080).

        log-linear   z = slope of ln N on year; annual decline = 1 - exp(z); total decline = 1 - exp(z L)
        ratio        d = mean ln N in the last five years - mean ln N in the five ending in the period's first year;
                     decline = 1 - exp(d), with likelihood-ratio limits

    Parameters
    ----------
    river
        A river with three years of returns or spawners, or with `dive` or `angling_by_river`.
    source
        The method that gives the annual series, or `reported` or `dive`. By default, the `series` setting.
    """
    require("trend", river)
    sections: list[Section] = []
    notes: list[str] = []
    warnings: list[str] = []
    curves: dict[str, pd.DataFrame] = {}
    if source or sources(river) or river.has("dive"):
        fish = _abundance(river, source, notes, warnings)
        sections, curves = _declines(fish, river.settings.trend.years, warnings)
        notes.append("Limits are 95% confidence limits. A negative decline is an increase.")
    if river.has("angling_by_river"):
        sections += catch_summary(river.tables["angling_by_river"], notes)
    return Assessment("trend", river.name, sections, notes, warnings, curves)


def _abundance(river: River, source: str | None, notes: list[str], warnings: list[str]) -> pd.Series:
    if source == "dive" or not (source or sources(river)):
        notes.append("The trend is fitted to the divers' counts.")
        return dive_counts(river)[ALL].rename("divers' count")
    series = annual_series(river, source)
    quantity = "spawners" if len(series.by_year("spawners")) else "returns"
    notes += [provenance(series), f"The trend is fitted to the {quantity}."]
    warnings.extend(series.warnings)
    return series.by_year(quantity)[ALL].dropna().rename(quantity)


def _declines(
    fish: pd.Series, periods: tuple[int, ...], warnings: list[str]
) -> tuple[list[Section], dict[str, pd.DataFrame]]:
    if not fish.any():
        raise NotEnoughData("The series is empty or all zeros, so it has no trend. Check its table.")
    last, curves = int(fish.index.max()), {"abundance": fish.to_frame()}
    span, logs = last - int(fish.index.min()) + 1, np.log(fish[fish > 0]).reindex(fish.index)
    problems: list[str] = []
    if longer := [years for years in periods if years > span]:
        problems.append(
            f"The series covers only {listed(range(last - span + 1, last + 1))}, which is too short for a trend over "
            f"{listed(longer)} years."
        )
    lines: list[Row] = []
    ratios: list[Row] = []
    for years in sorted({years for years in periods if years <= span} or {span}):
        first, label = last - years + 1, f"{years} years"
        within, earlier, recent = logs.loc[first:], logs.loc[first - 4 : first], logs.loc[last - 4 :]
        if _positive(within, problems) and (line := fit_line(within.index - last, within)):
            lines += [
                row(f"log_slope:{label}", line.slope, year=last, se=line.stderr),
                _decline(f"annual_decline_percent:{label}", last, line.slope, Z95 * line.stderr),
                _decline(f"total_decline_percent:{label}", last, years * line.slope, years * Z95 * line.stderr),
            ]
            curves[label] = pd.DataFrame(
                {"fitted": np.exp(line.intercept + line.slope * (within.index - last))}, within.index
            )
        elif len(within) < 3:
            problems.append(f"The {years}-year trend is left out. It needs three years with data.")
        if years > 5 and _positive(pd.concat([earlier, recent]), problems) and min(len(earlier), len(recent)) >= 2:
            ratios.append(_decline(f"ratio_decline_percent:{label}", last, *_log_ratio(earlier, recent)))
        elif years > 5 and min(len(earlier), len(recent)) < 2:
            problems.append(
                f"The {years}-year ratio is left out. It needs two years with data in each five-year period."
            )
    if not lines + ratios:
        raise NotEnoughData(" ".join(dict.fromkeys(problems)))
    warnings.extend(dict.fromkeys(problems))
    return [Section("Log-linear trend", lines), Section("Ratio of five-year means", ratios)], curves


def _positive(logs: pd.Series, problems: list[str]) -> bool:
    if len(zeros := logs.index[logs.isna()]):
        problems.append(
            f"The series is zero in {listed(zeros)}. Zero has no logarithm, so declines that would use a zero are "
            "left out. If there was no survey, leave the cell blank."
        )
    return zeros.empty


def _log_ratio(earlier: pd.Series, recent: pd.Series) -> tuple[float, float]:
    """The difference of mean logs, and the half-width of its likelihood-ratio interval."""
    squares = sum(((period - period.mean()) ** 2).sum() for period in (earlier, recent))
    spread = squares * (1 / len(earlier) + 1 / len(recent)) * np.expm1(Z95**2 / (len(earlier) + len(recent)))
    return recent.mean() - earlier.mean(), np.sqrt(spread)


def _decline(quantity: str, year: int, change: float, margin: float) -> Row:
    estimate, *limits = -100 * np.expm1([change, change + margin, change - margin])
    return row(quantity, estimate, year=year, limits=limits)
