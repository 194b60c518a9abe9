"""One `[stocks.ID]` table."""

import re

from forecasts.core.calendar import Window
from forecasts.core.evidence import ALL, Options, Site
from forecasts.core.messages import InputError
from jobs.reading import ReadOptions
from jobs.reading.base.vocabulary import size_class_name
from jobs.settings.alerts import Audience, parse_audience
from jobs.settings.fisheries import parse_fisheries
from jobs.settings.table import TomlTable
from jobs.settings.types import IMPORTED, REFUSED, SiteSettings, Stock, Targets

# The highest of the rates in the five reports (Restigouche, DFO Res. Doc. 95/122).
RELEASE_MORTALITY = 0.06
RISK = 0.25


def parse_stock(stock_id: str, table: TomlTable, everyone: Audience) -> Stock:
    _check_id(stock_id, table)
    targets, audience = table.table("targets"), parse_audience(table, everyone)
    stock = Stock(
        id=stock_id,
        name=table.get("name", str) or stock_id,
        window=_window(table, "season"),
        size_classes=table.items("size_classes", str),
        simulated=table.get("simulated", bool, False),
        sites={name: _site(name, site) for name, site in table.tables("sites")},
        options=_options(table.table("forecast")),
        targets=Targets(targets.choice("on", ("returns", "spawners", "eggs"), "returns"), targets.numbers()),
        eggs_per_fish=table.table("eggs_per_fish").numbers(),
        expected_removals=table.table("expected_removals").numbers(),
        release_mortality=table.number("release_mortality", RELEASE_MORTALITY, high=1),
        risk=table.number("risk", RISK, low=0.001, high=0.999),
        fisheries=parse_fisheries(table),
        notify=audience.recipients,
        alerts=audience.rules,
    )
    table.finish()
    _check(stock, table)
    return stock


def _check_id(name: str, table: TomlTable) -> None:
    if not re.fullmatch(r"\w([\w .'-]*\w)?", name) or name in (IMPORTED, REFUSED):
        raise InputError(
            f"{table.path} cannot be a folder's name. Use letters, digits, spaces and hyphens, "
            f"and not '{IMPORTED}' or '{REFUSED}'."
        )


def _check(stock: Stock, table: TomlTable) -> None:
    if not stock.sites:
        raise table.error("sites", f'is missing. Add [{table.path}.sites.fence] with kind = "fence"')
    if stock.targets.on == "eggs":
        for name in stock.targets.by_class:
            needed = (stock.size_classes or stock.eggs_per_fish or [ALL]) if name == ALL else [name]
            if missing := [size for size in needed if size not in stock.eggs_per_fish]:
                raise table.error("eggs_per_fish", f"needs a figure for '{missing[0]}', as the target is in eggs")
    by_class = {
        "targets": stock.targets.by_class,
        "eggs_per_fish": stock.eggs_per_fish,
        "expected_removals": stock.expected_removals,
    } | {f"fisheries.{fishery.id}.targets": fishery.targets for fishery in stock.fisheries.values()}
    for name in (*stock.size_classes, *stock.targets.by_class, *stock.eggs_per_fish, *stock.expected_removals):
        if (usual := size_class_name(name)) != name:
            raise InputError(f"{table.path} has a size class '{name}', which is read as '{usual}'. Use that name.")
    for key, figures in by_class.items():
        if stock.size_classes and (unknown := set(figures) - {ALL, *stock.size_classes}):
            raise table.error(
                f"{key}.{min(unknown)}", f"is not a size class. They are: {', '.join(stock.size_classes)}"
            )


def _window(table: TomlTable, key: str) -> Window | None:
    days = table.items(key, str)
    if len(days) not in (0, 2):
        raise table.error(key, 'must be a first and a last day, such as ["05-20", "11-10"]')
    return table.parsed(key, lambda: Window.parse(*days)) if days else None


def _site(site_id: str, table: TomlTable) -> SiteSettings:
    _check_id(site_id, table)
    kind = table.choice("kind", ("fence", "trap", "camp"), "fence")
    read = table.get("read", dict, {})
    site = SiteSettings(
        id=site_id,
        name=table.get("name", str) or site_id,
        kind=kind,
        site=Site(
            role=table.choice("role", ("census", "index"), "census" if kind == "fence" else "index"),
            absent_days=table.choice("absent_days", ("missing", "zero"), "missing"),
            breaks=table.items("breaks", int),
        ),
        silent_after=table.number("silent_after", 10, low=1, high=366, whole=True),
        read=table.parsed("read", lambda: ReadOptions.from_mapping(read)),
        url=table.get("url", str),
    )
    if site.url is not None and not site.url.startswith(("http://", "https://", "${")):
        raise table.error("url", "must start with http:// or https://")
    table.finish()
    return site


def _options(table: TomlTable) -> Options:
    siblings = table.table("siblings")
    options = Options(
        history=table.number("history", low=1, whole=True),
        exclude=table.items("exclude", int),
        siblings={name: siblings.get(name, str) for name in siblings.values},
        lags=table.table("lags").numbers(low=1, whole=True),
        parr_lags=table.table("parr_lags").numbers(low=1, whole=True),
        period=_window(table, "period"),
    )
    table.finish()
    return options
