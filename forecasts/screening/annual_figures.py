"""Whether an annual figure is plausible beside other years, and beside its season's counts."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

from forecasts.core.days import numbers_of, seasons_of
from forecasts.core.evidence import ALL, RESULTS, Evidence, count_arrays
from forecasts.core.messages import Message
from forecasts.screening.sizes import MARGIN_FISH, NEAREST_SEASONS

# Judgements, checked on agencies' tables: see docs/methods/screening.md.
TIMES_BEYOND = 4
FEWEST_YEARS = 3
TIMES_BELOW, LEAST_MISSED = 20, 100  # fish
EGGS_PER_FISH = 5000  # roughly, to put that margin in eggs
CENSUS_ERROR = 0.1  # returns may be this far below the census, as some fish fall back and are counted again

# Returns of zero are impossible in a season when fish were counted. Any other low figure may be true.
LowCause = Literal["low", "impossible"]

# The quantities that are judged, each with the quantities that it is compared with.
GUIDES = {**{name: (name,) for name in RESULTS}, "outside": ("outside", "returns")}


@dataclass(frozen=True)
class SuspectFigure:
    """An annual figure that may be mistyped. `row` is its position in the annual table."""

    row: int
    year: int
    size_class: str
    quantity: str
    value: float
    reason: Message
    cause: LowCause | None = None  # None for a figure that is too high


def suspect_figures(
    annual: pd.DataFrame, confirmed: Collection[int] = (), set_aside: Collection[int] = ()
) -> list[SuspectFigure]:
    """The figures over four times the largest of the ten nearest other years.

    Parameters
    ----------
    annual
        The annual table. Each size class and quantity is judged alone.
    confirmed
        The positions of the figures that a person has vouched for. They are never suspect.
    set_aside
        The positions of the figures already known to be suspect. They are not reported again, and other figures are not
        compared with them.
    """
    table = annual[["year", "size_class", "quantity", "value"]].reset_index(drop=True)
    figures = table[table["value"].notna() & table["quantity"].isin(GUIDES) & ~table.index.isin(list(set_aside))]
    suspects = []
    for row, year, size_class, quantity, value in figures.itertuples():
        guides = figures[(figures["size_class"] == size_class) & figures["quantity"].isin(GUIDES[quantity])]
        years_apart = (guides["year"] - year).abs().drop(row)
        years = guides["year"][years_apart.sort_values(kind="stable").index].unique()[:NEAREST_SEASONS]
        if row in confirmed or len(years) < FEWEST_YEARS:
            continue
        usual = guides["value"][guides["year"].isin(years)].drop(row, errors="ignore")
        least, most = float(usual.min()), float(usual.max())
        if value > TIMES_BEYOND * most + MARGIN_FISH:
            suspects.append(SuspectFigure(row, year, size_class, quantity, value, _nearest_years(least, most)))
    return suspects


def _nearest_years(least: float, most: float) -> Message:
    if round(least) == round(most):
        reason = Message("The figure is {most:,.0f} in each of the nearest years.", most=most)
    else:
        reason = Message("The nearest years range from {least:,.0f} to {most:,.0f}.", least=least, most=most)
    return reason.coded("unlike_nearest_years")


def low_figures(
    evidence: Evidence, asked: Collection[int] = (), confirmed: Collection[int] = ()
) -> list[SuspectFigure]:
    """The annual figures that are implausibly low.

    Three kinds are found: returns of zero in a season when fish were counted, returns below the census count, and any
    figure that is tiny compared with the nearest years. `asked` holds the positions of the figures that already have a
    question, and `confirmed` the positions that a person has vouched for.
    """
    table = evidence.annual[["year", "size_class", "quantity", "value"]].reset_index(drop=True)
    figures = table[(table["value"] >= 0) & table["quantity"].isin(GUIDES)]
    if figures.empty:
        return []
    counted = _counted_by_season(evidence)
    low, below_census, compared = [], [], 0
    for row, year, size_class, quantity, value in figures.itertuples():
        about = row, year, size_class, quantity, value
        census, anywhere = counted.get((year, size_class), (0, 0)) if quantity == "returns" else (0, 0)
        compared += census > 0
        guides = figures[(figures["size_class"] == size_class) & figures["quantity"].isin(GUIDES[quantity])].drop(row)
        guides = guides[guides["value"] > 0]
        nearest = guides["value"].iloc[(guides["year"] - year).abs().argsort(kind="stable")[:FEWEST_YEARS]]
        margin = LEAST_MISSED * (EGGS_PER_FISH if quantity == "eggs" else 1)
        if value == 0 and anywhere > MARGIN_FISH:
            reason = Message("{n:,.0f} fish were counted that season.", n=anywhere).coded("fish_were_counted")
            low.append(SuspectFigure(*about, reason, "impossible"))
        elif value < (1 - CENSUS_ERROR) * census - MARGIN_FISH:
            reason = Message("That is fewer than the {n:,.0f} fish counted that season.", n=census)
            below_census.append(SuspectFigure(*about, reason.coded("below_census_count"), "low"))
        elif len(nearest) > 1 and TIMES_BELOW * value + margin <= nearest.min():
            low.append(SuspectFigure(*about, _nearest_years(float(nearest.min()), float(nearest.max())), "low"))
    if len(below_census) > max(FEWEST_YEARS, compared / 2):  # the table measures something else, so ask once
        latest = max(below_census, key=lambda figure: figure.year)
        reason = Message(
            "{first} In most other years, the returns are also below the count.", first=latest.reason
        ).coded("usually_below_census_count")
        is_known = any(figure.row in confirmed for figure in below_census)
        below_census = [] if is_known else [replace(latest, reason=reason)]
    return sorted(
        (figure for figure in (*low, *below_census) if figure.row not in asked), key=lambda figure: figure.row
    )


def _counted_by_season(evidence: Evidence) -> dict[tuple[int, str], tuple[float, float]]:
    """By season and size class, the fish at the census sites together, and the most at the census or any one index.

    Returns commonly leave out jacks, so the sum of the classes does too.
    """
    counts, (start, end, fish, _) = evidence.counts, count_arrays(evidence.counts)
    season, inside = seasons_of(numbers_of(start), numbers_of(end), evidence.inferred_window())
    rows = counts[["site", "size_class"]].assign(season=season, fish=fish)[inside]
    census: dict[tuple[int, str], float] = defaultdict(float)
    by_site: dict[tuple[int, str], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    totals = rows.groupby(["season", "size_class", "site"], as_index=False).agg({"fish": "sum"})
    for year, size_class, site, total in totals.itertuples(index=False):
        for name in {size_class} if size_class == "jack" else {size_class, ALL}:
            by_site[year, name][site] += total
            census[year, name] += total * (evidence.site(site).role == "census")
    return {key: (census[key], max(census[key], *sites.values())) for key, sites in by_site.items()}
