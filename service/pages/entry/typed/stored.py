"""What is already stored for some of a site's days, to show beside the boxes."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from forecasts.core.evidence import ALL, NOT_COUNTED, PARTIAL, has_status
from jobs.ingest.corrections import Figure
from jobs.settings import SiteSettings
from jobs.stocks.state import StockState


@dataclass(frozen=True)
class StoredCount:
    """A stored count. It is `held` if an open question, or the answer to one, keeps it out of the forecast."""

    start: date
    end: date
    size_class: str
    figure: Figure
    effort: float | None
    held: bool


def stored_counts(state: StockState, site: SiteSettings, first: date, last: date) -> list[StoredCount]:
    """Return a site's counts that overlap these days, without blanks for which no reason was given."""
    rows = state.as_stored.counts
    rows = rows.assign(
        partial=has_status(rows, PARTIAL), held=state.evidence.counts["count"].isna() & rows["count"].notna()
    )
    is_stated = rows["count"].notna() | has_status(rows, NOT_COUNTED)
    rows = rows[is_stated & (rows["site"] == site.id) & (rows["end"] >= str(first)) & (rows["start"] <= str(last))]
    return [
        StoredCount(
            row["start"].date(),
            row["end"].date(),
            row["size_class"],
            Figure(_known(row["count"]), row["partial"]),
            _known(row["effort"]),
            row["held"],
        )
        for row in rows.to_dict("records")
    ]


def _known(value: float) -> float | None:
    return None if pd.isna(value) else value


def classes_counted(state: StockState, site: SiteSettings | None) -> tuple[str, ...]:
    """Return the size classes that get a box. A site that has never sorted its fish by size gets one box."""
    if site and {name for place, name in state.stored.series if place == site.id} == {ALL}:
        return (ALL,)
    stock = state.stock
    known = dict.fromkeys([*stock.size_classes, *state.classes, *stock.rules.size_classes])
    return tuple(name for name in known if name != ALL) or (ALL,)
