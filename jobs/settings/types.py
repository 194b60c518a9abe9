"""The settings as the rest of the program sees them. docs/settings.md explains each key."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from zoneinfo import ZoneInfo

from forecasts.core.calendar import Window
from forecasts.core.evidence import Options, Site
from forecasts.core.messages import InputError, Message
from forecasts.harvest.advice import Step
from forecasts.harvest.targets import Unit
from jobs.reading import ReadOptions
from jobs.settings.cron import Cron

# Folders that the inbox makes beside a stock's site folders.
IMPORTED, REFUSED = "imported", "refused"


class UnknownName(InputError):
    """A stock, site or size class that does not exist. The message lists those that do."""


class UnknownStock(UnknownName):
    pass


@dataclass(frozen=True)
class SiteSettings:
    id: str
    name: str
    kind: str
    site: Site
    silent_after: int
    read: ReadOptions
    url: str | None = field(repr=False)


@dataclass(frozen=True)
class Targets:
    on: Unit
    by_class: Mapping[str, float]


@dataclass(frozen=True)
class Fishery:
    """`targets` are the pre-season harvest targets. Both mappings are by size class."""

    id: str
    name: str
    targets: Mapping[str, int]
    steps: Mapping[str, tuple[Step, ...]]


@dataclass(frozen=True)
class Recipient:
    url: str = field(repr=False)
    language: str


@dataclass(frozen=True)
class AlertRules:
    """`levels` are by the name of a probability; `off` lists the kinds of alert that are not wanted."""

    levels: Mapping[str, tuple[float, ...]]
    margin: float
    advice_change: float
    off: tuple[str, ...]


@dataclass(frozen=True)
class Stock:
    id: str
    name: str
    window: Window | None
    size_classes: tuple[str, ...]
    simulated: bool
    sites: Mapping[str, SiteSettings]
    options: Options
    targets: Targets
    eggs_per_fish: Mapping[str, float]
    expected_removals: Mapping[str, float]
    release_mortality: float
    risk: float
    fisheries: Mapping[str, Fishery]
    notify: tuple[Recipient, ...]
    alerts: AlertRules

    def fishery_ids(self) -> dict[str, str]:
        """Each fishery's id, by its id and its name with their case folded."""
        return {text.casefold(): one.id for one in self.fisheries.values() for text in (one.name, one.id)}

    def find_site(self, text: str) -> SiteSettings | None:
        """The site with that id or name, in any case."""
        wanted = text.strip().casefold()
        return next((s for s in self.sites.values() if wanted in (s.id.casefold(), s.name.casefold())), None)

    def site(self, text: str) -> SiteSettings:
        if found := self.find_site(text):
            return found
        raise UnknownName(
            Message(
                "{stock} has no site '{site}'. Its sites are: {known}.",
                stock=self.id,
                site=text,
                known=", ".join(self.sites),
            )
        )


@dataclass(frozen=True)
class Settings:
    path: Path
    database: Path
    inbox: Path
    zone: ZoneInfo
    public: bool
    url: str | None
    ingest: Cron
    update: Cron
    sites: Cron
    language: str
    notify: tuple[Recipient, ...]
    alerts: AlertRules
    stocks: Mapping[str, Stock]

    def stock(self, stock_id: str) -> Stock:
        if stock_id in self.stocks:
            return self.stocks[stock_id]
        raise no_such_stock(stock_id, list(self.stocks))


def no_such_stock(stock_id: str, known: list[str]) -> UnknownStock:
    return UnknownStock(
        Message("There is no stock '{stock}'. The stocks are: {known}.", stock=stock_id, known=", ".join(known) or "-")
    )
