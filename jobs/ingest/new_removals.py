"""Compare a file's removals with the removals already stored, so that no fish is counted twice."""

from collections.abc import Iterator

import pandas as pd

from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message
from jobs.ingest.corrections import Correction, Figure
from jobs.ingest.names import place_in
from jobs.settings import SiteSettings, Stock

KEY = ["start", "date", "fishery", "size_class"]


def fishery_ids(rows: pd.DataFrame, stored: pd.DataFrame, stock: Stock, chosen: SiteSettings | None) -> dict[str, str]:
    """Return one spelling for each fishery: its id in the settings, or else the first spelling seen.

    In a camp's file, rows that name no fishery take the camp's id.
    """
    known = {name.casefold(): name for name in stored["fishery"].unique()}
    known |= stock.fishery_ids()
    if chosen and chosen.kind == "camp":
        known[""] = chosen.id
    return {name: known.setdefault(name.casefold(), name) for name in rows["fishery"].unique()}


def corrected_removals(rows: pd.DataFrame, stored: pd.DataFrame) -> Iterator[Correction]:
    for row in rows.merge(stored, on=KEY, suffixes=("", "_stored")).to_dict("records"):
        about = row["fishery"], row["size_class"], row["start"].date(), row["date"].date()
        for column in ("kept", "released"):
            old, new = row[f"{column}_stored"], row[column]
            if pd.notna(old) and pd.notna(new) and old != new:
                yield Correction(*about, column, Figure(old), Figure(new))


def refuse_overlaps(rows: pd.DataFrame, stored: pd.DataFrame, source: str) -> None:
    """Refuse a row that overlaps other removals. A row may only correct the stored row with the same days and class."""
    others = pd.concat([stored.assign(row=-1), rows.assign(row=range(len(rows)))])[[*KEY, "row"]]

    def by_year(frame: pd.DataFrame) -> pd.DataFrame:
        return pd.concat([frame.assign(year=frame[side].dt.year) for side in ("start", "date")]).drop_duplicates()

    new_rows = by_year(rows.assign(row=range(len(rows)))[[*KEY, "row", "line"]])
    pairs = new_rows.merge(by_year(others), on=["fishery", "year"], suffixes=("", "_other"))
    same_class = pairs["size_class"] == pairs["size_class_other"]
    share_fish = same_class | (pairs["size_class"] == ALL) | (pairs["size_class_other"] == ALL)
    share_days = (pairs["start"] <= pairs["date_other"]) & (pairs["date"] >= pairs["start_other"])
    same_span = (pairs["start"] == pairs["start_other"]) & (pairs["date"] == pairs["date_other"])
    itself_or_corrected = same_class & same_span & ((pairs["row_other"] == -1) | (pairs["row_other"] == pairs["row"]))
    clashes = pairs[share_fish & share_days & ~itself_or_corrected]
    if len(clashes):
        first = clashes.loc[clashes["line"].idxmin()]
        raise InputError(
            Message(
                "{place}: these removals overlap other removals from the same fishery, dated {day}, so some fish would "
                "be counted twice. Use the same days and size classes as before, or undo the earlier import.",
                place=place_in(source, first["line"]),
                day=first["date_other"].date(),
            )
        )
