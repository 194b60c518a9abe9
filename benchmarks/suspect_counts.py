"""How often real counts raise a question, and how many mistyped ones are held.

python -m benchmarks.suspect_counts FOLDER [--per-season N]    (a folder of files of daily counts)

Each season arrives a report at a time, after its run's earlier seasons. A slip is made in one count, and judged both
on the day that it arrives and in a file of the whole season. Only slips that add a fifth of the season's run are made.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import click
import numpy as np
import pandas as pd

from benchmarks.accuracy.cases import adults, read_counts
from forecasts.core.calendar import Window
from forecasts.core.evidence import Evidence
from forecasts.screening.sizes import NEAREST_SEASONS
from forecasts.screening.suspect_counts import SuspectCount, suspect_counts

LEAST_ADDED = 0.2
MOST_SEASONS_ASKED, LEAST_HELD = 0.1, 0.9  # the bars, for daily counts
SLIPS = ("x10", "x100", "running total")


@dataclass(frozen=True, eq=False)
class Season:
    """A season's counts, which are the last rows of `counts`, with the seasons before it."""

    counts: pd.DataFrame
    first_row: int

    def suspects(self, through: pd.Timestamp, slip: tuple[int, float] | None = None) -> list[SuspectCount]:
        """This season's, as they are found once the counts up to that day are in."""
        counts = self.counts[: self.counts["end"].searchsorted(through, "right")].copy()
        if slip:
            counts.loc[slip[0], "count"] = slip[1]
        return [one for one in suspect_counts(Evidence(counts, window=Window())) if one.row >= self.first_row]

    @property
    def own(self) -> pd.DataFrame:
        return self.counts[self.first_row :]

    def raises_a_question(self) -> bool:
        return any(self.suspects(day) for day in self.own["end"].unique())

    def slips(self) -> dict[str, pd.Series]:
        """What would be typed, by row."""
        fish = self.own["count"]
        running = self.own.groupby(["site", "size_class"])["count"].cumsum()
        typed = dict(zip(SLIPS, (10 * fish, 100 * fish, running), strict=True))
        return {name: wrong[wrong - fish >= LEAST_ADDED * fish.sum()] for name, wrong in typed.items()}

    def holds(self, row: int, typed: float, through: pd.Timestamp) -> bool:
        return any(one.row == row for one in self.suspects(through, (row, typed)))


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
        found = {"seasons": 1.0, "asked": float(season.raises_a_question())}
        for name, typed in season.slips().items():
            tried = typed.sample(min(per_season, len(typed)), random_state=rng)
            found[name] = len(typed)
            for when, day in (("arrival", season.own["end"]), ("file", season.own["end"].max())):
                days = pd.Series(day, season.own.index)
                held = sum(season.holds(row, tried[row], days[row]) for row in tried.index)
                found[f"{name}, {when}"] = held * len(typed) / max(len(tried), 1)
        totals = totals.add(pd.Series(found), fill_value=0)
    whole = suspect_counts(Evidence(counts, window=Window()))
    return {**totals.to_dict(), "asked on loading": len(whole)}


def shares(totals: pd.Series) -> dict[str, float]:
    found = {"seasons": totals["seasons"], "% that raise a question": 100 * totals["asked"] / totals["seasons"]}
    for label, names in (("x10 and x100", SLIPS[:2]), *((name, (name,)) for name in SLIPS)):
        for when in ("arrival", "file"):
            held, made = sum(totals[f"{name}, {when}"] for name in names), sum(totals[name] for name in names)
            found[f"% held: {label}, {when}"] = 100 * held / made
    return found | {"questions on loading every run whole": totals["asked on loading"]}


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
    asked, held = table["daily"][["% that raise a question", "% held: x10 and x100, arrival"]] / 100
    raise SystemExit(0 if asked <= MOST_SEASONS_ASKED and held >= LEAST_HELD else 1)


if __name__ == "__main__":
    main()
