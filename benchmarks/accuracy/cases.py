"""The forecasts that skill is measured on."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.accuracy.agency_methods import agency_forecasts
from forecasts.core.calendar import MonthDay, Window, standard_week, week_of
from forecasts.core.evidence import ALL, COUNT_COLUMNS, Evidence, Options, Site
from forecasts.stats.scores import weighted_interval_score
from jobs.reading import ReadOptions, read_path

TRACKS = ("daily", "weekly", "short")
SHORT_HISTORY = 6
SHARES = (0.1, 0.25, 0.5, 0.75, 0.9)
SCORED, LEAD_IN = 20, 10  # the latest twenty seasons are scored, so long as ten come before them
WATCHED = 0.9  # a season counts only if its count went on until this share of the run had usually passed
FEWEST_SCORED = 5  # seasons, for a run to be reported
SMALL_RUN = 30_000  # fish, in the median season


def read_counts(path: Path) -> pd.DataFrame:
    return read_path(path, ReadOptions()).rows[list(COUNT_COLUMNS)]


def adults(counts: pd.DataFrame, weekly: bool = False) -> pd.DataFrame:
    """Add up every site and size class except jacks into one series, by day or by standard week."""
    rows = counts[(counts["size_class"] != "jack") & counts["count"].notna()]
    if weekly:
        weeks = [standard_week(day.year, week_of(day)) for day in rows["end"].dt.date]
        rows = rows.assign(start=[first for first, _ in weeks], end=[last for _, last in weeks])
    summed = rows.groupby(["start", "end"], as_index=False)["count"].sum()
    return summed.assign(site="river", size_class=ALL, effort=np.nan).astype(COUNT_COLUMNS)


@dataclass(frozen=True, eq=False)
class Case:
    """One river on one track. Absent days are zeros, and a season is a calendar year."""

    river: str
    track: str
    counts: pd.DataFrame
    site: str = ""  # runs at one site share their weather and their crew, so they are left out of a fit together
    group: str = "first"

    @cached_property
    def evidence(self) -> Evidence:
        whole = Evidence(self.counts, sites={"river": Site(absent_days="zero")}, window=Window())
        return replace(whole, options=Options(history=SHORT_HISTORY)) if self.track == "short" else whole

    @cached_property
    def running(self) -> pd.DataFrame:
        """The count to date, by season and (month, day)."""
        end = self.counts["end"].dt
        days = self.counts.assign(season=end.year, month=end.month, day=end.day)
        table = days.pivot_table("count", "season", ["month", "day"], "sum", fill_value=0)
        return table.cumsum(axis=1).clip(lower=0)

    @cached_property
    def totals(self) -> pd.Series:
        return self.running.iloc[:, -1]

    @cached_property
    def watched(self) -> pd.Series:
        """Whether each season was counted to its end. An incomplete season has no true total to score against."""
        usual = (self.running.T / self.totals).mean(axis=1)
        last_days = self.counts["end"].groupby(self.counts["end"].dt.year).max()
        return last_days.map(lambda day: usual[day.month, day.day] >= WATCHED)

    @property
    def seasons(self) -> list[int]:
        """The seasons that are scored."""
        return [season for season in self.totals.index[LEAD_IN:][-SCORED:].tolist() if self.watched[season]]

    def dates(self, shares: tuple[float, ...] = SHARES) -> list[MonthDay]:
        """When each of these shares of the run has passed in the median season."""
        usual = (self.running.T / self.totals).median(axis=1)
        return sorted({(int(month), int(day)) for month, day in ((usual >= share).idxmax() for share in shares)})

    @cached_property
    def best_agency_score(self) -> float:
        """The mean quantile score of whichever agency method, in hindsight, did best on this river."""
        scores = []
        for season in self.seasons:
            past = self.totals[self.totals.index < season].tail(self.evidence.options.history or len(self.totals))
            for day in self.dates():
                so_far = self.running[day]
                quantiles = agency_forecasts(so_far[past.index].to_numpy(), past.to_numpy(), so_far[season])
                scores.append(weighted_interval_score(quantiles, np.log(self.totals[season])))
        return float(np.mean(scores, axis=0).min())


def cases(folder: Path, tracks: tuple[str, ...] = TRACKS) -> Iterator[Case]:
    """Yield the cases for each count file in a folder. A file's site is the first word of its name."""
    for path in sorted(folder.glob("*.csv")):
        yield from _tracks(path.stem, read_counts(path), path.stem.split("-")[0], "first", tracks)


def all_cases(folder: Path, tracks: tuple[str, ...] = TRACKS) -> Iterator[Case]:
    """Yield a folder's cases, and for the agencies' folder also the runs in `more/` and its other series."""
    yield from cases(folder, tracks)
    yield from (replace(case, group="more") for case in cases(folder / "more", tracks))
    if (folder / "index").is_dir():
        for name, site, rows in _other_series(folder):
            with_fish = rows[rows.groupby(rows["end"].dt.year)["count"].transform("sum") > 0]
            yield from _tracks(name, with_fish.assign(size_class=ALL), site, "other", tracks)


def _tracks(river: str, counts: pd.DataFrame, site: str, group: str, tracks: tuple[str, ...]) -> Iterator[Case]:
    return (Case(river, track, adults(counts, track == "weekly"), site, group) for track in tracks)


def _other_series(folder: Path) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """Yield the name, site and counts of tributary weirs, a test fishery, a fish wheel, jacks and smolts."""
    for name in ("kuskokwim-weirs", "kuskokwim-bethel", "yukon-fishwheel"):
        for weir, rows in read_counts(folder / f"index/{name}-chinook.csv").groupby("site"):
            yield str(weir), name.split("-")[0], rows
    for name in ("bonneville-spring-chinook", "bonneville-fall-chinook", "somass-sproat-sockeye"):
        yield f"{name} jacks", name.split("-")[0], read_counts(folder / f"{name}.csv").query("size_class == 'jack'")
    for path in sorted(folder.parent.glob("covariates/burrishoole-*.csv")):
        yield path.stem, "burrishoole", Evidence.from_counts(pd.read_csv(path)).counts
