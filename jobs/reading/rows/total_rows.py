"""Leave out rows that are the total of other rows: over size classes, hours, banks, sites or fisheries."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import listed, shown
from jobs.reading.base.vocabulary import is_clock
from jobs.reading.columns.combining import is_net
from jobs.reading.columns.series import LongTable
from jobs.reading.columns.totals import SURE, always_the_sum, is_summary, may_be_chance, sum_over_days, totals_among
from jobs.reading.dates.undated import is_summary_label
from jobs.reading.rows.unread import first_rows, refined, unread_columns

MOST_NAMES, MOST_CELLS = 300, 30_000  # judgements, for speed: the names that are compared, and names times days
PART_ROLES = ("time", "part", "angler", "other", "species", "fate", "site", "place", "fishery", "note")


def without_totals(long: LongTable, kind: str, options: ReadOptions, log: ReadLog) -> LongTable:
    if long["subtotal"].any():
        log.warn(
            Message(
                "Rows that a remark calls a total were not read as counts. If they are counts, remove the remark."
            ).coded("marked_totals", "minor")
        )
        log.skip_lines(Message("totals and other summary rows"), long["line"][long["subtotal"]])
        long = long.keep(~long["subtotal"])
    long = _without_class_totals(long, options, log)
    long = _without_site_totals(without_part_totals(long, options, log), kind, options, log)
    return _without_sums_over_days(long, options, log)


def _codes(long: LongTable, label: str) -> np.ndarray:
    return long.frame[label].cat.codes.to_numpy()


def _without_class_totals(long: LongTable, options: ReadOptions, log: ReadLog) -> LongTable:
    names = list(long.frame["size_class"].cat.categories)
    if not long["sum"].any() and (len(set(names) - {ALL}) < 3 or long.fish_list):
        return long
    days = refined(long["end"], _codes(long, "site"), _codes(long, "quantity"))
    classed = ~long["sum"] & (long.frame["size_class"] != ALL).to_numpy()
    totals = long["sum"] | _total_rows(long, days, _codes(long, "size_class"), names, classed, options, log)
    return _skipped(long, totals & ~_alone(long, days, totals), log)


def without_part_totals(long: LongTable, options: ReadOptions, log: ReadLog) -> LongTable:
    """Leave out the totals among the rows of one day, site and size class."""
    if long.fish_list or not long.repeats().any():
        return long
    days, totals = np.cumsum(~long.repeats()), np.zeros(len(long), bool)
    columns = unread_columns(long)
    if not any(unread.differs(days).any() for unread in columns):  # then only their order tells the rows apart
        places = np.arange(len(long)) - first_rows(days)
        names = [f"#{place + 1}" for place in range(places.max() + 1)]
        totals = _total_rows(long, days, places, names, ~totals, options, log)
    for unread in columns:
        remarks = unread.role == "note" or (unread.role == "other" and unread.column.is_numeric)
        if unread.role == "direction":
            totals |= unread.cells.map(is_net)
        elif unread.role in PART_ROLES and not remarks and unread.differs(days).any():
            names, timed = list(unread.cells.texts), unread.role == "time"
            if not timed or not all(is_clock(name) or name[:1].isdigit() for name in names):  # no hour is a total
                totals |= _total_rows(long, days, unread.cells.codes, names, ~totals, options, log)
    return _skipped(long, totals & ~_alone(long, days, totals), log)


def _without_site_totals(long: LongTable, kind: str, options: ReadOptions, log: ReadLog) -> LongTable:
    names, sites = list(long.frame["site"].cat.categories), _codes(long, "site")
    if len(names) < 2 or long.fish_list:
        return long
    days = refined(long["end"], _codes(long, "quantity"))
    totals = _total_rows(long, days, sites, names, np.ones(len(long), bool), options, log)
    if not totals.any():
        return long
    alone = _alone(long, days, totals) & ~np.array([is_summary(name) for name in names])[sites]
    if kind == "counts" and (long["value"][alone] > 0).any():
        at = int((alone & (long["value"] > 0)).argmax())
        raise InputError(
            Message(
                "{place}: this day has only the total, '{name}', while other days have a figure for each site, so the "
                "total would be mistaken for another site. For every day, give either each site's figure or only the "
                "total.",
                place=long.place(at),
                name=shown(names[sites[at]]),
            ).coded("only_the_total")
        )
    return _skipped(long, totals & ~(alone & (kind != "counts")), log)


def _without_sums_over_days(long: LongTable, options: ReadOptions, log: ReadLog) -> LongTable:
    """Leave out any "site" that is really the other sites' running total, or their total for a week."""
    names, sites = list(long.frame["site"].cat.categories), _codes(long, "site")
    if len(names) < 2 or long.fish_list or long["cumulative"].any() or "none" in options.sum_of_others:
        return long
    days = pd.factorize(_codes(long, "quantity") * np.int64(10**7) + long["end"], sort=True)[0]
    size = (days.max(initial=0) + 1) * len(names)
    if size > MOST_CELLS:
        return long
    figures = np.bincount(days * len(names) + sites, np.nan_to_num(long["value"]), size).reshape(-1, len(names))
    totals: list[int] = []
    for at in np.argsort(figures.sum(axis=0), kind="stable").tolist():
        others = [other for other in np.unique(sites).tolist() if other not in (at, *totals)]
        others = [other for other in others if not is_summary_label(names[other])]
        odds = sum_over_days(figures[:, at], figures[:, others].sum(axis=1))
        name, parts = shown(names[at]), listed(names[other] for other in others[:13])
        if odds >= SURE or (odds and is_summary_label(name)):
            totals.append(at)
            log.warn(always_the_sum(name, parts))
        elif odds >= SURE / 2:
            log.warn(may_be_chance(name, parts))
    return _skipped(long, np.isin(sites, totals), log)


def _total_rows(
    long: LongTable,
    days: np.ndarray,
    codes: np.ndarray,
    names: Sequence[str],
    among: np.ndarray,
    options: ReadOptions,
    log: ReadLog,
) -> np.ndarray:
    """Return which rows have the name of a total.

    A name with no row on a day is taken to have no fish that day. Days with only one name are not compared.
    """
    used = np.flatnonzero(np.bincount(codes[among], minlength=len(names)))
    if not 2 <= len(used) <= MOST_NAMES:
        return np.zeros(len(long), bool)
    every = 1 + (days.max() + 1) * len(used) // MOST_CELLS
    rows = np.flatnonzero(among & (days % every == 0))
    cells, shape = days[rows] // every * len(used) + np.searchsorted(used, codes[rows]), (-1, len(used))
    size = (days.max() // every + 1) * len(used)
    figures = np.bincount(cells, long["value"][rows], size).reshape(shape)
    shared = np.count_nonzero(np.bincount(cells, minlength=size).reshape(shape), axis=1) > 1
    totals = totals_among(figures[shared], [names[at] for at in used.tolist()], long.tables[0].sheet.name, options, log)
    return among & np.isin(codes, used[totals])


def _alone(long: LongTable, days: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """Return which totals are the only figure for their day. A total of 0 beside blanks is only a formula's result."""
    listed, counted = (pd.Series(days).isin(days[~totals & rows]) for rows in (True, ~np.isnan(long["value"])))
    return totals & (~listed | (~counted & (np.abs(long["value"]) > 0))).to_numpy()


def _skipped(long: LongTable, rows: np.ndarray, log: ReadLog) -> LongTable:
    log.skip_lines(Message("totals over sites or size classes"), long["line"][rows])
    return long.keep(~rows) if rows.any() else long
