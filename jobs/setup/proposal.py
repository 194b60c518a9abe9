"""What a file suggests about the river that it comes from."""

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

FEWEST_SEASONS = 3  # the earlier ones that a forecast needs
SEASON_MARGIN = timedelta(days=14)  # a judgement: room for an early or a late run


@dataclass(frozen=True, eq=False)
class FoundSite:
    """`label` is its name in the file, if it has one. `skips` says why its absent days look like zeros, if they do.

    `counts` has the columns `season`, `start`, `end` and `count`, without the blanks.
    """

    label: str
    counts: pd.DataFrame
    has_effort: bool = False
    skips: Message | None = None

    @property
    def may_be_an_index(self) -> bool:
        """A catch with its effort, or figures that are not whole fish."""
        return self.has_effort or bool((self.counts["count"] % 1 != 0).any())

    @property
    def fish(self) -> float:
        return float(self.counts["count"].sum())


@dataclass(frozen=True)
class RiverProposal:
    """`sites` has the largest first. `year` is the twelve months in which a season lies, and `season` is within it."""

    sites: tuple[FoundSite, ...]
    size_classes: tuple[str, ...]
    year: Window
    season: Window | None
    is_short: bool  # of earlier seasons, for a forecast


def propose(reading: Reading) -> RiverProposal:
    """A table of annual returns gives one site, for the counts to come."""
    if reading.kind not in ("counts", "annual"):
        text = Message("This file holds {kind}. A river starts from its counts.", kind=KINDS[reading.kind])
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
        own = counted[counted["site"] == label]
        sites.append(FoundSite(label, own, bool(own["effort"].notna().any()), skipping.get(label)))
    sites.sort(key=lambda site: -site.fish)
    is_short = counted["season"].nunique() <= FEWEST_SEASONS
    return RiverProposal(tuple(sites), classes, year, None if is_short else _season(counted, year), is_short)


def river_name(file_name: str) -> str:
    words = " ".join(re.split(r"[\s_-]+", PurePath(file_name).stem)).strip()
    return words.title() if words.islower() else words


def _season(counted: pd.DataFrame, year: Window) -> Window:
    """From before the earliest count of any season to after the latest, so that none is left out."""
    spans = counted.groupby("season").agg(first=("start", "min"), last=("end", "max"))
    first = min(day.date() - year.start(season) for season, day in spans["first"].items())
    last = max(day.date() - year.start(season) for season, day in spans["last"].items())
    opening, closing = year.start(2001), year.end(2001)  # any year without 29 February
    days: tuple[date, date] = (
        max(opening, opening + first - SEASON_MARGIN),
        min(closing, opening + last + SEASON_MARGIN),
    )
    return Window(*((day.month, day.day) for day in days))
