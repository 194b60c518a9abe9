"""Set a file's counts against those already stored."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from sqlite_utils import Database

from forecasts.core.arrays import Array, Mask
from forecasts.core.days import numbers_of, seasons_of
from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message
from jobs.settings import Stock
from jobs.store import counts, spans
from jobs.store.counts import Series
from jobs.store.imports import ImportEffect
from jobs.store.spans import COUNT, EFFORT, FIRST, ID, LAST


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

    def sites_once_stored(self) -> pd.DataFrame:
        """All the counts of the file's sites, as they will stand."""
        sites = {site for site, _ in self.changes}
        rows = {series: self._stored(series) for series in self.ids.keys() - self.changes.keys() if series[0] in sites}
        for series, change in self.changes.items():
            rows[series] = np.concatenate([change.stored[~change.merge.displaced], change.new[change.merge.used]])
        return counts.frame(rows, names_as="category")

    def first_correction(self) -> Message | None:
        """The first count that takes the place of just one other."""
        for (site, _), change in self.changes.items():
            new = change.new[change.merge.corrects][:1]
            if len(old := change.stored[spans.touches(change.stored, new)]) == 1:
                return Message(
                    "The count at {site} for {day} is now {new:,.0f}, and was {old:,.0f}.",
                    site=self.stock.sites[site].name,
                    day=counts.day(new[0, LAST]),
                    new=float(new[0, COUNT]),
                    old=float(old[0, COUNT]),
                )
        return None

    def warnings(self, today: date) -> Iterator[str]:
        if first := self._outside_the_season():
            yield Message(
                "Counts dated outside the season: {n:,}, the first on line {line} ({day}). "
                "Check the dates, or widen the season.",
                **first,
            )
        if first := self._first_where(lambda rows: rows[:, LAST] > (today - counts.day(0)).days):
            yield Message(
                "Counts dated in the future: {n:,}, the first on line {line} ({day}). Check the dates.", **first
            )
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

    def _first_where(self, test: Callable[[Array], Mask]) -> dict[str, object] | None:
        counted = [_counted(change.new) for change in self.changes.values()]
        return _first_row(np.concatenate([rows[test(rows)] for rows in counted])) if counted else None

    def _outside_the_season(self) -> dict[str, object] | None:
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


def _keep_effort(stored: Array, new: Array) -> None:
    """A corrected catch that gives no effort keeps the effort stored for that span."""
    if len(stored):
        same = stored[np.searchsorted(stored[:, FIRST], new[:, FIRST]).clip(max=len(stored) - 1)]
        lacks = np.isnan(new[:, EFFORT]) & (same[:, FIRST] == new[:, FIRST]) & (same[:, LAST] == new[:, LAST])
        new[lacks, EFFORT] = same[lacks, EFFORT]
