"""Forecasts for new rivers, with borrowed run timing, from weekly samples, and in a season cut to a tenth.

python -m benchmarks.accuracy.hard_seasons FOLDER
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

import click
import numpy as np
import pandas as pd

from benchmarks.accuracy import peers
from benchmarks.accuracy.cases import SHORT_HISTORY, Case, cases
from forecasts import Evidence, Neighbour, Options
from forecasts.core.distribution import P50
from forecasts.core.evidence import ALL
from forecasts.engine import forecast_from
from forecasts.seasons.build import replayed_tables
from forecasts.seasons.usual_timing import timing_of
from forecasts.stats.scores import INTERVAL_80, INTERVAL_95, covers, relative_error, weighted_interval_score

# Runs of one species in the same region lend each other their timing. Each is the first word of a file's name.
REGIONS = (
    ("buskin", "karluk", "olga", "pasagshak"),  # Kodiak Island
    ("anchor", "crescent", "deshka", "kenai", "russian"),  # Cook Inlet
    ("bear", "chignik", "ilnik"),  # the Alaska Peninsula
    ("igushik", "kvichak", "wood"),  # Bristol Bay
)
LATEST = 3  # seasons of each run


def measures(evidence: Evidence, days: Sequence[date], returns: float) -> Iterator[dict[str, float]]:
    """Score the forecast on each of these days of one season."""
    for stage, table in enumerate(replayed_tables(evidence, ALL, days)):
        answer = forecast_from(evidence, table, in_full=False)
        quantiles, fish = np.array([list(answer.distribution.quantiles().values())]), np.array([returns])
        yield {
            "stage": stage,
            "score": weighted_interval_score(np.log1p(quantiles), np.log1p(fish))[0],
            "error": 100 * relative_error(quantiles, fish)[0],
            "times": quantiles[0, P50] / max(returns, 1),
            "in_80": covers(quantiles, fish, INTERVAL_80)[0],
            "in_95": covers(quantiles, fish, INTERVAL_95)[0],
        }


def days_of(case: Case, season: int) -> list[date]:
    return [date(season, *day) for day in case.dates()]


def short_histories(case: Case) -> Iterator[dict[str, object]]:
    for history in (1, 2, SHORT_HISTORY):
        evidence = replace(case.evidence, options=Options(history=history))
        for season in case.totals.index[-10:]:
            for row in measures(evidence, days_of(case, season), case.totals[season]):
                yield {**row, "river": case.river, "history": history}


def first_seasons(case: Case, neighbours: Sequence[Case]) -> Iterator[dict[str, object]]:
    """Forecast each season as if it were the fence's first, with the six previous returns in the annual table."""
    for season in case.seasons[-LATEST:]:
        days, earlier = days_of(case, season), case.totals.loc[: season - 1].tail(SHORT_HISTORY)
        counts = case.counts[case.counts["end"].dt.year == season]
        new = replace(case.evidence, counts=counts, annual=peers.annual_table(returns=earlier))
        true_timing = timing_of(next(replayed_tables(case.evidence, ALL, days)), case.river)
        lenders = [other for other in neighbours if (other.totals.index < season).sum() >= LATEST]
        if not (true_timing and lenders):
            continue
        ways = [
            ("no timing", new),
            ("its true usual dates", replace(new, options=Options(usual_dates=true_timing.dates))),
            ("six seasons of its own", replace(case.evidence, options=Options(history=SHORT_HISTORY))),
            *(("borrowed", replace(new, neighbour=Neighbour(other.river, other.evidence))) for other in lenders),
        ]
        for way, evidence in ways:
            for row in measures(evidence, days, case.totals[season]):
                yield {**row, "river": case.river, "season": season, "way": way}


def are_neighbours(first: Case, second: Case) -> bool:
    same_species = first.river.split("-")[-1] == second.river.split("-")[-1]
    return (
        same_species and first.site != second.site and any({first.site, second.site} <= {*region} for region in REGIONS)
    )


def cut_to_a_tenth(case: Case) -> Iterator[dict[str, float]]:
    """Cut a season's counts to a tenth, and forecast it at half-way.

    The counts are altered, so this shows how the forecast behaves and does not measure its accuracy.
    """
    for season in case.totals.index[-LATEST:]:
        is_cut = case.counts["end"].dt.year == season
        evidence = replace(case.evidence, counts=case.counts.assign(count=case.counts["count"] / (1 + 9 * is_cut)))
        yield from measures(evidence, [date(season, *case.dates((0.5,))[0])], case.totals[season] / 10)


def mondays(folder: Path, site: str, late: tuple[int, int]) -> dict[str, float]:
    """Return a sonar's late-season score over its pre-season score, using every day's counts and only Mondays'."""
    every_day = peers.yukon(folder, site)
    weekly = replace(every_day, counts=every_day.counts[every_day.counts["end"].dt.day_of_week == 0])
    before = peers.measure(every_day, [(4, 1)], 2012)["quantile_score"]
    ways = {"every day": every_day, "Mondays": weekly}
    return {way: peers.measure(evidence, [late], 2012)["quantile_score"] / before for way, evidence in ways.items()}


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    long, more = list(cases(folder, ("daily",))), list(cases(folder / "more", ("daily",)))
    short = pd.DataFrame(row for case in long for row in short_histories(case))
    scores = short.pivot_table("score", "river", "history")
    ratios = np.exp(np.log(scores.div(scores[SHORT_HISTORY], axis=0)).mean())
    click.echo(short.groupby("history")[["error", "in_80"]].mean().assign(ratio=ratios).round(2).to_string())

    pairs = [(case, [other for other in long + more if are_neighbours(case, other)]) for case in long + more]
    first = pd.DataFrame(row for case, neighbours in pairs for row in first_seasons(case, neighbours))
    first = first.groupby(["way", "river", "season", "stage"]).mean()
    click.echo(f"\nFirst seasons, {first.index.get_level_values('river').nunique()} runs:")
    click.echo(first.groupby("way")[["score", "in_80", "in_95"]].mean().round(3).to_string())
    click.echo(first.pivot_table("score", "way", "stage").round(3).to_string())

    for group in (long, more):
        cut = pd.DataFrame(row for case in group for row in cut_to_a_tenth(case))
        click.echo(
            f"A tenth, {len(group)} runs: {cut['times'].median():.2f} times the run; {cut['in_95'].mean():.0%} in 95%"
        )
    click.echo(pd.DataFrame({"pilot": mondays(folder, "pilot", (7, 15)), "eagle": mondays(folder, "eagle", (8, 10))}))


if __name__ == "__main__":
    main()
