"""Propose a new river's sites, size classes and season from its first file."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import PurePath

import pandas as pd

from forecasts.core.calendar import Window
from forecasts.core.evidence import ALL, Evidence
from forecasts.core.messages import InputError, Message
from forecasts.screening.absent_days import sites_listing_only_fish
from jobs.reading import Reading
from jobs.reading.base.options import KINDS

FEWEST_SEASONS = 3  # the past seasons that a forecast needs
SEASON_MARGIN = timedelta(days=14)  # a judgement: room for an early or a late run


@dataclass(frozen=True, eq=False)
class FoundSite:
    """A site that was found in the file.

    `label` is its name in the file, if it has one. `skips` says why its absent days look like zeros, if they do.

    `counts` has the columns `season`, `start`, `end` and `count`, without the blanks.
    """

    label: str
    counts: pd.DataFrame
    has_effort: bool = False
    skips: Message | None = None

    @property
    def may_be_an_index(self) -> bool:
        """Whether the counts look like an index: they come with effort, or are not whole numbers."""
        return self.has_effort or bool((self.counts["count"] % 1 != 0).any())

    @property
    def fish(self) -> float:
        return float(self.counts["count"].sum())


@dataclass(frozen=True)
class RiverProposal:
    """The river that a file suggests.

    `sites` has the site with the most fish first. `year` is the twelve months that contain each `season`.
    """

    sites: tuple[FoundSite, ...]
    size_classes: tuple[str, ...]
    year: Window
    season: Window | None
    is_short: bool  # the file has too few past seasons for a forecast


def propose(reading: Reading) -> RiverProposal:
    """Propose a river from a file. A table of annual returns gives one site, which has no counts yet."""
    if reading.kind not in ("counts", "annual"):
        text = Message(
            "This file holds {kind}. To add a river, upload a file of its counts or its annual returns.",
            kind=KINDS[reading.kind],
        )
        raise InputError(text)
    rows = reading.rows
    classes = tuple(sorted(rows["size_class"].unique(), key=lambda name: (name == ALL, name)))
    if reading.kind == "annual":
        return RiverProposal((FoundSite("", pd.DataFrame({"count": []})),), classes, Window(), None, False)
    year = Evidence(rows).inferred_window()
    skipping = sites_listing_only_fish(rows, year)
    counted = rows.dropna(subset="count")
    counted = counted.assign(season=counted["end"].map({day: year.season_of(day.date()) for day in set(rows["end"])}))
    sites = []
    for label in rows["site"].unique():
        at_site = counted[counted["site"] == label]
        sites.append(FoundSite(label, at_site, bool(at_site["effort"].notna().any()), skipping.get(label)))
    sites.sort(key=lambda site: -site.fish)
    is_short = counted["season"].nunique() <= FEWEST_SEASONS
    return RiverProposal(tuple(sites), classes, year, None if is_short else _season(counted, year), is_short)


def river_name(file_name: str) -> str:
    words = " ".join(re.split(r"[\s_-]+", PurePath(file_name).stem)).strip()
    return words.title() if words.islower() else words


def _season(counted: pd.DataFrame, year: Window) -> Window:
    """Propose a season that starts before the earliest count of any year and ends after the latest."""
    spans = counted.groupby("season").agg(first=("start", "min"), last=("end", "max"))
    first = min(day.date() - year.start(season) for season, day in spans["first"].items())
    last = max(day.date() - year.start(season) for season, day in spans["last"].items())
    opening, closing = year.start(2001), year.end(2001)  # any year without 29 February
    days: tuple[date, date] = (
        max(opening, opening + first - SEASON_MARGIN),
        min(closing, opening + last + SEASON_MARGIN),
    )
    return Window(*((day.month, day.day) for day in days))
