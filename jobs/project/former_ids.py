"""Notice that a stock's id was changed in the settings, which leaves its data under the old one."""

from collections.abc import Iterator
from datetime import timedelta

from forecasts.core.messages import Message
from jobs.project import Project
from jobs.settings import Stock
from jobs.store import counts, imports, renaming
from jobs.store.database import stamp

HINT_LASTS = timedelta(days=30)  # a judgement: after this, the old id is assumed to be a retired stock


def rename_hints(project: Project, stock: Stock) -> Iterator[Message]:
    """Yield a warning for each id that has data, is not in the settings, and may have been this stock's."""
    for name in renaming.unlisted(project.db, project.settings.stocks):
        if _may_have_been(project, stock, name):
            yield Message(
                "Data are stored under the id '{old}', which is not in the settings. If that was the id of {stock}, "
                "move them with `{command}`.",
                old=name,
                stock=stock.name,
                command=f"runcast rename {_as_typed(name)} {_as_typed(stock.id)}",
            ).coded("former_id", "grave")


def _may_have_been(project: Project, stock: Stock, name: str) -> bool:
    """Whether `name` may be the stock's former id.

    It may be if the stock has no data, or if its data began recently, after those of `name`, at the same sites.
    """
    db = project.db
    if not (import_ids := imports.in_force(db, stock.id)):
        return True
    first = imports.find(db, import_ids[0])
    is_new = first is not None and first["at"] > stamp(project.now() - HINT_LASTS)
    sites = {site for site, _ in counts.series_in_use(db, name)}
    return is_new and imports.in_force(db, name)[-1] < import_ids[0] and sites <= set(stock.sites)


def _as_typed(name: str) -> str:
    return f'"{name}"' if " " in name or "'" in name else name
