"""The score of `benchmarks.accuracy` on runs that no constant was fitted to: weirs, jacks, a tower and two indices.

python -m benchmarks.accuracy_other_runs FOLDER    (which holds counts/ and files/)
"""

from collections.abc import Iterator
from pathlib import Path

import click
import pandas as pd

from benchmarks.accuracy import report
from benchmarks.accuracy_cases import TRACKS, Case, adults, read_counts
from forecasts.core.evidence import ALL
from jobs.reading import ReadOptions, read_path


def runs(folder: Path) -> Iterator[tuple[str, pd.DataFrame]]:
    for name in ("kuskokwim-weirs", "kuskokwim-bethel", "yukon-fishwheel"):
        yield from read_counts(folder / f"counts/index/{name}-chinook.csv").groupby("site")
    for name in ("bonneville-spring-chinook", "bonneville-fall-chinook", "somass-sproat-sockeye"):
        yield f"{name} jacks", read_counts(folder / f"counts/{name}.csv").query("size_class == 'jack'")
    for species in ("chinook", "chum"):
        yield f"Chena {species}", read_path(folder / "files/day-and-year.csv", ReadOptions(count_column=species)).rows


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    cases = []
    for name, rows in runs(folder):
        counts = rows[rows.groupby(rows["end"].dt.year)["count"].transform("sum") > 0].assign(size_class=ALL)
        cases += [Case(name, track, adults(counts, track == "weekly")) for track in TRACKS]
    report(cases)


if __name__ == "__main__":
    main()
