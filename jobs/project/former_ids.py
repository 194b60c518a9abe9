"""Notice that a stock's id was changed in the settings, which leaves its data under the old one."""

from collections.abc import Iterator

from forecasts.core.messages import Message
from jobs.project import Project
from jobs.settings import Stock
from jobs.store import counts, imports, renaming


def rename_hints(project: Project, stock: Stock) -> Iterator[Message]:
    """One for each id that has data, is not in the settings, and may have been this stock's.

    Any may have been, if the stock has no data. Otherwise the id's data must all be older, and from the stock's sites.
    """
    db = project.db
    for name in renaming.unlisted(db, project.settings.stocks):
        own = imports.in_force(db, stock.id)
        theirs, sites = imports.in_force(db, name), {site for site, _ in counts.series_in_use(db, name)}
        if not own or (theirs[-1] < own[0] and sites <= set(stock.sites)):
            yield Message(
                "Data are stored under the id '{old}', which is not in the settings. If that was the id of {stock}, "
                "move them with `{command}`.",
                old=name,
                stock=stock.name,
                command=f"runcast rename {_as_typed(name)} {_as_typed(stock.id)}",
            )


def _as_typed(name: str) -> str:
    return f'"{name}"' if " " in name or "'" in name else name
