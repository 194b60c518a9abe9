"""A stock's stored removals as season totals, of the kinds that a river folder has."""

import re
from collections.abc import Collection, Iterator
from typing import get_args

import pandas as pd

from forecasts.assessment.base.result import listed
from forecasts.assessment.base.settings import SIZES, RemovalKind, RiverSettings
from forecasts.core.messages import InputError
from jobs.assessing.stored_fence import StoredFence
from jobs.reading.base.vocabulary import fold
from jobs.stocks.removals import LAST_REPORT
from jobs.stocks.state import StockState

# The words by which a fishery's name gives its kind.
KINDS = {
    "angling": r"angl(ing|ers?)|recreati\w+|sport(ive)?|rods?",
    "first_nations": r"first nations?|indigenous|aboriginal|fsc|premieres? nations?|autochtones?",
    "broodstock": r"brood ?stock|hatchery|ecloserie",
    "fence_mortality": r"(fence|trap) (mortalit\w+|deaths?)",
    "estuary": r"commerciale?|estuary|estuaire",
}


class StoredRemovals:
    """A stock's removals, totalled by season. Fish with no size class are split as that season's fence count was."""

    def __init__(self, state: StockState, settings: RiverSettings, fence: StoredFence) -> None:
        self._state, self._settings, self._fence = state, settings, fence
        rows = state.removals.fillna({"kept": 0, "released": 0})
        rows = rows.assign(
            year=pd.Series([state.window.season_of(day) for day in rows["date"].dt.date], rows.index, "int64"),
            deaths=rows["kept"] + settings.removals.release_mortality * rows["released"],
        )
        self.seasons: list[int] = sorted(set(rows["year"]))
        rows = rows[~rows["year"].isin(list(filter(fence.is_under_way, self.seasons)))]
        self._rows = rows.assign(kind=rows["fishery"].map({name: self._kind(name) for name in set(rows["fishery"])}))

    def _kind(self, fishery: str) -> str:
        """The kind of a fishery's removals, from `river.toml` or else from the fishery's name.

        Angling is the only fishery below the fence that the fence method apportions.
        """
        stock = self._state.stock
        known = stock.fisheries.get(stock.fishery_ids().get(fishery.strip().casefold(), ""))
        names = [fishery, known.id, known.name] if known else [fishery]
        for name, kind in self._settings.store.fisheries.items():
            if name.casefold() in map(str.casefold, names):
                return kind
        kinds = [kind for kind, words in KINDS.items() if re.search(rf"\b({words})\b", fold(" ".join(names)))]
        if not kinds and (site := stock.find_site(fishery)) and site.kind == "camp":
            kinds = ["angling"]
        if known and known.is_below and "angling" not in kinds:
            kinds = ["estuary"]
        if len(kinds) != 1:
            raise InputError(
                f"The store has removals by '{fishery}', but that name does not show what kind of removal they are. "
                f'Under [store] in river.toml, write fisheries = {{ "{fishery}" = "KIND" }}, where KIND is one of: '
                f"{', '.join(get_args(RemovalKind))}."
            )
        return kinds[0]

    def total(self, kind: str, fate: str) -> pd.DataFrame:
        """The fish `kept` or `released`, or the `deaths`, by season and size."""
        rows = self._rows[self._rows["kind"] == kind]
        shares = self._fence.counted.div(self._fence.counted.sum(axis=1), axis=0).reindex(rows["year"])
        is_sized, by_size = rows["size_class"].isin(SIZES).to_numpy(), {}
        for size in SIZES:
            share = shares[size].mask(is_sized, (rows["size_class"] == size).to_numpy(float)).to_numpy()
            by_size[size] = (rows[fate] * share).mask(rows[fate] == 0, 0)
        fish = pd.DataFrame(by_size).set_axis(rows["year"])
        return fish.groupby("year").sum().drop(fish.index[fish.isna().any(axis=1)])

    def sources(self, kind: str, years: Collection[int]) -> Iterator[str]:
        rows = self._rows[(self._rows["kind"] == kind) & self._rows["year"].isin(years)]
        if len(rows):
            names = ", ".join(f"'{name}'" for name in sorted(set(rows["fishery"])))
            yield (
                f"The {kind} removals of {listed(years)} are from the store. They were reported by {names}, most "
                f"recently on {rows['date'].max():%Y-%m-%d}."
            )

    def doubts(self, years_taken: Collection[int]) -> Iterator[str]:
        rows, counted = self._rows, self._fence.counted
        unsized = set(rows["year"][~rows["size_class"].isin(SIZES) & (rows["kept"] + rows["released"] > 0)])
        if no_shares := unsized - set(counted.index[counted.sum(axis=1) > 0]):
            yield (
                f"Some stored removals of {listed(no_shares)} have no size class, and there is no fence count to "
                "apportion them by. No removals of their kind are taken from the store for those years."
            )
        if shared := (unsized - no_shares).intersection(years_taken):
            yield (
                f"Stored removals of {listed(shared)} that have no size class are apportioned by the size composition "
                "of the fence count."
            )
        for year in sorted(years_taken):
            last, end = rows["date"][rows["year"] == year].max().date(), self._fence.last_day(year)
            if last < (end or self._state.window.end(year)) - LAST_REPORT:
                yield (
                    f"The stored removals of {year} stop on {last}, and may be incomplete. If no more fish were taken, "
                    "import a row of zero for the season's last day."
                )
