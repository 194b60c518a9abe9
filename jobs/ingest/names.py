"""Match a file's site and size-class names to a stock's."""

import pandas as pd
from sqlite_utils import Database

from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message, Remedy, either
from jobs.reading.base.doubts import MOST_CHOICES, option
from jobs.reading.recipe import Recipe
from jobs.settings import SiteSettings, Stock
from jobs.settings.names import UnknownName
from jobs.store import counts

USUAL_CLASSES = {"small", "large"}


def place_in(source: str, line: float) -> Message:
    return either(terminal=Message("{name}, line {line}", name=source, line=int(line)), page=source)


def _unknown(rows: pd.DataFrame, column: str, name: str, source: str, cause: str) -> UnknownName:
    place = place_in(source, rows["line"][rows[column] == name].iloc[0])
    return UnknownName(Message("{name}: {value}", name=place, value=cause))


def site_ids(
    rows: pd.DataFrame, stock: Stock, chosen: SiteSettings | None, source: str, recipe: Recipe | None
) -> dict[str, str]:
    """Return the site id for each site name in a file.

    The `chosen` site is used for rows that name no site, and for a file whose only site name is not in the settings.
    """
    names = list(rows["site"].unique())
    default = chosen or (next(iter(stock.sites.values())) if len(stock.sites) == 1 else None)
    ids = {}
    for name in names:
        if name and not (chosen and len(names) == 1 and not stock.find_site(name)):
            try:
                ids[name] = stock.site(name).id
            except UnknownName as error:
                in_settings = Message(
                    "{cause} If the file means one of those sites, give that site this name in the settings.",
                    cause=error.message,
                )
                on_a_page = Message(
                    "{river} has no site called '{name}'. Say below which site the fish belong to, or ask an admin to "
                    "add this one.",
                    river=stock.name,
                    name=name,
                )
                remedies = _as_one_site(names, recipe) if default else []
                cause = either(terminal=in_settings, page=on_a_page).coded("unknown_site", "ordinary", *remedies)
                raise _unknown(rows, "site", name, source, cause) from None
        elif default:
            ids[name] = default.id
        else:
            cause = Message(
                "The file does not say which site this row is for. Choose one of: {known}.",
                known=", ".join(stock.sites),
            )
            raise _unknown(rows, "site", name, source, cause)
    if chosen and ids and chosen.id not in ids.values():
        raise InputError(
            Message(
                "{file} was sent for {site}, but its rows are for {other}. Send it for that site.",
                file=source,
                site=chosen.id,
                other=", ".join(ids.values()),
            )
        )
    if len(set(ids.values())) < len(ids):
        raise InputError(
            Message("{file} uses two different names for the same site. Use one name for each site.", file=source)
        )
    return ids


def _as_one_site(names: list[str], recipe: Recipe | None) -> list[Remedy]:
    """Return the options that would read a file of several sites as one site: adding them up, or choosing a site."""
    if recipe is None:
        return []
    if any(figure.site for figure in recipe.figures):
        alone = [Remedy("option", "count_column", figure.column) for figure in recipe.figures]
        return [Remedy("option", "duplicates", "add"), *alone[: MOST_CHOICES * (len(alone) == len(names))]]
    columns = [rule.name for rule in recipe.tables[0].columns if rule.role in ("site", "place")][:1]
    chosen = [Remedy("option", "where", f"{column}={name}") for column in columns for name in names[:MOST_CHOICES]]
    if len(names) == 1:
        return [Remedy("option", "column", f"{column}=ignore") for column in columns]
    return [Remedy("option", "column", f"{column}=part") for column in columns] + chosen


def check_size_classes(db: Database, rows: pd.DataFrame, stock: Stock, source: str) -> None:
    """Refuse a size class that the settings do not list or, if they list none, that the stock has never counted."""
    series = counts.series_in_use(db, stock.id)
    stored = {size_class for _, size_class in series}
    known = set(stock.size_classes) or stored | set(stock.rules.size_classes) | set(stock.eggs_per_fish)
    allowed = known | {ALL} | (set() if stock.size_classes else USUAL_CLASSES)
    names = set(rows["size_class"].unique())
    if (stock.size_classes or stored) and (unknown := names - allowed):
        cause = Message(
            "{stock} has no size class '{name}'. Its classes are: {known}. {remedy}",
            remedy=either(
                terminal=Message("To add a size class, list it in the stock's size_classes setting."),
                page=Message("Correct the name, or ask an admin to add it to the river's size classes."),
            ),
            stock=either(terminal=stock.id, page=stock.name),
            name=min(unknown),
            known=", ".join(sorted(known)),
        )
        raise _unknown(rows, "size_class", min(unknown), source, cause)
    if "count" in rows and ALL in names and ALL not in stock.size_classes and (stock.size_classes or stored - {ALL}):
        for site in rows["site"][rows["size_class"] == ALL].unique():
            usual = {size_class for where, size_class in series if where == site} or set(stock.size_classes)
            if usual and ALL not in usual:
                cause = Message(
                    "This count has no size class, so the forecasts for {classes} would leave it out. Give its size "
                    "class in a column, or with {size_class}. {remedy}",
                    size_class=option("size_class", among=sorted(usual)),
                    remedy=either(
                        terminal=Message("For unsorted fish, add 'all' to the size_classes setting."),
                        page=Message("If the fish are not sorted by size, ask an admin to allow that for this river."),
                    ),
                    classes=", ".join(sorted(usual)),
                )
                raise _unknown(rows[rows["site"] == site], "size_class", ALL, source, cause)
