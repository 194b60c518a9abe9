"""A forecast cut down to what a list or a headline needs, and kept in the cache."""

from dataclasses import dataclass
from datetime import date
from typing import Any, Self

from forecasts.core.evidence import ALL
from forecasts.core.messages import RuncastError
from jobs.settings import Stock
from jobs.stocks.document import forecast_document
from jobs.stocks.freshness import in_season
from jobs.stocks.report import make_report
from jobs.stocks.state import StockState
from service.pages.display.formats import Spread
from service.web.context import project, service


@dataclass(frozen=True)
class Reference:
    level: float
    chance: float  # of ending above it


@dataclass(frozen=True)
class ForecastSummary:
    size_class: str
    season: int
    as_of: date
    data_through: date | None
    count_to_date: float
    closed: bool
    returns: Spread
    target: Reference | None
    last_year: Reference | None
    five_year_mean: Reference | None
    unit: str  # the target's
    result: Spread  # in that unit

    @classmethod
    def of(cls, document: dict[str, Any]) -> Self:
        """From the forecast's JSON, which is also how an issued forecast is stored."""

        def reference(name: str) -> Reference | None:
            level, chance = document["references"][name], document["probabilities"][f"exceeds_{name}"]
            return None if chance is None else Reference(level, chance)

        def spread(part: dict[str, Any]) -> Spread:
            return Spread(*(part["quantiles"][level] for level in ("0.1", "0.5", "0.9")))

        return cls(
            size_class=document["size_class"],
            season=document["season"],
            as_of=date.fromisoformat(document["as_of"]),
            data_through=date.fromisoformat(document["data_through"]) if document["data_through"] else None,
            count_to_date=document["count_to_date"],
            closed=document["closed"],
            returns=spread(document),
            target=reference("target"),
            last_year=reference("last_year"),
            five_year_mean=reference("five_year_mean"),
            unit=document["target"]["on"] if document["target"] else "returns",
            result=spread(document["target"] or document),
        )

    @property
    def chance(self) -> float | None:
        return self.target.chance if self.target else None

    def adds_targets(self, stock: Stock) -> bool:
        """Its target is the sum of the classes', which one class can meet while another falls short."""
        return self.size_class == ALL and ALL not in stock.targets.by_class and len(stock.targets.by_class) > 1


def standing_on(state: StockState, size_class: str, day: date) -> ForecastSummary | None:
    """None where the data of that day support no forecast."""

    def make() -> ForecastSummary | None:
        try:
            return ForecastSummary.of(forecast_document(make_report(state, size_class, day)))
        except RuncastError:
            return None

    return service().cache.get(project(), state.stock, ("standing", state.revision, size_class, day), make)


def judged_classes(stock: Stock, served: tuple[str, ...]) -> tuple[str, ...]:
    """The classes with a target of their own; with none, the whole run."""
    return tuple(name for name in served if name in stock.targets.by_class) or served[-1:] or (ALL,)


def worst_first(standings: list[ForecastSummary | None]) -> list[ForecastSummary]:
    return sorted(filter(None, standings), key=lambda found: 2 if found.chance is None else found.chance)


def leading_class(state: StockState, day: date) -> str:
    """The class that a river's page opens on: the one least likely to meet its target."""
    classes = judged_classes(state.stock, state.served_classes)
    ranked = worst_first([standing_on(state, name, day) for name in classes]) if len(classes) > 1 else []
    return ranked[0].size_class if ranked else classes[0]


def is_stale(state: StockState, season: int) -> bool:
    """A later season has opened since that one."""
    now, window = state.window.season_of(state.today), state.stock.window
    opened = state.today >= window.start(now) if window else in_season(state)
    return season < (now if opened else now - 1)
