"""The top-level keys of `runcast.toml`, and the functions that load the whole file."""

import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, Self
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, StrictBool, model_validator

from forecasts.core.keys import BadKey, MustBe, inherit, key
from forecasts.core.messages import InputError
from jobs.settings.alerts import AppriseUrl, Audience
from jobs.settings.backups import Backups, Location
from jobs.settings.names import no_such_stock, with_ids
from jobs.settings.schedule import Schedule, TimeZone
from jobs.settings.site import FeedUrl
from jobs.settings.stock import Stock
from jobs.settings.toml import decode, validate
from jobs.settings.written import Written, digest


def _service_url(url: str) -> str:
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname:
            return parts._replace(query="", fragment="").geturl().rstrip("/")
    raise MustBe("the service's address, such as https://runcast.example.org")


ServiceUrl = Annotated[str, AfterValidator(_service_url)]


@dataclass(frozen=True, kw_only=True)
class Settings(Audience):
    path: Path = Path("runcast.toml")
    named_path: Path = Path("runcast.toml")  # the path as it was given; if that is a link, `path` is its target
    text: str = field(default="", repr=False, compare=False)  # the file's text
    written: Written = field(default_factory=dict, repr=False, compare=False)
    database_has_moved: bool = False  # the file names another database than the one that this process opened
    database: Location = key(Path("runcast.db"), "The SQLite database file. Keep it on a local disk.")
    inbox: Location = key(
        Path("inbox"), "The inbox folder. Files that are put in its `STOCK/SITE` subfolders are imported."
    )
    zone: TimeZone = key(ZoneInfo("UTC"), "The time zone for the schedule and for today's date.", name="timezone")
    url: ServiceUrl | None = key(
        None, "The address at which people open runcast. Alerts link to it. Set it if you use a proxy."
    )
    public: StrictBool = key(False, "Let anyone who can reach the service read it without a token.")
    mail: AppriseUrl | None = key(
        None, "The Apprise URL of the mail server that sends alerts to `people`.", secret=True
    )
    heartbeat: FeedUrl | None = key(
        None, "The URL of an uptime monitor, which runcast calls while the service is healthy.", secret=True
    )
    backups: Backups = key(Backups(), "The scheduled backups.")
    schedule: Schedule = key(Schedule(), "When the jobs run.")
    stocks: Annotated[Mapping[str, Stock], AfterValidator(with_ids)] = key({}, "The [stocks](#a-stock).")

    @model_validator(mode="before")
    @classmethod
    def _hand_down_alert_rules(cls, written: Any) -> Any:
        return inherit(written, "stocks", ["language", "alerts"])

    @model_validator(mode="after")
    def _complete(self) -> Self:
        for name, stock in self.stocks.items():
            others = [other for other in self.stocks if other != name]
            if stock.timing_from not in (None, *others):
                known = ", ".join(others) or "there are no others"
                raise BadKey(f"stocks.{name}.timing_from", f"must be the id of another stock ({known}).")
        everyone = self.recipients(self.mail)
        stocks = {
            name: replace(stock, notify=stock.recipients(self.mail, everyone)) for name, stock in self.stocks.items()
        }
        return replace(self, notify=everyone, stocks=stocks, schedule=self.schedule.in_zone(self.zone))

    @property
    def active_stocks(self) -> list[Stock]:
        """The stocks that are not archived."""
        return [stock for stock in self.stocks.values() if not stock.archived]

    @property
    def feeds(self) -> dict[tuple[str, str], str]:
        """The URL of each site that has one, keyed by stock id and site id."""
        stocks = self.active_stocks
        return {(stock.id, site.id): site.url for stock in stocks for site in stock.sites.values() if site.url}

    def stock(self, stock_id: str) -> Stock:
        if stock_id in self.stocks:
            return self.stocks[stock_id]
        raise no_such_stock(stock_id, list(self.stocks))


def load_settings(path: Path) -> Settings:
    try:
        return parse_settings(decode(path.read_bytes()), path)
    except FileNotFoundError:
        raise InputError(
            f"There is no settings file {path}. Run `runcast init` to write one, or give its path with --config."
        ) from None


def parse_settings(text: str, path: Path) -> Settings:
    """Parse settings as if `text` were saved at `path`. No file is read or written."""
    settings, path = replace(validate(text, Settings, path), named_path=path.absolute()), path.resolve()
    written = tomllib.loads(text)
    shared = digest(written | {"stocks": list(settings.stocks)})
    stocks = {
        id_: replace(stock, version=digest([shared, written["stocks"][id_]])) for id_, stock in settings.stocks.items()
    }
    database, inbox = path.parent / settings.database, path.parent / settings.inbox
    return replace(settings, path=path, text=text, written=written, stocks=stocks, database=database, inbox=inbox)
