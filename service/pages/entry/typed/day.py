"""One day's form: a box for each size class, how the day was counted, and a note."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd
from sqlite_utils import Database

from forecasts.core.evidence import COMPLETE, NOT_COUNTED, PARTIAL, has_status
from forecasts.core.messages import InputError, Message
from jobs.ingest.corrections import Figure
from jobs.settings import SiteSettings
from jobs.stocks.state import StockState
from jobs.store import counts, notes
from jobs.store.notes import CrewNote
from service.pages.display import crew
from service.pages.display.typed_numbers import decimal_number, whole_number
from service.pages.entry.typed.form import (
    LONGEST_NOTE,
    TypedCount,
    TypedForm,
    as_counts,
    count_row,
    one_line,
    typed_count,
    with_one_status,
)
from service.pages.entry.typed.stored import StoredCount, classes_counted, stored_counts

RECENT_DAYS = 7
# The reasons for an incomplete count that are not offered at each kind of site.
NOT_FOR = {"camp": ("fence out", "equipment failure"), "fence": ("closed",), "trap": ("fence out",)}


class TypedDay(TypedForm):
    """One day's counts at one site.

    A blank box keeps the stored count. `status`, `reason` and `note` are as submitted, or otherwise as stored.
    """

    def __init__(
        self, db: Database, state: StockState, site: SiteSettings, day: date, typed: Mapping[str, str]
    ) -> None:
        super().__init__(state, typed)
        self.site, self.day, self.today = site, day, state.today
        self.classes = classes_counted(state, site)
        self._usual_classes = {name for place, name in state.stored.series if place == site.id} or set(self.classes)
        self._counts = stored_counts(state, site, day - timedelta(RECENT_DAYS), day)
        self.stored = {count.size_class: count for count in self.counts_on(day) if count.start == count.end}
        self.stored_effort = next((count.effort for count in self.stored.values() if count.effort is not None), None)
        self.total = next((count for count in self.counts_on(day) if count.start < count.end), None)
        self.replaced = _replaced(db, state, site, day) if self.stored else {}
        self._stored_note = notes.from_imports(db, state.import_ids).get((site.id, day, day), CrewNote())

        was = _status_of([count.figure for count in self.stored.values()])
        stored_reason = (self._stored_note.gap_reason or "") if was != COMPLETE else ""
        offered = [name for name in crew.REASONS if name not in NOT_FOR[site.kind]]
        self.reasons = list(dict.fromkeys(filter(None, [*offered[:-1], stored_reason, crew.OTHER])))
        self.status = typed.get("status", was)
        self.reason = typed.get("reason", stored_reason)
        self.note = typed.get("note", self._stored_note.crew_note or "")
        self._stored_status = was

    @property
    def title(self) -> Message:
        return Message("{first}, {second}", first=self.site.name, second=self.day)

    def counts_on(self, day: date) -> list[StoredCount]:
        return [count for count in self._counts if count.start <= day <= count.end]

    def held_now(self) -> list[object]:
        figures = [
            (count.start, count.end, count.size_class, count.figure, count.effort) for count in self.counts_on(self.day)
        ]
        return [*figures, *filter(None, (self._stored_note.gap_reason, self._stored_note.crew_note))]

    def days_before(self) -> list[date]:
        return [self.day - timedelta(back) for back in range(1, RECENT_DAYS + 1)]

    def rows(self) -> pd.DataFrame:
        boxes = with_one_status({name: self._net_count(name) for name in self.classes})
        worded = next((count for count in boxes.values() if count and count.reason), None)
        self.always_checked = worded is not None  # to show how the words were understood
        status, reason = (worded.status, worded.reason) if worded else self._chosen()
        if worded and any(count and count.fish is not None for count in boxes.values()):
            status = PARTIAL
        effort, note = self.read("effort", decimal_number), self._new_note()
        by_class = {name: self._count(name, box, status, reason, effort) for name, box in boxes.items()}
        self.check_boxes()
        rows = [
            count_row(self.site.id, (self.day, self.day), name, count, effort if count else None, note)
            for name, count in by_class.items()
            if count or (note is not None and name in self.stored)
        ]
        if not rows:
            raise InputError(Message("Nothing was changed. To correct a count, type the right one in its box."))
        return as_counts(rows)

    def _net_count(self, size_class: str) -> TypedCount | None:
        """Return the fish that went up minus those that went down.

        A phone's number pad has no minus sign, so the fish that went down have their own box.
        """
        up, down = self.read(f"fish_{size_class}", typed_count), self.read(f"down_{size_class}", whole_number)
        if not down:
            return up
        if up is None or up.fish is None:
            self.problems.setdefault(
                f"fish_{size_class}", Message("Also type the number of fish that went up, even if it is 0.")
            )
            return up
        return replace(up, fish=up.fish - abs(down))

    def _chosen(self) -> tuple[str, str | None]:
        if self.status not in (PARTIAL, NOT_COUNTED):
            return COMPLETE, None
        if self.reason not in self.reasons:
            self.problems["reason"] = Message("Choose a reason.")
        elif self.reason == crew.OTHER and not self.note.strip():
            self.problems["note"] = Message("Describe what happened in this note.")
        return self.status, self.reason

    def _new_note(self) -> str | None:
        if len(note := one_line(self.note)) > LONGEST_NOTE:
            self.problems["note"] = Message("Keep the note within {most:,} characters.", most=LONGEST_NOTE)
        return None if note == (self._stored_note.crew_note or "") else note

    def _count(
        self, size_class: str, box: TypedCount | None, status: str, reason: str | None, effort: float | None
    ) -> TypedCount | None:
        """Return one size class's new count, or None if its stored count should not change."""
        name, stored = f"fish_{size_class}", self.stored.get(size_class)
        is_expected = stored is not None or size_class in self._usual_classes
        if status == NOT_COUNTED or (box and box.fish is None):
            if box and box.fish:
                self.problems[name] = Message("If you saw these fish, choose “Partly counted”. If not, clear the box.")
            return TypedCount(None, NOT_COUNTED, reason) if is_expected else None
        if box:
            return TypedCount(box.fish, status, reason)
        if stored and stored.figure.value is not None:
            is_changed = status != COMPLETE or self._stored_status != COMPLETE or effort is not None
            return TypedCount(stored.figure.value, status, reason) if is_changed else None
        if is_expected and not (stored and status == self._stored_status):
            self.problems.setdefault(name, Message("Type the number of fish, or 0 if you saw none."))
        return None


def _status_of(figures: list[Figure]) -> str:
    if figures and all(count.value is None for count in figures):
        return NOT_COUNTED
    return PARTIAL if any(count.is_partial or count.value is None for count in figures) else COMPLETE


def _replaced(db: Database, state: StockState, site: SiteSettings, day: date) -> dict[str, Figure]:
    """Return the count that each stored count replaced, by size class."""
    rows = counts.history(db, state.stock.id, site.id, day).query("status == 'superseded' and start == end")
    rows = rows.assign(partial=has_status(rows, PARTIAL))[rows["count"].notna() | has_status(rows, NOT_COUNTED)]
    return {
        row["size_class"]: Figure(None if pd.isna(row["count"]) else row["count"], row["partial"])
        for row in rows.to_dict("records")
    }
