"""Angling catch, effort and catch per rod day across the rivers of an area (DFO Res. Doc. 2009/080)."""

import numpy as np
import pandas as pd

from forecasts.assessment.base.result import Row, Section, listed, row, with_total, yearly
from forecasts.core.evidence import ALL
from forecasts.core.messages import NotEnoughData

PERIOD_YEARS = 5  # from a report: Res. Doc. 2009/080
STEEP_DECLINE_PERCENT = -75  # from the same report
FEWEST_ROD_DAYS = 10  # a judgement: with fewer a year, on average, one fish swings the catch per rod day


def catch_summary(table: pd.DataFrame, notes: list[str]) -> list[Section]:
    """The area's totals by year, and each river's change from the first five years to the last five."""
    open_ = table.rename(columns={"small_catch": "small", "large_catch": "large", "effort_rod_days": "effort"})
    open_ = with_total(open_).dropna(subset=[ALL, "effort"])
    if open_.empty:
        raise NotEnoughData("No line of angling_by_river.csv has both catches and effort. Fill them in.")
    totals = open_.groupby("year")[["small", "large", ALL, "effort"]].sum()
    by_year = (
        yearly("catch", totals.drop(columns="effort"))
        + yearly("rod_days", totals.effort.to_frame(ALL))
        + yearly("catch_per_rod_day", (totals[ALL] / totals.effort.replace(0, np.nan)).to_frame(ALL))
        + yearly("rivers_open", open_.groupby("year").size().to_frame(ALL))
    )
    sections = [Section("Angling catch and effort, all rivers", by_year)]
    first, last = totals.index.min(), totals.index.max()
    if last - first + 1 < 2 * PERIOD_YEARS:
        notes.append("Changes by river are left out, because they need ten years of catches.")
        return sections
    periods = range(first, first + PERIOD_YEARS), range(last - PERIOD_YEARS + 1, last + 1)
    notes.append(
        f"Each change compares a river's mean for {listed(periods[1])} with its mean for {listed(periods[0])}, using "
        "the years in which it was open to angling. A blank means that there was too little catch or effort to "
        "compare. Each year's totals cover the rivers that were open that year."
    )
    return sections + _changes(*(_means(open_[open_.year.isin(period)]) for period in periods))


def _means(period: pd.DataFrame) -> pd.DataFrame:
    means = period.groupby("river")[[ALL, "effort"]].mean()
    return pd.DataFrame(
        {
            "catch": means[ALL],
            "effort": means.effort,
            "cpue": means[ALL] / means.effort[means.effort >= FEWEST_ROD_DAYS],
        }
    )


def _changes(earlier: pd.DataFrame, recent: pd.DataFrame) -> list[Section]:
    change = 100 * (recent / earlier.replace(0, np.nan) - 1)
    rows: list[Row] = [
        row(f"{name}_change_percent:{river}", value) for (river, name), value in change.stack().dropna().items()
    ]
    counts = [
        row("rivers_compared", change.catch.count()),
        row("rivers_with_catch_down_over_75_percent", (change.catch < STEEP_DECLINE_PERCENT).sum()),
    ]
    return [
        Section("Change in catch, effort and catch per unit effort (CPUE), by river", rows),
        Section("Summary", counts, "list"),
    ]
