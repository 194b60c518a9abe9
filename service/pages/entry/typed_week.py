"""A week's form: its boxes, what is already stored for them, and what was typed in as a count file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd

from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message
from jobs.reading.base.formula_escape import write_csv
from jobs.settings import SiteSettings
from jobs.stocks.state import StockState
from service.pages.display.typed_numbers import decimal_number, whole_number

EFFORT = "effort"


@dataclass(frozen=True)
class FormPeriod:
    start: date
    end: date

    def box(self, size_class: str | None) -> str:
        """The name of a class's box, or with None of the effort's."""
        return f"{self.start}_{self.end}_{EFFORT if size_class is None else f'fish_{size_class}'}"


class TypedWeek:
    """Seven days and their total, by size class. `problems` is keyed by box."""

    def __init__(self, state: StockState, site: SiteSettings, end: date, typed: Mapping[str, str]) -> None:
        self.site, self.end, self.typed = site, end, typed
        self.days = [FormPeriod(day, day) for day in (end - timedelta(back) for back in range(6, -1, -1))]
        self.whole = FormPeriod(self.days[0].start, end)
        self.classes = _classes(state, site)
        self.columns: list[str | None] = [*self.classes, *([None] if site.kind == "camp" else [])]
        self.problems: dict[str, str] = {}
        rows = state.as_stored.counts
        rows = rows[(rows["site"] == site.id) & (rows["end"] >= pd.Timestamp(self.whole.start))]
        self._rows = rows[(rows["start"] <= pd.Timestamp(end)) & rows["count"].notna()]
        self.stored: dict[str, float] = {}
        for row in self._rows.to_dict("records"):
            span = FormPeriod(row["start"].date(), row["end"].date())
            self.stored[span.box(row["size_class"])] = row["count"]
            if pd.notna(row["effort"]):
                self.stored[span.box(None)] = row["effort"]

    def as_file(self, today: date) -> bytes:
        rows: list[tuple[FormPeriod, str, float | None, float | None]] = []
        for span in (*self.days, self.whole):
            counts = {name: self._figure(span.box(name), whole_number) for name in self.classes}
            effort = self._figure(span.box(None), decimal_number)
            rows += [(span, name, count, effort) for name, count in counts.items() if count is not None]
            if effort is not None and not any(self.typed.get(span.box(name), "").strip() for name in self.classes):
                self.problems[span.box(None)] = Message("Give the catch too, even if it is 0.")
        filled = {(span, name) for span, name, *_ in rows}
        for name in self.classes:
            if (self.whole, name) in filled and any((day, name) in filled for day in self.days):
                self.problems[self.whole.box(name)] = Message("Give the days or their total, not both.")
        if self.problems:
            raise InputError(Message("Nothing was stored. Correct the boxes marked below."))
        if not rows:
            raise InputError(Message("Every box is blank. Type at least one count; a day with no fish is 0."))
        rows += [(day, name, None, None) for day, name in self._uncounted(filled, today)]
        cells = [(span.start, span.end, *rest) for span, *rest in rows]
        frame = pd.DataFrame(cells, columns=["start", "end", "size_class", "count", "effort"]).sort_values(
            "end", kind="stable"
        )
        return write_csv(frame.dropna(axis="columns", how="all")).encode()

    def _figure(self, box: str, parse: Callable[[str], float | None]) -> float | None:
        try:
            return parse(self.typed.get(box, ""))
        except InputError as error:
            self.problems[box] = error.message
            return None

    def _uncounted(self, filled: set[tuple[FormPeriod, str]], today: date) -> list[tuple[FormPeriod, str]]:
        """Where a site's absent days are zeros, a blank has to be sent to stay a blank."""
        if self.site.site.absent_days != "zero":
            return []
        return [
            (day, name)
            for day in self.days
            for name in self.classes
            if day.end <= today and not {(day, name), (self.whole, name)} & filled and not self._is_stored(day, name)
        ]

    def _is_stored(self, day: FormPeriod, size_class: str) -> bool:
        rows, moment = self._rows, pd.Timestamp(day.end)
        return bool(((rows["size_class"] == size_class) & (rows["start"] <= moment) & (rows["end"] >= moment)).any())


def _classes(state: StockState, site: SiteSettings) -> tuple[str, ...]:
    """A site that has only ever counted all fish together goes on doing so."""
    if {name for place, name in state.series if place == site.id} == {ALL}:
        return (ALL,)
    stock = state.stock
    known = dict.fromkeys([*stock.size_classes, *state.classes, *stock.rules.size_classes])
    return tuple(name for name in known if name != ALL) or (ALL,)
