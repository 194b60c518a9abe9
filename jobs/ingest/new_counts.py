"""Compare a file's counts with the counts already stored."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from sqlite_utils import Database

from forecasts.core.arrays import Array, Mask
from forecasts.core.days import numbers_of, seasons_of
from forecasts.core.evidence import ALL, COMPLETE, NOT_COUNTED, PARTIAL, has_status
from forecasts.core.messages import InputError, Message, Remedy, either
from jobs.ingest.corrections import Correction, Figure
from jobs.ingest.names import place_in
from jobs.reading.rows.crew_columns import CREW_NOTE, GAP_REASON
from jobs.settings import Stock
from jobs.store import counts, spans
from jobs.store.counts import Series
from jobs.store.imports import ImportEffect
from jobs.store.spans import COUNT, EFFORT, FIRST, ID, IN_FULL, IN_PART, LAST, NOT_AT_ALL, STATUS, UNMARKED


@dataclass(frozen=True)
class Change:
    stored: Array
    new: Array  # its ID column holds the line in the file
    merge: spans.Merge


class NewCounts:
    def __init__(self, db: Database, stock: Stock, rows: pd.DataFrame, source: str) -> None:
        self.db, self.stock, self.source = db, stock, source
        self.ids = counts.series_ids(db, stock.id)
        days = [rows[name].to_numpy().astype("datetime64[D]").astype("int64") for name in ("start", "end")]
        table = np.column_stack([rows["line"], *days, rows["count"], rows["effort"], _statuses(rows)]).astype(float)
        self._noted_lines = rows["line"][rows[CREW_NOTE].notna()].to_numpy() if CREW_NOTE in rows else np.zeros(0)
        self.changes: dict[Series, Change] = {}
        for series, at in rows.groupby(["site", "size_class"], sort=False).indices.items():
            stored, new = self._stored(series), spans.by_day(spans.split_blanks(table[at]))
            _keep_stored_figures(stored, new)
            new[(new[:, STATUS] == IN_FULL) & ~spans.touches(new, stored[spans.is_incomplete(stored)]), STATUS] = (
                UNMARKED
            )
            self.changes[series] = Change(stored, new, spans.merge(stored, new))
        self._refuse_straddles()
        self._refuse_sums_beside_classes()

    def _stored(self, series: Series) -> Array:
        return counts.current_spans(self.db, self.ids.get(series))

    def effect(self) -> ImportEffect:
        used = sum(int(change.merge.used.sum()) for change in self.changes.values())
        corrected = sum(int(change.merge.corrects.sum()) for change in self.changes.values())
        return ImportEffect(
            used - corrected, corrected, sum(len(change.new) for change in self.changes.values()) - used
        )

    def store(self, import_id: int) -> None:
        for series, change in self.changes.items():
            counts.supersede(self.db, change.stored[change.merge.displaced, ID], import_id)
            counts.append(self.db, import_id, self.stock.id, series, change.new, change.merge.used)

    def sites_once_stored(self) -> pd.DataFrame:
        """Return all the counts of the file's sites, as they will be once the file is stored."""
        sites = {site for site, _ in self.changes}
        rows = {series: self._stored(series) for series in self.ids.keys() - self.changes.keys() if series[0] in sites}
        for series, change in self.changes.items():
            rows[series] = np.concatenate([change.stored[~change.merge.displaced], change.new[change.merge.used]])
        return counts.frame(rows, names_as="category")

    def corrections(self) -> Iterator[Correction]:
        """Yield each correction. A total is compared with the days that it replaces, and days with their old total."""
        for (site, size_class), change in self.changes.items():
            used, done = change.new[change.merge.used], -np.inf
            for row in change.new[change.merge.corrects]:
                if row[FIRST] <= done:
                    continue
                old = change.stored[spans.touches(change.stored, row[None])]
                new = used[spans.touches(used, old)]
                done = new[-1, LAST]
                about = site, size_class, counts.day(new[0, FIRST]), counts.day(done)
                if _figure(old) != _figure(new) or len(old) != len(new):
                    yield Correction(*about, "count", _figure(old), _figure(new))
                old_effort, new_effort = old[:, EFFORT].sum(), new[:, EFFORT].sum()
                if abs(old_effort - new_effort) > 0:  # false if either effort is unknown
                    yield Correction(*about, "effort", Figure(float(old_effort)), Figure(float(new_effort)))

    def warnings(self, today: date, of_corrections: bool) -> Iterator[str]:
        if first := self._outside_the_season():
            yield Message(
                "{n:,} {n:count is|counts are} dated outside the season ({n:|the first }{where}). Check the dates, or "
                "lengthen the season.",
                **first,
            ).coded("counts_dated_outside_season", "ordinary", Remedy("page", "season"))
        if first := self._first_where(lambda rows: rows[:, LAST] > (today - counts.day(0)).days):
            yield Message(
                "{n:,} {n:count is|counts are} dated in the future ({n:|the first }{where}). Check the dates.", **first
            ).coded("counts_dated_in_future", "ordinary", Remedy("page", "data"))
        if of_corrections and (first := self._first("corrects")):
            yield Message(
                "This import replaces {n:,} stored {n:count|counts} ({n:|the first }{where}). The old {n:value "
                "stays|values stay} in the history.",
                **first,
            ).coded("counts_replaced", "ordinary", Remedy("page", "data"))
        blanks = self._rows("blank_over_count")
        if first := _first_row(blanks[~np.isin(blanks[:, ID], self._noted_lines)]):
            yield Message(
                "{n:,} {n:blank is for a day that already has|blanks are for days that already have} a count ({n:|the "
                "first }{where}). A blank does not replace a stored count. To remove a count, undo its import, or mark "
                "its day as not counted.",
                **first,
            ).coded("blank_over_stored_count", "ordinary", Remedy("page", "counts"))
        if first := self._first("repeats_a_gap"):
            yield Message(
                "{n:,} {n:count is for a day|counts are for days} that the crew marked as incomplete ({n:|the first "
                "}{where}). No fish are added, so {n:the day stays|those days stay} marked as incomplete.",
                **first,
            ).coded("day_still_incomplete")
        if first := self._first("inside_total"):
            yield Message(
                "{n:,} {n:count covers|counts cover} only part of a stored total ({n:|the first }{where}). The stored "
                "total is still in use. To replace it, send all of its days together.",
                **first,
            ).coded("count_inside_stored_total")

    def _first(self, mask: str) -> dict[str, Any] | None:
        return _first_row(self._rows(mask))

    def _rows(self, mask: str) -> Array:
        picked = [change.new[getattr(change.merge, mask)] for change in self.changes.values()]
        return np.concatenate([np.zeros((0, spans.WIDTH)), *picked])

    def _first_where(self, test: Callable[[Array], Mask]) -> dict[str, Any] | None:
        counted = [_counted(change.new) for change in self.changes.values()]
        return _first_row(np.concatenate([rows[test(rows)] for rows in counted])) if counted else None

    def _outside_the_season(self) -> dict[str, Any] | None:
        if (window := self.stock.window) is None:
            return None

        def is_outside(rows: Array) -> Mask:
            first, last = (numbers_of(rows[:, side].astype("int64").astype("datetime64[D]")) for side in (FIRST, LAST))
            return ~seasons_of(first, last, window)[1]

        return self._first_where(is_outside)

    def _refuse_straddles(self) -> None:
        if first := self._first("straddles"):
            raise InputError(
                Message(
                    "{place}: the period ending {day} partly overlaps a stored total, so some fish would be counted "
                    "twice. Use the same periods as before, or undo the earlier import.",
                    place=place_in(self.source, first["line"]),
                    **first,
                )
            )

    def _refuse_sums_beside_classes(self) -> None:
        for (site, size_class), change in self.changes.items():
            for other in self.ids.keys() | self.changes.keys():
                if other[0] != site or (other[1] == ALL) == (size_class == ALL):
                    continue
                rivals = [self._stored(other), *([self.changes[other].new] if other in self.changes else [])]
                new = _counted(change.new)
                if first := _first_row(np.concatenate([new[spans.touches(new, _counted(rival))] for rival in rivals])):
                    raise InputError(
                        Message(
                            "{place}: {day} would have both a count of all fish and counts by size class, so its fish "
                            "would be counted twice. Send only one kind of count, or undo the earlier import.",
                            place=place_in(self.source, first["line"]),
                            **first,
                        )
                    )


def _counted(rows: Array) -> Array:
    return rows[~np.isnan(spans.fish(rows))]


def _first_row(rows: Array) -> dict[str, Any] | None:
    if not len(rows):
        return None
    row = rows[rows[:, ID].argmin()]
    line, day = int(row[ID]), counts.day(row[LAST])
    where = either(terminal=Message("on line {line}, {day}", line=line, day=day), page=Message("for {day}", day=day))
    return {"n": len(rows), "line": line, "day": day, "where": where}


def _statuses(rows: pd.DataFrame) -> Array:
    """Return each row's status. A blank is marked as not counted, and can replace a count, only if it has a reason."""
    counted, status = rows["count"].notna().to_numpy(), np.full(len(rows), float(UNMARKED))
    status[counted & has_status(rows, COMPLETE)] = IN_FULL
    status[counted & has_status(rows, PARTIAL)] = IN_PART
    if GAP_REASON in rows:
        status[has_status(rows, NOT_COUNTED) & rows[GAP_REASON].notna()] = NOT_AT_ALL
    return status


def _figure(rows: Array) -> Figure:
    """Return the sum of these rows' counts as one figure."""
    counted = _counted(rows)
    return (
        Figure(float(counted[:, COUNT].sum()), bool(spans.is_incomplete(rows).any())) if len(counted) else Figure(None)
    )


def _keep_stored_figures(stored: Array, new: Array) -> None:
    """Copy into `new` the stored figures that it does not replace.

    A corrected catch with no effort keeps the stored effort. A period marked as not counted keeps its stored count,
    which is then left out.
    """
    if len(stored):
        same = stored[np.searchsorted(stored[:, FIRST], new[:, FIRST]).clip(max=len(stored) - 1)]
        same_span = (same[:, FIRST] == new[:, FIRST]) & (same[:, LAST] == new[:, LAST])
        for column, lacks in ((EFFORT, np.isnan(new[:, EFFORT])), (COUNT, new[:, STATUS] == NOT_AT_ALL)):
            new[same_span & lacks, column] = same[same_span & lacks, column]
