"""A stock's stored fence counts as season totals, and what is doubtful in each."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import pandas as pd

from forecasts.assessment.base.result import listed
from forecasts.assessment.base.settings import SIZES
from forecasts.assessment.returns.fence_totals import fence_totals
from forecasts.core.evidence import Evidence
from forecasts.core.messages import Message
from jobs.questions.question import Question
from jobs.stocks.state import StockState

WEEK = pd.Timedelta(days=7)
BUSY_WEEK = 0.05  # a judgement: with this share of its fish in its first or last week, a count may have missed more
NO_CENSUS = (
    "The stock has no census site, so no counts are taken from the store. If one of its sites is this river's fence, "
    "name it with the key site under [store] in river.toml."
)


class StoredFence:
    """A stock's stored fence counts, totalled by season.

    `counted` has the fish seen, by season and size class. `warnings` describe counts that cannot be used at all.
    """

    def __init__(self, state: StockState, site: str | None) -> None:
        self._state, stock = state, state.stock
        sites = (
            [stock.site(site)] if site else [census for census in stock.sites.values() if census.site.role == "census"]
        )
        self.name = f"{state.stock.name}, " + " plus ".join(census.name for census in sites)
        self._sites = {census.id: replace(census.site, role="census", upstream_of=None) for census in sites}
        rows = state.evidence.counts
        rows = rows[rows["site"].isin(self._sites) & (rows["end"] <= pd.Timestamp(state.today))]
        self._rows = self._within_seasons(rows[rows["count"].notna()])
        sized = self._rows[self._rows["size_class"].isin(SIZES)]

        self._totals: dict[str, pd.DataFrame] = {}
        if set(sized["size_class"]) == set(SIZES):
            evidence = Evidence(rows, sites=self._sites, window=state.window)
            self._totals = {size: fence_totals(evidence, size) for size in SIZES}
        self.counted = self._by_size("counted").dropna()
        self.seasons: list[int] = self.counted.index.tolist()
        self.warnings = [] if sites else [NO_CENSUS]
        if unsized := set(self._rows["season"]) - set(self.seasons):
            self.warnings.append(
                f"The stored counts of {listed(unsized)} do not give both small and large salmon, so they are not used."
            )

    def _within_seasons(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Add each row's `season`, and whether the row `is_inside` that season's dates."""
        window = self._state.window
        seasons = [window.season_of(day) for day in rows["end"].dt.date]
        spans = zip(rows["start"].dt.date, rows["end"].dt.date, seasons, strict=True)
        inside = [start <= window.end(season) and end >= window.start(season) for start, end, season in spans]
        return rows.assign(season=seasons, is_inside=pd.Series(inside, rows.index, bool))

    def _by_size(self, column: str) -> pd.DataFrame:
        by_size = {size: totals[column] for size, totals in self._totals.items()}
        return pd.DataFrame(by_size, columns=list(SIZES), dtype=float)

    def last_day(self, season: int) -> date | None:
        days = self._rows["end"][(self._rows["season"] == season) & self._rows["is_inside"]]
        return days.max().date() if len(days) else None

    def is_under_way(self, season: int) -> bool:
        return self._state.today < self._state.season_on(self._state.window.start(season)).over_from

    def is_whole(self, season: int) -> bool:
        """Whether the season was counted in full, with no estimated fish and no open question."""
        return bool((self._by_size("estimated").loc[season] < 0.5).all()) and not self._questions(season)

    def estimates(self, seasons: pd.Index) -> pd.DataFrame:
        """Whole-season counts with their standard errors, for the given seasons that were mostly counted."""
        total = (self.counted + self._by_size("estimated")).loc[seasons]
        mostly_counted = self._by_size("is_reliable").loc[seasons].all(axis=1)
        return total.join(self._by_size("se").add_suffix("_se"))[mostly_counted]

    def _questions(self, season: int) -> list[Question]:
        state = self._state
        return [
            question
            for question in (*state.open_questions(), *state.unquestioned)
            if question.subject.site in self._sites
            and (question.subject.end is None or state.window.season_of(question.subject.end) == season)
        ]

    def doubts(self, season: int) -> Iterator[str]:
        """Yield each reason why the season's total may be incomplete, and what was done about it."""
        for question in self._questions(season):
            about = f"The stored count of {season}" if question.subject.end else "Every stored count"
            asked = (
                question.numbered
                if question.id
                else f"{question.asks} {question.reason} The count is used, so please check it."
            )
            yield f"{about} is in doubt. {asked}"
        yield from self._gaps(season)
        rows = self._rows[self._rows["season"] == season]
        if outside := rows["count"][~rows["is_inside"]].sum():
            yield f"The total for {season} leaves out {outside:,.0f} fish counted outside the season's dates."
        rows = rows[rows["is_inside"]]
        unsized = rows["count"][~rows["size_class"].isin(SIZES)].sum()
        if unsized not in (0, self._seen(season)):  # they may only repeat the sum of the two sizes
            yield f"The total for {season} leaves out {unsized:,.0f} fish counted as neither small nor large."
        if self.is_whole(season):
            yield from _busy_ends(season, rows)

    def _seen(self, season: int) -> float:
        return float(self.counted.loc[season].sum())

    def _gaps(self, season: int) -> Iterator[str]:
        estimated, days = self._by_size("estimated").loc[season], self._by_size("days_missed").loc[season].max()
        start = f"The stored count of {season} is incomplete, with {self._seen(season):,.0f} fish seen."
        if (estimated < 0.5).all():
            if days:
                yield Message(
                    "In {season}, {days:.0f} {days:day was|days were} not counted. Too few fish usually pass then to "
                    "add any to the total.",
                    season=season,
                    days=days,
                )
        elif len(self.estimates(pd.Index([season]))):
            yield f"{start} An estimated {estimated.sum():,.0f} more passed on days that were not fully counted."
        else:
            yield f"{start} Too much of the run was missed to estimate the rest from that count."


def _busy_ends(season: int, rows: pd.DataFrame) -> Iterator[str]:
    first, last = rows["start"].min(), rows["end"].max()
    for day, verb, week in ((first, "began", rows["start"] < first + WEEK), (last, "ended", rows["end"] > last - WEEK)):
        if (share := rows["count"][week].sum() / max(rows["count"].sum(), 1)) > BUSY_WEEK:
            yield (
                f"The stored count of {season} is treated as complete, but it {verb} on {day:%Y-%m-%d}, with "
                f"{share:.0%} of its fish in that week. It may have missed part of the run."
            )
