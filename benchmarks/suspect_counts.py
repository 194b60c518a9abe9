"""How often real counts raise a question, and how many mistyped ones are caught.

python -m benchmarks.suspect_counts FOLDER [--per-season N]    (a folder of files of daily counts)

Each season arrives a report at a time, after its run's earlier seasons. A slip is judged both on the day that it has
arrived and in a file of the whole season. A high slip is made in one count, where it adds a fifth of the season's run.
A low slip is made in all of a site's classes, where it takes away a tenth of the run.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import click
import numpy as np
import pandas as pd

from benchmarks.accuracy.cases import adults, read_counts
from forecasts.core.calendar import Window
from forecasts.core.evidence import COUNT_COLUMNS, Evidence, empty
from forecasts.screening.low_counts import low_counts
from forecasts.screening.sizes import NEAREST_SEASONS
from forecasts.screening.suspect_counts import suspect_counts

LEAST_ADDED, LEAST_REMOVED = 0.2, 0.1
MOST_SEASONS_ASKED, MOST_ASKED_AS_HIGH, LEAST_CAUGHT = 1 / 7, 0.1, 0.9  # the pass marks
HIGH_SLIPS = ("x10", "x100", "running total")
LOW_SLIPS = {"a week of zeros": (7, 0), "three days of zeros": (3, 0), "one zero": (1, 0), "a digit dropped": (1, 0.1)}
NO_COUNTS = Evidence(empty(COUNT_COLUMNS), window=Window())  # made once, as its empty tables are slow to build


def doubted(counts: pd.DataFrame) -> tuple[list[int], list[list[int]]]:
    """Return the rows that an import would question as high or misdated, and the rows of each low-count question."""
    high = [suspect.row for suspect in suspect_counts(replace(NO_COUNTS, counts=counts))]
    if high:
        counts = counts.assign(count=counts["count"].mask(counts.index.isin(high)))
    low = [
        counts.index[(counts["site"] == low.site) & counts["end"].between(*pd.to_datetime([low.start, low.end]))]
        for low in low_counts(replace(NO_COUNTS, counts=counts))
    ]
    return high, [rows.tolist() for rows in low]


@dataclass(frozen=True, eq=False)
class Season:
    """A season's counts, which are the last rows of `counts`, with the seasons before it."""

    counts: pd.DataFrame
    first_row: int

    @property
    def own(self) -> pd.DataFrame:
        return self.counts[self.first_row :]

    def questioned(self, through: pd.Timestamp, typed: pd.Series | None = None) -> dict[str, set[int]]:
        """This season's rows that are asked about once the counts up to that day are in, with any slip `typed`."""
        counts = self.counts[: self.counts["end"].searchsorted(through, "right")].copy()
        if typed is not None:
            counts.loc[typed.index, "count"] = typed
        high, low = doubted(counts)
        rows = {"high": high, "low": [row for question in low for row in question]}
        return {name: {row for row in asked if row >= self.first_row} for name, asked in rows.items()}

    def questions_raised(self) -> dict[str, bool]:
        by_day = [self.questioned(day) for day in self.own["end"].unique()]
        high, low = (any(rows[name] for rows in by_day) for name in ("high", "low"))
        return {"any": high or low, "high": high, "low": low}

    def slips(self) -> Iterator[tuple[str, list[pd.Series]]]:
        """For each kind of slip, every place where it would matter: what would be typed there, by row."""
        in_season, fish = self.own, self.own["count"]
        running = in_season.groupby(["site", "size_class"])["count"].cumsum()
        for name, wrong in zip(HIGH_SLIPS, (10 * fish, 100 * fish, running), strict=True):
            yield name, [wrong[[row]] for row in in_season.index[wrong - fish >= LEAST_ADDED * fish.sum()]]
        for name, (days, factor) in LOW_SLIPS.items():
            places = []
            for _, site in in_season.groupby("site"):
                for last in site["end"].unique():
                    true = site["count"][site["end"].between(last - pd.Timedelta(days=days - 1), last)]
                    if (1 - factor) * true.sum() >= LEAST_REMOVED * max(fish.sum(), 1):
                        places.append(np.floor(true * factor))
            yield name, places

    def catches(self, name: str, typed: pd.Series, when: str) -> bool:
        through = self.own["end"][typed.index].max() if when == "arrival" else self.own["end"].max()
        return bool(self.questioned(through, typed)["high" if name in HIGH_SLIPS else "low"] & set(typed.index))


def seasons(counts: pd.DataFrame) -> Iterator[Season]:
    counts = counts.sort_values("end", kind="stable")
    years = counts["end"].dt.year
    for year in years.unique():
        known = counts[years.isin(years[years <= year].unique()[-NEAREST_SEASONS - 1 :])].reset_index(drop=True)
        yield Season(known, int((known["end"].dt.year < year).sum()))


def measure(counts: pd.DataFrame, per_season: int) -> dict[str, float]:
    """One run's totals. A sample of each season's slips is tried, and weighted to stand for them all."""
    rng, totals = np.random.default_rng(0), pd.Series(dtype=float)
    for season in seasons(counts):
        figures = {"seasons": 1.0} | {name: float(asked) for name, asked in season.questions_raised().items()}
        for name, places in season.slips():
            tried = [places[place] for place in rng.permutation(len(places))[:per_season]]
            figures[name] = len(places)
            for when in ("arrival", "file"):
                caught = sum(season.catches(name, typed, when) for typed in tried)
                figures[f"{name}, {when}"] = caught * len(places) / max(len(tried), 1)
        totals = totals.add(pd.Series(figures), fill_value=0)
    high, low = doubted(counts.reset_index(drop=True))
    return {**totals.to_dict(), "high on loading": len(high), "low on loading": len(low)}


def shares(totals: pd.Series) -> dict[str, float]:
    table = {"seasons": totals["seasons"]}
    table |= {f"% questioned: {name}": 100 * totals[name] / totals["seasons"] for name in ("any", "high", "low")}
    for label, names in (("x10 and x100", HIGH_SLIPS[:2]), *((name, (name,)) for name in (*HIGH_SLIPS, *LOW_SLIPS))):
        for when in ("arrival", "file"):
            caught, slips = sum(totals[f"{name}, {when}"] for name in names), sum(totals[name] for name in names)
            table[f"% caught: {label}, {when}"] = 100 * caught / slips if slips else np.nan
    return table | {f"questions on loading every run: {name}": totals[f"{name} on loading"] for name in ("high", "low")}


def report(runs: dict[str, pd.DataFrame], per_season: int) -> pd.DataFrame:
    """A column for daily counts, with their sites and size classes, and one for the adults by standard week."""
    columns = {}
    for track in ("daily", "weekly"):
        by_run = {
            name: measure(adults(counts, weekly=True) if track == "weekly" else counts, per_season)
            for name, counts in runs.items()
        }
        columns[track] = shares(pd.DataFrame(by_run).sum(axis=1))
    return pd.DataFrame(columns)


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--per-season", default=10, show_default=True, help="Slips of each kind to try in each season.")
def main(folder: Path, per_season: int) -> None:
    table = report({path.stem: read_counts(path) for path in sorted(folder.glob("*.csv"))}, per_season)
    print(table.round(1).to_string())
    daily = table["daily"] / 100
    asks_seldom = table.loc["% questioned: any"].max() / 100 < MOST_SEASONS_ASKED
    high_bars = (
        daily["% questioned: high"] <= MOST_ASKED_AS_HIGH and daily["% caught: x10 and x100, arrival"] >= LEAST_CAUGHT
    )
    raise SystemExit(0 if asks_seldom and high_bars else 1)


if __name__ == "__main__":
    main()
