"""A week's form: seven days and their total, by size class."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import NamedTuple

import pandas as pd

from forecasts.core.messages import InputError, Message
from jobs.ingest.corrections import Figure
from jobs.settings import SiteSettings
from jobs.stocks.state import StockState
from service.pages.display.typed_numbers import decimal_number
from service.pages.entry.typed.form import TypedForm, as_counts, count_row, typed_count, with_one_status
from service.pages.entry.typed.stored import classes_counted, stored_counts


class FormPeriod(NamedTuple):
    start: date
    end: date

    def box(self, size_class: str | None) -> str:
        """Return the name of a size class's box, or of the effort box if `size_class` is None."""
        return f"{self.start}_{self.end}_{'effort' if size_class is None else f'fish_{size_class}'}"


class TypedWeek(TypedForm):
    always_checked = True

    def __init__(self, state: StockState, site: SiteSettings, end: date, typed: Mapping[str, str]) -> None:
        super().__init__(state, typed)
        self.site, self.end, self._today = site, end, state.today
        self.days = [FormPeriod(day, day) for day in (end - timedelta(back) for back in range(6, -1, -1))]
        self.whole = FormPeriod(self.days[0].start, end)
        self.classes = classes_counted(state, site)
        self.columns: list[str | None] = [*self.classes, *([None] if site.kind == "camp" else [])]
        self._counts = stored_counts(state, site, *self.whole)
        self.stored: dict[str, Figure] = {}
        for count in self._counts:
            span = FormPeriod(count.start, count.end)
            self.stored[span.box(count.size_class)] = count.figure
            if count.effort is not None:
                self.stored[span.box(None)] = Figure(count.effort)

    @property
    def title(self) -> Message:
        return Message("{site}, week ending {day}", site=self.site.name, day=self.end)

    def held_now(self) -> list[object]:
        return [(box, self.stored[box]) for box in sorted(self.stored)]

    def rows(self) -> pd.DataFrame:
        rows, filled = [], set()
        for span in (*self.days, self.whole):
            counts = with_one_status({name: self.read(span.box(name), typed_count) for name in self.classes})
            effort = self.read(span.box(None), decimal_number)
            rows += [count_row(self.site.id, span, name, count, effort) for name, count in counts.items() if count]
            filled |= {(span, name) for name, count in counts.items() if count}
            if effort is not None and not any(self.typed.get(span.box(name), "").strip() for name in self.classes):
                self.problems[span.box(None)] = Message("Give the catch too, even if it is 0.")
        for name in self.classes:
            if (self.whole, name) in filled and any((day, name) in filled for day in self.days):
                self.problems[self.whole.box(name)] = Message(
                    "Give either the daily counts or the week's total, but not both."
                )
        self.check_boxes()
        if not rows:
            raise InputError(Message("Every box is blank. Type at least one count. Type 0 for a day with no fish."))
        return as_counts(rows + [count_row(self.site.id, *blank, None, None) for blank in self._uncounted(filled)])

    def _uncounted(self, filled: set[tuple[FormPeriod, str]]) -> list[tuple[FormPeriod, str]]:
        """Return the days left blank at a site whose absent days count as zero. They must be stored as blanks."""
        if self.site.site.absent_days != "zero":
            return []
        return [
            (day, name)
            for day in self.days
            for name in self.classes
            if day.end <= self._today
            and not {(day, name), (self.whole, name)} & filled
            and not any(count.size_class == name and count.start <= day.end <= count.end for count in self._counts)
        ]
