"""One stock's data, read from the store at one moment, and the forecasts made from them."""

from dataclasses import replace
from datetime import date
from functools import cached_property

import pandas as pd

from forecasts.core.calendar import Window
from forecasts.core.days import numbers_of, seasons_of
from forecasts.core.evidence import ALL, Evidence
from forecasts.core.messages import Message
from forecasts.core.result import Forecast
from forecasts.engine import forecast
from jobs.project import Project
from jobs.settings import Stock
from jobs.settings.names import UnknownName
from jobs.store import counts, decisions, imports, revisions, tables
from jobs.store.database import snapshot


class StockState:
    def __init__(self, project: Project, stock: Stock) -> None:
        db = project.db
        self.stock = stock
        with snapshot(db):
            self.today = project.today(stock)
            self.revision = revisions.current(db, stock.id)
            self.import_ids = imports.in_force(db, stock.id)
            self.decisions = decisions.of_stock(db, stock.id)
            series = counts.series_in_use(db, stock.id)
            stored = counts.current(db, stock.id)
            annual, covariates, self.removals = (
                tables.from_imports(db, kind, self.import_ids) for kind in ("annual", "covariates", "removals")
            )
        self.series = [(site, size_class) for site, size_class in series if site in stock.sites]
        self.unlisted_sites = sorted({site for site, _ in series} - set(stock.sites))
        self.evidence = Evidence(
            counts=stored[stored["site"].isin(stock.sites)] if self.unlisted_sites else stored,
            annual=annual,
            covariates=covariates,
            sites={site.id: site.site for site in stock.sites.values()},
            window=stock.window,
            options=stock.options,
        )
        self._forecasts: dict[tuple[str, date, Window | None], Forecast] = {}

    @cached_property
    def window(self) -> Window:
        return self.evidence.inferred_window(self.today)

    @cached_property
    def counted(self) -> pd.DataFrame:
        """The counts, blanks aside, whose spans have ended."""
        rows = self.evidence.counts
        keep = rows["count"].notna().to_numpy() & (rows["end"].to_numpy() <= pd.Timestamp(self.today).to_datetime64())
        return rows if keep.all() else rows[keep]

    @cached_property
    def last_count(self) -> date | None:
        """The last day counted within a season."""
        starts, ends = (self.counted[column].to_numpy().astype("datetime64[D]") for column in ("start", "end"))
        if self.stock.window:
            _, inside = seasons_of(numbers_of(starts), numbers_of(ends), self.stock.window)
            ends = ends[inside]
        return ends.max().item() if len(ends) else None

    @cached_property
    def default_day(self) -> date:
        """The last day with a count; with none, the opening of the season that follows the annual table."""
        return self.last_count or self.evidence.default_day(self.today)

    @cached_property
    def classes(self) -> tuple[str, ...]:
        """The size classes that have data, without their sum."""
        found = {size_class for _, size_class in self.series} | set(self.evidence.annual["size_class"].tolist())
        order = self.stock.size_classes or tuple(self.stock.targets.by_class)
        return tuple(name for name in dict.fromkeys([*order, *sorted(found)]) if name in found and name != ALL)

    @property
    def served_classes(self) -> tuple[str, ...]:
        """What an update forecasts: each class, and their sum where there are several."""
        return self.classes if len(self.classes) == 1 else (*self.classes, ALL)

    def check_class(self, size_class: str) -> None:
        known = list(dict.fromkeys([*self.stock.size_classes, *self.classes, *self.stock.targets.by_class, ALL]))
        if size_class not in known:
            raise UnknownName(
                Message(
                    "{stock} has no size class '{name}'. Its classes are: {known}.",
                    stock=self.stock.id,
                    name=size_class,
                    known=", ".join(known),
                )
            )

    def forecast(self, size_class: str, as_of: date, period: Window | None = None) -> Forecast:
        key = (size_class, as_of, period)
        if key not in self._forecasts:
            evidence = self.evidence
            if period:
                evidence = replace(evidence, options=replace(evidence.options, period=period))
            self._forecasts[key] = forecast(evidence, size_class, as_of)
        return self._forecasts[key]
