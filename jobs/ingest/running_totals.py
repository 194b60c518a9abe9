"""Store totals to date as steps (the fish added since the previous report), while keeping each total as it was sent.

A file's first total therefore continues from what is already stored. When a total is corrected or undone, the step to
the next total changes with it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from sqlite_utils import Database

from forecasts.core.calendar import Window
from forecasts.core.evidence import COUNT_COLUMNS, Evidence
from forecasts.core.messages import InputError, Message, either
from jobs.reading.base.log import FirstCumulativeTotal
from jobs.settings import Stock
from jobs.store import counts, tables

ONE_DAY = pd.Timedelta(days=1)
METHOD = "running totals of "  # an import's method, followed by its columns
FIGURES = {"counts": ("count", "effort"), "removals": ("kept", "released")}
# In this module, removals use the column names of counts.
AS_COUNTS = {"fishery": "site", "date": "end"}
KEY = ["site", "size_class", "end"]
SENT_AS_TOTALS = {
    "counts": """SELECT site, size_class, date(last_day * 86400, 'unixepoch') FROM counts
                 JOIN series ON series.id = series_id JOIN imports ON imports.id = import_id
                 WHERE superseded_by IS NULL AND """,
    "removals": """SELECT fishery, size_class, date FROM removals JOIN imports ON imports.id = import_id
                   WHERE undone_at IS NULL AND """,
}


def method_of(first_totals: Sequence[FirstCumulativeTotal]) -> str | None:
    """Return the method that the log of imports records for a file of totals to date, or None for any other file."""
    return METHOD + ", ".join(sorted({total.column for total in first_totals})) if first_totals else None


def continue_totals(
    db: Database, stock: Stock, kind: str, rows: pd.DataFrame, first_totals: Sequence[FirstCumulativeTotal]
) -> tuple[pd.DataFrame, list[str]]:
    """Return a file's rows as steps from the stored totals, with any stored rows whose step changes, and any notes."""
    if not first_totals:
        return rows, []
    stored, names, notes = _stored(db, stock, kind), rows.columns, list[str]()
    window, rows = stock.window or _likely_window(db, stock, rows), rows.rename(columns=AS_COUNTS)
    given, changes = rows, []
    for total in first_totals:
        season = _season(stored, total.site, total.size_class, total.day, window).dropna(subset=total.column)
        if not season.empty:
            steps = _steps(_sent(given, total, first_totals), season, total, notes)
            changes.append(steps.assign(column=total.column, line=total.line))
    for steps in changes:
        rows = _with_steps(rows, steps, stored)
    return rows.set_axis(names, axis="columns"), notes


def _stored(db: Database, stock: Stock, kind: str, after: int = 0) -> pd.DataFrame:
    """Return the rows in use, in order of date.

    Columns such as `count_is_total` mark the figures that imports later than `after` sent as totals to date.
    """
    rows = counts.current(db, stock.id) if kind == "counts" else tables.current(db, stock.id, kind)
    rows = rows.rename(columns=AS_COUNTS).sort_values("end", kind="stable")
    sql = SENT_AS_TOTALS[kind] + "imports.stock = ? AND imports.id > ? AND method LIKE ?"
    for column in FIGURES[kind]:
        sent = db.execute(sql, [stock.id, after, f"{METHOD}%{column}%"])
        keys = [(site, size_class, pd.Timestamp(day)) for site, size_class, day in sent]
        rows[f"{column}_is_total"] = pd.MultiIndex.from_frame(rows[KEY]).isin(keys) if keys else False
    return rows


def _season(rows: pd.DataFrame, site: str, size_class: str, day: date, window: Window) -> pd.DataFrame:
    began, next_began = (pd.Timestamp(window.start(window.season_of(day) + ahead)) for ahead in (0, 1))
    of_series = (rows["site"] == site) & (rows["size_class"] == size_class)
    return rows[of_series & (rows["end"] >= began) & (rows["end"] < next_began)]


def _sent(rows: pd.DataFrame, first: FirstCumulativeTotal, firsts: Sequence[FirstCumulativeTotal]) -> pd.DataFrame:
    """Return the file's rows that continue from one first total, each with its `total` to date."""
    series = (first.site, first.size_class, first.column)
    restarts = [
        other.day
        for other in firsts
        if (other.site, other.size_class, other.column) == series and other.day > first.day
    ]
    in_series = rows[(rows["site"] == first.site) & (rows["size_class"] == first.size_class)].dropna(
        subset=first.column
    )
    in_series = in_series[
        in_series["end"].between(pd.Timestamp(first.day), pd.Timestamp(min(restarts, default="2999")), "left")
    ]
    return in_series.assign(total=in_series[first.column].cumsum())


def _steps(sent: pd.DataFrame, season: pd.DataFrame, first: FirstCumulativeTotal, notes: list[str]) -> pd.DataFrame:
    """Return the start and `step` of the file's totals, of stored totals between them, and of the next stored total."""
    column = first.column
    season = season.assign(total=season[column].cumsum())
    earlier = season[season["end"] < sent["start"].iloc[0]]
    before = float(earlier[column].sum())
    totals = pd.concat([sent, _between(sent, season[season[f"{column}_is_total"]])]).sort_values("end")
    steps = totals.assign(step=np.diff(totals["total"], prepend=before).round(9))
    steps["start"] = np.maximum(steps["start"], (steps["end"].shift() + ONE_DAY).fillna(steps["start"]))
    if not earlier.empty:
        steps.iloc[0, steps.columns.get_loc("start")] = earlier["end"].max() + ONE_DAY
        notes.append(
            Message(
                "{place}: the total to date continues from the {before:,.0f} already stored, so it adds {step:,.0f}.",
                place=_place(first.line, first.day),
                before=before,
                step=float(steps["step"].iloc[0]),
            ).coded("total_continues_from_stored")
        )
    if steps["step"].iloc[0] < 0 and column != "count":
        raise InputError(
            Message(
                "{place}: the total to date is below the {before:,.0f} already stored for this season. Correct it, or "
                "send all the totals since the start of the season.",
                place=_place(first.line, first.day),
                before=before,
            )
        )
    return pd.concat([steps, _next_total(sent.iloc[-1], season, column, notes)])[[*KEY, "start", "step"]]


def _place(line: int, day: date) -> Message:
    return either(terminal=Message("Line {line}", line=int(line)), page=Message("For {day}", day=day))


def _between(sent: pd.DataFrame, stored: pd.DataFrame) -> pd.DataFrame:
    """Return the stored totals for days that the file leaves out, except any that the file's totals contradict."""
    stored = stored[stored["end"].between(sent["end"].min(), sent["end"].max()) & ~stored["end"].isin(sent["end"])]
    after, totals = sent["end"].searchsorted(stored["end"]), sent["total"].to_numpy()
    return stored[(stored["total"] >= totals[after - 1]) & (stored["total"] <= totals[after])]


def _next_total(last: pd.Series, season: pd.DataFrame, column: str, notes: list[str]) -> pd.DataFrame:
    """Return the next stored total, with the step that keeps that total as it was sent."""
    later = season[season["end"] > last["end"]]
    change = round(last["total"] - season[column].sum() + later[column].sum(), 9)
    following = later[later[f"{column}_is_total"]][:1]
    inside_a_count = (later["start"] <= last["end"]) & ~later[f"{column}_is_total"]
    if later.empty or inside_a_count.any() or not (change or (following["start"] <= last["end"]).any()):
        return later[:0].assign(step=0.0)
    if following.empty:
        notes.append(
            Message(
                "{place}: the later figures are stored as separate counts, so the season's total changes by "
                "{change:+,.0f}. If the later figures were totals to date, send them again.",
                place=_place(last["line"], last["end"].date()),
                change=float(change),
            ).coded("later_figures_not_totals")
        )
        return following.assign(step=0.0)
    step = round(float(following[column].iloc[0] - change), 9)
    about = {
        "place": _place(last["line"], last["end"].date()),
        "day": following["end"].iloc[0].date(),
        "total": float(following["total"].iloc[0]),
    }
    if step < 0 and column != "count":
        raise InputError(
            Message(
                "{place}: the total to date is above the later total of {total:,.0f} for {day}. Correct it, or send "
                "both totals together.",
                **about,
            )
        )
    notes.append(
        Message(
            "{place}: the later total of {total:,.0f} for {day} is unchanged, so it now adds {step:,.0f} to the total "
            "before it.",
            **about,
            step=step,
        ).coded("later_total_kept")
    )
    return following.assign(step=step, start=max(following["start"].iloc[0], last["end"] + ONE_DAY))


def _with_steps(rows: pd.DataFrame, steps: pd.DataFrame, stored: pd.DataFrame) -> pd.DataFrame:
    """Return `rows` with these steps in one column. A day that `rows` lacks is taken from the stored rows."""
    column, steps = steps["column"].iloc[0], steps.set_index(KEY)
    names, rows = rows.columns, rows.set_index(KEY)
    lacking = stored.set_index(KEY).loc[steps.index.difference(rows.index)].assign(line=steps["line"].iloc[0])
    rows = pd.concat([rows, lacking.reindex(columns=rows.columns)])
    rows.loc[steps.index, column] = steps["step"]
    if column != "effort":
        rows.loc[steps.index, "start"] = steps["start"]
    return rows.reset_index()[names].sort_values("end", kind="stable", ignore_index=True)


@dataclass(frozen=True)
class LaterTotals:
    """The totals to date that were sent after an import, recorded before that import is undone."""

    db: Database
    stock: Stock
    kind: str
    before: pd.DataFrame

    @classmethod
    def of(cls, db: Database, stock: Stock, kind: str, import_id: int) -> "LaterTotals | None":
        sql = "SELECT 1 FROM imports WHERE stock = ? AND kind = ? AND id > ? AND undone_at IS NULL AND method LIKE ?"
        if not db.execute(sql, [stock.id, kind, import_id, METHOD + "%"]).fetchone():
            return None
        return cls(db, stock, kind, _stored(db, stock, kind, after=import_id))

    def restated(self) -> Iterator[tuple[pd.DataFrame, str]]:
        """After the undo, yield the rows that bring the later totals back to what was sent, with the method to log."""
        for column in FIGURES[self.kind]:
            sent = self.before[self.before[f"{column}_is_total"]]
            if sent.empty:
                continue
            window, now = (
                self.stock.window or _likely_window(self.db, self.stock, sent),
                _stored(self.db, self.stock, self.kind),
            )
            rows = _to_date(now, column, window).merge(
                _to_date(self.before, column, window).loc[sent.dropna(subset=column).index, [*KEY, "total"]],
                on=KEY,
                suffixes=("", "_sent"),
            )
            short = (rows["total_sent"] - rows["total"]).round(9)
            change = short - short.groupby([rows["site"], rows["size_class"], rows["season"]]).shift(fill_value=0)
            rows = rows.assign(**{column: rows[column] + change}, line=1)[change != 0]
            if self.kind == "counts" and column == "count":  # the step now covers the undone days too
                rows["start"] = rows["after"].fillna(rows["start"])
            if len(rows):
                names = {new: old for old, new in AS_COUNTS.items()} if self.kind == "removals" else {}
                yield rows[["start", *KEY, *FIGURES[self.kind], "line"]].rename(columns=names), METHOD + column


def _to_date(rows: pd.DataFrame, column: str, window: Window) -> pd.DataFrame:
    """Return the rows with their season, their total to date, and the day `after` the previous report."""
    rows = rows.dropna(subset=column)
    rows = rows.assign(season=[window.season_of(day.date()) for day in rows["end"]])
    seasons = rows.groupby(["site", "size_class", "season"])
    return rows.assign(total=seasons[column].cumsum(), after=seasons["end"].shift() + ONE_DAY)


def _likely_window(db: Database, stock: Stock, new: pd.DataFrame) -> Window:
    known = counts.current(db, stock.id)[list(COUNT_COLUMNS)]
    return Evidence(pd.concat([known, new[known.columns]]) if "count" in new else known).inferred_window()
