"""One fishery's removals on one day: the fish kept and released, by size class."""

from collections.abc import Mapping
from datetime import date

import pandas as pd

from forecasts.core.evidence import ALL, REMOVAL_COLUMNS
from forecasts.core.messages import InputError, Message
from jobs.settings import SiteSettings
from jobs.stocks.state import StockState
from service.pages.display.typed_numbers import whole_number
from service.pages.entry.typed.form import TypedForm
from service.pages.entry.typed.stored import classes_counted

FATES = ("kept", "released")


def fisheries_known(state: StockState, site: SiteSettings) -> dict[str, str]:
    """Return the fisheries' names by id: those in the settings, those with stored removals, and the site itself."""
    stock = state.stock
    names = {fishery.id: fishery.name for fishery in stock.fisheries.values()}
    for stored in state.removals["fishery"].unique():
        if stored.casefold() not in stock.fishery_ids() and stored not in stock.sites:
            names[stored] = stored or Message("No fishery named")
    return names | {site.id: names.get(site.id, site.name)}


class TypedRemovals(TypedForm):
    """One day's removals. Each box holds the day's total, and a blank box keeps the stored figure."""

    kind = "removals"

    def __init__(
        self, state: StockState, site: SiteSettings, fishery: str, day: date, typed: Mapping[str, str]
    ) -> None:
        super().__init__(state, typed)
        self.site, self.fishery, self.day, self.today = site, fishery, day, state.today
        self.fisheries = fisheries_known(state, site)
        rows = state.removals[state.removals["fishery"] == fishery]
        is_unsized = len(rows) > 0 and rows.sort_values("date")["size_class"].iloc[-1] == ALL
        self.classes = (ALL,) if is_unsized else classes_counted(state, None)
        on_the_day = rows[(rows["start"] == str(day)) & (rows["date"] == str(day))].to_dict("records")
        self.stored = {
            f"{fate}_{row['size_class']}": row[fate] for row in on_the_day for fate in FATES if pd.notna(row[fate])
        }

    @property
    def title(self) -> Message:
        return Message("Removals: {fishery}, {day}", fishery=self.fisheries[self.fishery], day=self.day)

    def held_now(self) -> list[object]:
        return [(box, self.stored[box]) for box in sorted(self.stored)]

    def rows(self) -> pd.DataFrame:
        figures = {name: [self.read(f"{fate}_{name}", _fish) for fate in FATES] for name in self.classes}
        self.check_boxes()
        rows = [
            (self.day, self.day, self.fishery, name, *fish) for name, fish in figures.items() if fish != [None, None]
        ]
        if not rows:
            raise InputError(Message("Every box is blank. Type the fish kept or released, or 0 if there were none."))
        return pd.DataFrame(rows, columns=list(REMOVAL_COLUMNS)).astype(REMOVAL_COLUMNS).assign(line=1)


def _fish(text: str) -> int | None:
    if (fish := whole_number(text)) is not None and fish < 0:
        raise InputError(Message("This cannot be less than 0."))
    return fish
