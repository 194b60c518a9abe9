"""Whether an annual figure is plausible beside the same figure of other years."""

from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd

from forecasts.core.evidence import RESULTS
from forecasts.core.messages import Message
from forecasts.screening.sizes import MARGIN_FISH, NEAREST_SEASONS

# Judgements, checked on agencies' tables: see docs/methods/screening.md.
TIMES_BEYOND = 4
FEWEST_YEARS = 3

# The quantities that are judged, each with those that show what is usual. A forecast is judged by the runs too.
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


def suspect_figures(
    annual: pd.DataFrame, confirmed: Collection[int] = (), set_aside: Collection[int] = ()
) -> list[SuspectFigure]:
    """The figures over four times the largest of the ten nearest other years.

    A low figure is never suspect. Runs do collapse, and to leave such a year out would make the advice bolder.

    Parameters
    ----------
    annual
        The annual table. Each size class and quantity is judged alone.
    confirmed
        The positions of the figures that a person has vouched for. They are never suspect.
    set_aside
        Of those already known to be suspect. They are not found again, and are no guide to the others.
    """
    table = annual[["year", "size_class", "quantity", "value"]].reset_index(drop=True)
    figures = table[table["value"].notna() & table["quantity"].isin(GUIDES) & ~table.index.isin(list(set_aside))]
    found = []
    for row, year, size_class, quantity, value in figures.itertuples():
        guides = figures[(figures["size_class"] == size_class) & figures["quantity"].isin(GUIDES[quantity])]
        years_apart = (guides["year"] - year).abs().drop(row)
        years = guides["year"][years_apart.sort_values(kind="stable").index].unique()[:NEAREST_SEASONS]
        if row in confirmed or len(years) < FEWEST_YEARS:
            continue
        usual = guides["value"][guides["year"].isin(years)].drop(row, errors="ignore")
        least, most = float(usual.min()), float(usual.max())
        if value > TIMES_BEYOND * most + MARGIN_FISH:
            reason = Message("The nearest years have from {least:,.0f} to {most:,.0f}.", least=least, most=most)
            found.append(SuspectFigure(row, year, size_class, quantity, value, reason))
    return found
