"""Handle a log that is sent again with fish moved to another size class or day, so that none is counted twice."""

import pandas as pd

from forecasts.core.evidence import ALL
from forecasts.core.messages import Message
from jobs.reading import Recipe
from jobs.reading.base.doubts import option
from jobs.reading.base.sheet import listed
from jobs.reading.layouts.fish_lists import UNSIZED

# For each kind of table, the columns that hold the source, the day and the figures.
COLUMNS = {"counts": ("site", "end", ["count"]), "removals": ("fishery", "date", ["kept", "released"])}
LEFT_OUT = "left_out_days"


def set_beside_stored(rows: pd.DataFrame, stored: pd.DataFrame, recipe: Recipe) -> tuple[pd.DataFrame, list[Message]]:
    """Return the file's rows, with a zero for each stored figure that they supersede, and any warnings."""
    source, day, figures = COLUMNS[recipe.kind]
    lists_fish, choice = any(layout.lists_fish for layout in recipe.tables), recipe.options.left_out_days
    sent = rows[rows[figures].notna().any(axis=1)]
    stored = stored[stored[source].isin(sent[source].unique()) & (stored[figures].abs().sum(axis=1) > 0)]
    if stored.empty:
        return rows, []
    classes = {*sent["size_class"].unique(), *([UNSIZED] if lists_fish or (sent["size_class"] != ALL).any() else [])}
    stored = stored[stored["size_class"].isin(classes)]
    is_sent, is_on_a_day_sent = (
        _among(stored, rows, [source, "size_class", day]),
        _is_covered(stored, rows, source, day),
    )
    reclassed = ~is_sent & _among(stored, sent, [source, "start", day]) & lists_fish
    in_range = _in_range(stored, sent, source, day, is_on_a_day_sent if lists_fish else None)
    left_out = in_range & ~reclassed & (~is_on_a_day_sent | (~is_sent & (stored["size_class"] == UNSIZED)))
    restated = _among(stored, sent, [source, "size_class", day, *figures]).sum()
    if not (lists_fish or choice or restated >= left_out.sum()):  # a short file of corrections
        left_out &= False
    gone = stored[reclassed | (left_out & (choice == "remove"))]
    zeros = gone[["start", day, source, "size_class"]].assign(**dict.fromkeys(figures, 0.0), line=rows["line"].min())
    rows = pd.concat([rows, zeros]).sort_values(day, kind="stable", ignore_index=True) if len(zeros) else rows
    return rows, [_question(stored[left_out], day, figures)] if left_out.any() and not choice else []


def _among(stored: pd.DataFrame, sent: pd.DataFrame, keys: list[str]) -> pd.Series:
    matches = stored[keys].merge(sent[keys].drop_duplicates(), how="left", indicator=True)
    return pd.Series((matches["_merge"] == "both").to_numpy(), stored.index)


def _is_covered(stored: pd.DataFrame, sent: pd.DataFrame, source: str, day: str) -> pd.Series:
    """Return, for each stored row, whether the file has a row in any size class that shares a day with it."""
    spans = sent[[source, "start"]].assign(until=sent[day]).sort_values("start")
    ends = stored[[source, "start"]].assign(last=stored[day].astype(spans["start"].dtype)).reset_index()
    near = pd.merge_asof(ends.sort_values("last"), spans, left_on="last", right_on="start", by=source).set_index(
        "index"
    )
    return (near["until"] >= near["start_x"]).reindex(stored.index)


def _in_range(stored: pd.DataFrame, sent: pd.DataFrame, source: str, day: str, is_sent: pd.Series | None) -> pd.Series:
    """Return, for each stored row, whether it lies between the file's first and last days of that year.

    A list of fish that has most of a year's stored days is taken to cover the whole year.
    """
    years = [stored[source], stored[day].dt.year]
    ends = (
        sent.groupby([sent[source], sent[day].dt.year])[day]
        .agg(["min", "max"])
        .reindex(pd.MultiIndex.from_arrays(years))
    )
    inside = stored[day].between(ends["min"].to_numpy(), ends["max"].to_numpy())
    return inside if is_sent is None else inside | (is_sent.groupby(years).transform("mean") > 0.5)


def _question(left_out: pd.DataFrame, day: str, figures: list[str]) -> Message:
    days = sorted(set(left_out[day].dt.date))
    return Message(
        "This file leaves out {fish:,.0f} stored fish, on {n:,} {n:day|days}: {days}. The stored figures are still in "
        "use, so any fish that the file moved to another date or size class are now counted twice. If the file is the "
        "whole log, send it again with {remove}. If it holds only some of the days, use {keep}.",
        fish=float(left_out[figures].abs().sum().sum()),
        n=len(days),
        days=listed(days, 6),
        remove=option(LEFT_OUT, "remove"),
        keep=option(LEFT_OUT, "keep"),
    ).coded(LEFT_OUT, "grave")
