"""Read the settings file."""

import tomllib
from pathlib import Path
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from forecasts.core.messages import InputError
from jobs.settings.alerts import parse_audience
from jobs.settings.cron import Cron
from jobs.settings.stock import parse_stock
from jobs.settings.table import TomlTable
from jobs.settings.types import Settings


def load_settings(path: Path) -> Settings:
    try:
        return _parse(TomlTable(tomllib.loads(_decode(path.read_bytes()))), path.resolve())
    except FileNotFoundError:
        raise InputError(f"There is no settings file {path}. Run `runcast init`, or name one with --config.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}. Mend that line.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _decode(data: bytes) -> str:
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"line {line} is not UTF-8 text. Save the file with the encoding UTF-8.") from None


def _parse(table: TomlTable, path: Path) -> Settings:
    zone, everyone = _zone(table), parse_audience(table)
    schedule = table.table("schedule")
    ingest, update = schedule.get("ingest", str, "*/10 * * * *"), schedule.get("update", str, "0 6 * * mon")
    sites = schedule.get("sites", str, "0 8 * * *")
    settings = Settings(
        path=path,
        database=path.parent / table.get("database", str, "runcast.db"),
        inbox=path.parent / table.get("inbox", str, "inbox"),
        zone=zone,
        public=table.get("public", bool, False),
        url=_url(table),
        ingest=schedule.parsed("ingest", lambda: Cron(ingest, zone)),
        update=schedule.parsed("update", lambda: Cron(update, zone)),
        sites=schedule.parsed("sites", lambda: Cron(sites, zone)),
        language=everyone.language,
        notify=everyone.recipients,
        alerts=everyone.rules,
        stocks={name: parse_stock(name, stock, everyone) for name, stock in table.tables("stocks")},
    )
    schedule.finish()
    table.finish()
    if not settings.stocks:
        raise table.error("stocks", "is missing. Add a table such as [stocks.my-river.sites.fence]")
    return settings


def _zone(table: TomlTable) -> ZoneInfo:
    name = table.get("timezone", str, "UTC")
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise table.error("timezone", f"is '{name}', which is not a time zone such as America/Moncton") from None


def _url(table: TomlTable) -> str | None:
    url = table.get("url", str)
    try:
        sound = url is None or (urlsplit(url).scheme in ("http", "https") and urlsplit(url).hostname)
    except ValueError:
        sound = False
    if not sound:
        raise table.error("url", "must be the service's address, such as https://runcast.example.org")
    return url and url.rstrip("/")
