"""From a stock's evidence to the season table for any one day."""

from dataclasses import replace
from datetime import date

import numpy as np

from forecasts.core.annual import AnnualTable, ByYear
from forecasts.core.arrays import Array, Ints
from forecasts.core.calendar import Window
from forecasts.core.days import YEAR, day_of_year, length
from forecasts.core.evidence import ALL, Evidence, Site
from forecasts.core.messages import InputError, Message
from forecasts.core.season_window import infer_window
from forecasts.seasons import warnings as notices
from forecasts.seasons.counts import DailyCounts, add_up, last_report
from forecasts.seasons.covariates import Covariates
from forecasts.seasons.daily import SeasonCalendar, Series, site_series
from forecasts.seasons.spans import CountSpans
from forecasts.seasons.table import SeasonTable


class Archive:
    """One stock's evidence in arrays. Nothing dated after a forecast's day gets past `history`."""

    def __init__(self, evidence: Evidence, size_class: str) -> None:
        self.evidence, self.options, self.size_class = evidence, evidence.options, size_class
        self.ledger, self.annual = CountSpans.of(evidence), AnnualTable.of(evidence.annual)
        self.covariates = Covariates(evidence.covariates)
        known = sorted({ALL, *self.ledger.class_names, *self.annual.classes()})
        for name in (size_class, self.options.siblings.get(size_class, ALL)):
            if name not in known:
                raise InputError(
                    Message("There is no size class '{name}'. Use one of: {known}.", name=name, known=", ".join(known))
                )
        by_default = "small" if size_class == "large" and "small" in known else None
        self.sibling = self.options.siblings.get(size_class, by_default)

    def default_day(self) -> date:
        return self.evidence.default_day()

    def window(self, as_of: date) -> Window:
        known = self.ledger.where(self.ledger.ends_by(as_of))
        return self.evidence.window or infer_window(known.first, known.last, known.fish)

    def history(self, as_of: date, zero_through: date | None, with_later: bool = False) -> SeasonTable:
        """What was known on that day. `with_later` adds the later seasons, to leave only this one out."""
        window = self.window(as_of)
        season = window.season_of(as_of)
        seasons, inside = self.ledger.seasons(window)
        known = self.ledger.ends_by(as_of) | (with_later & (seasons > season))
        ledger, annual = self.ledger.where(known & inside), self.annual.known_in(season, with_later)
        frame = SeasonCalendar(window, self._years(ledger, annual, window, season), as_of, zero_through)
        history = self._returns(ledger, annual, frame, self.size_class)
        outside = notices.outside_the_window(self.ledger.where(known & ~inside), window)
        brood_unit, brood = self._brood(annual, frame.years)
        return replace(
            history,
            predictors={"brood": brood, **self._predictors(ledger, annual, frame)},
            brood_unit=brood_unit,
            last_count=ledger.where(ledger.ends_by(as_of)).last_day(),
            covariates=self.covariates.on(history.frame),
            warnings=(*outside, *history.warnings),
        )

    def assessed(self, frame: SeasonCalendar) -> float | None:
        """The annual table's returns for the season being forecast, which are known only once it is over."""
        season = int(frame.years[-1])
        if frame.as_of <= frame.window.end(season) or self.options.period:
            return None
        classes = self.ledger.where(self.ledger.ends_by(frame.as_of)).classes()
        return self.annual.known_in(season + 1).series("returns", self.size_class, classes).get(season)

    def hindsight(self) -> SeasonTable:
        """Every season there is, as the history of the one after them: what a backtest is scored against."""
        window = self.window(self.default_day())
        ledger = self.ledger.where(self.ledger.seasons(window)[1])
        years = self._seasons(ledger, self.annual, window)
        season = max(years, default=self.default_day().year) + 1
        frame = SeasonCalendar(
            window, np.array([*sorted(years), season]), window.start(season), self.options.zero_through
        )
        return self._returns(ledger, self.annual, frame, self.size_class)

    def _seasons(self, ledger: CountSpans, annual: AnnualTable, window: Window) -> set[int]:
        counted = np.unique(ledger.seasons(window)[0][~np.isnan(ledger.fish)]).tolist()
        return {*counted, *annual.series("returns", self.size_class)} - {*self.options.exclude}

    def _years(self, ledger: CountSpans, annual: AnnualTable, window: Window, season: int) -> Ints:
        years = self._seasons(ledger, annual, window) - {season}
        nearest = sorted(years, key=lambda year: (abs(year - season), year))[: self.options.history]
        return np.array([*sorted(nearest), season])

    def _returns(self, ledger: CountSpans, annual: AnnualTable, frame: SeasonCalendar, size_class: str) -> SeasonTable:
        ledger = ledger.where(np.isin(ledger.seasons(frame.window)[0], frame.years))
        ledger, successions = self._joining_successors(ledger)
        by_site, unsized = self._series(ledger, frame, size_class)
        assessed = _by_row(annual.series("returns", size_class, ledger.classes()), frame.years)
        census, indices = self._tallies(by_site)
        if self.options.period:
            frame, days = _period(frame, self.options.period)
            whole = census or (indices[0] if indices else None)
            by_site = {name: [_within(series, days) for series in parts] for name, parts in by_site.items()}
            census, indices = self._tallies(by_site)
            assessed = assessed * (whole.daily[:, days].sum(axis=1).clip(0) / whole.totals.clip(1) if whole else np.nan)
        reports = {name: (max(map(last_report, parts)), parts[0].step) for name, parts in by_site.items()}
        history = SeasonTable(frame, assessed, np.zeros(len(assessed)), assessed, census, indices, reports=reports)
        warnings = notices.unlisted_zeros(by_site) + notices.unsized(unsized, size_class) + successions
        warnings += notices.new_census_sites(
            {n: parts for n, parts in by_site.items() if self._site(n).role == "census"}
        )
        return _with_census_returns(replace(history, warnings=warnings))

    def _joining_successors(self, ledger: CountSpans) -> tuple[CountSpans, notices.Notices]:
        """Census sites that never counted side by side are one site renamed or moved: adding them would double it."""
        names = ledger.site_names
        census = [code for code, name in enumerate(names) if self._site(name).role == "census"]
        successors = ledger.successions(census) if len(census) > 1 else {}
        if not successors:
            return ledger, ()
        codes = np.array([successors.get(code, code) for code in range(len(names))])
        told = tuple(notices.succeeded(names[old], names[new]) for old, new in successors.items())
        return replace(ledger, site=codes[ledger.site]), told

    def _site(self, name: str) -> Site:
        return self.evidence.sites.get(name, Site())

    def _series(
        self, ledger: CountSpans, frame: SeasonCalendar, size_class: str
    ) -> tuple[dict[str, list[Series]], list[str]]:
        """Each site's series, and the sites that do not count this size class."""
        found = {}
        for code in np.unique(ledger.site[~np.isnan(ledger.fish)]):
            name = ledger.site_names[code]
            found[name] = site_series(ledger.where(ledger.site == code), frame, name, self._site(name), size_class)
        return {name: parts for name, parts in found.items() if parts}, [name for name in found if not found[name]]

    def _tallies(self, by_site: dict[str, list[Series]]) -> tuple[DailyCounts | None, tuple[DailyCounts, ...]]:
        def tally(names: list[str], breaks: tuple[int, ...] = ()) -> DailyCounts:
            parts = [series for name in names for series in by_site[name]]
            others = [series for name in by_site if name not in names for series in by_site[name]]
            return add_up(", ".join(names), parts, others, breaks)

        census = [name for name in by_site if self._site(name).role == "census"]
        indices = tuple(tally([name], self._site(name).breaks) for name in by_site if name not in census)
        return tally(census) if census else None, indices

    def _brood(self, annual: AnnualTable, years: Ints) -> tuple[str, Array]:
        """The eggs behind each season's run, or the spawners where only they reach this season's."""
        spawned = years - self.options.lags.get(self.size_class, 4 if self.size_class == "small" else 5)
        eggs, spawners = (_by_row(annual.series(unit), spawned) for unit in ("eggs", "spawners"))
        if eggs[-1] >= 0 or (np.isnan(spawners[-1]) and not np.isnan(eggs).all()):
            return "eggs", eggs
        return "spawners", spawners

    def _predictors(self, ledger: CountSpans, annual: AnnualTable, frame: SeasonCalendar) -> dict[str, Array]:
        years, name = frame.years, self.size_class
        parr_years = years - self.options.parr_lags.get(name, 2 if name == "small" else 3)
        found = {"parr": _by_row(annual.mean("parr", name), parr_years)}
        if not self.options.period:  # the agency forecasts the whole run
            found["outside"] = _by_row(annual.series("outside", name, annual.classes()), years)
            found["outside_cv"] = _by_row(annual.mean("outside_cv", name), years)
        if self.sibling:
            before = sorted({*(years - 1).tolist()} - {years[-1], *self.options.exclude})
            older = self._returns(ledger, annual, replace(frame, years=np.array([*before, years[-1]])), self.sibling)
            found["sibling"] = _by_row(dict(zip(before, older.returns.tolist(), strict=False)), years - 1)
        return found


def _by_row(values: ByYear, years: Ints) -> Array:
    return np.array([values.get(year, np.nan) for year in years.tolist()], dtype=float)


def _within(series: Series, days: slice) -> Series:
    return replace(series, fish=series.fish[:, days], rate=series.rate[:, days])


def _period(frame: SeasonCalendar, period: Window) -> tuple[SeasonCalendar, slice]:
    """The frame cut to the part of a period that lies within the season, and those columns."""
    first = (day_of_year(period.first) - day_of_year(frame.window.first)) % YEAR
    if first >= frame.width:
        first -= YEAR
    days = slice(max(first, 0), min(first + length(period), frame.width))
    if days.stop <= days.start:
        raise InputError(Message("The period lies outside the season. Choose dates within the season."))
    return replace(frame, skipped=days.start, kept=days.stop - days.start), days


def _with_census_returns(history: SeasonTable) -> SeasonTable:
    """Where the annual table has no figure, the census count stands in, scaled as it is in the years with both."""
    census = history.census
    if census is None:
        return history
    from_census = np.isnan(history.assessed) & ~np.isnan(census.totals)
    totals, doubt, warnings = census.totals, census.doubt, notices.part_seasons(history, census)
    if history.expansion is not None and from_census.any():
        both = np.flatnonzero(~np.isnan(history.expansion))
        nearest = np.argsort(np.abs(history.years[:, None] - history.years[both]), axis=1, kind="stable")[:, :5]
        totals = np.expm1(np.log1p(totals) + history.expansion[both][nearest].mean(axis=1)).clip(0)
        doubt = doubt + history.expansion[both].var()
        warnings += notices.scaled_seasons(history.years[from_census])
    return replace(
        history,
        returns=np.where(from_census, totals, history.assessed),
        doubt=np.where(from_census, doubt, 0),
        warnings=history.warnings + warnings,
    )
