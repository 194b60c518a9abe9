"""Set a file's counts against those already stored."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from sqlite_utils import Database

from forecasts.core.arrays import Array
from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message
from jobs.reading import flag_counts
from jobs.settings import Stock
from jobs.store import counts, spans
from jobs.store.counts import Series
from jobs.store.imports import ImportEffect
from jobs.store.spans import COUNT, EFFORT, FIRST, ID, LAST

# A judgement: with fewer days counted than this, the highest so far says too little to judge a new count by.
RECORD_DAYS = 120


@dataclass(frozen=True)
class Change:
    stored: Array
    new: Array  # its ID column holds the line in the file
    merge: spans.Merge


class NewCounts:
    def __init__(self, db: Database, stock: Stock, rows: pd.DataFrame, source: str) -> None:
        self.db, self.stock, self.rows, self.source = db, stock, rows, source
        self.ids = counts.series_ids(db, stock.id)
        days = [rows[name].to_numpy().astype("datetime64[D]").astype("int64") for name in ("start", "end")]
        table = np.column_stack([rows["line"], *days, rows["count"], rows["effort"]]).astype(float)
        self.changes: dict[Series, Change] = {}
        for series, at in rows.groupby(["site", "size_class"], sort=False).indices.items():
            stored, new = self._stored(series), spans.by_day(spans.split_blanks(table[at]))
            _keep_effort(stored, new)
            self.changes[series] = Change(stored, new, spans.merge(stored, new))
        self._refuse_straddles()
        self._refuse_sums_beside_classes()

    def _stored(self, series: Series) -> Array:
        return counts.current_spans(self.db, self.ids.get(series))

    def effect(self) -> ImportEffect:
        used = sum(int(c.merge.used.sum()) for c in self.changes.values())
        corrected = sum(int(c.merge.corrects.sum()) for c in self.changes.values())
        return ImportEffect(used - corrected, corrected, sum(len(c.new) for c in self.changes.values()) - used)

    def store(self, import_id: int) -> None:
        for series, change in self.changes.items():
            counts.supersede(self.db, change.stored[change.merge.displaced, ID], import_id)
            counts.append(self.db, import_id, self.stock.id, series, change.new, change.merge.used)

    def warnings(self, today: date) -> Iterator[str]:
        record = {series: highest for series, c in self.changes.items() if (highest := _highest(c.stored))}
        latest = {
            series: counts.day(counted[-1, LAST])
            for series, change in self.changes.items()
            if self.stock.sites[series[0]].site.absent_days == "missing" and len(counted := _counted(change.stored))
        }
        yield from flag_counts(self.rows, today=today, window=self.stock.window, record=record, latest=latest)
        if first := self._first("corrects"):
            yield Message(
                "Stored counts replaced: {n:,}, the first by line {line} ({day}). The old values stay in the history.",
                **first,
            )
        if first := self._first("blank_over_count"):
            yield Message(
                "Blanks on days that already have a count: {n:,}, the first on line {line} ({day}). The counts "
                "stand; to remove them, undo their import.",
                **first,
            )
        if first := self._first("inside_total"):
            yield Message(
                "Counts for only part of a stored total: {n:,}, the first on line {line} ({day}). The total stands; "
                "to replace it, send all of its days together.",
                **first,
            )

    def _first(self, mask: str) -> dict[str, object] | None:
        picked = [change.new[getattr(change.merge, mask)] for change in self.changes.values()]
        return _first_row(np.concatenate(picked)) if picked else None

    def _refuse_straddles(self) -> None:
        if first := self._first("straddles"):
            raise InputError(
                Message(
                    "{file}, line {line}: the span ending {day} partly overlaps a stored total, so some fish would be "
                    "counted twice. Use the same spans as before, or undo the earlier import.",
                    file=self.source,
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
                if first := _first_row(np.concatenate([new[spans.touches(new, _counted(r))] for r in rivals])):
                    raise InputError(
                        Message(
                            "{file}, line {line}: {day} would have both a count of all fish and counts by size class, "
                            "so its fish would be counted twice. Send one kind, or undo the earlier import.",
                            file=self.source,
                            **first,
                        )
                    )


def _counted(rows: Array) -> Array:
    return rows[~np.isnan(rows[:, COUNT])]


def _first_row(rows: Array) -> dict[str, object] | None:
    if not len(rows):
        return None
    row = rows[rows[:, ID].argmin()]
    return {"n": len(rows), "line": int(row[ID]), "day": counts.day(row[LAST])}


def _highest(stored: Array) -> float | None:
    rows = _counted(stored)
    days = rows[:, LAST] - rows[:, FIRST] + 1
    return float((rows[:, COUNT] / days).max()) if days.sum() >= RECORD_DAYS else None


def _keep_effort(stored: Array, new: Array) -> None:
    """A corrected catch that gives no effort keeps the effort stored for that span."""
    if len(stored):
        same = stored[np.searchsorted(stored[:, FIRST], new[:, FIRST]).clip(max=len(stored) - 1)]
        lacks = np.isnan(new[:, EFFORT]) & (same[:, FIRST] == new[:, FIRST]) & (same[:, LAST] == new[:, LAST])
        new[lacks, EFFORT] = same[lacks, EFFORT]
