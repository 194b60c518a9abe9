"""What a person may do, and where, in words."""

from forecasts.core.messages import Message
from jobs.settings import Settings
from jobs.store.tokens import Holder

ROLES = {
    "reader": Message("reader"),
    "field": Message("field staff"),
    "manager": Message("manager"),
    "admin": Message("admin"),
}


def reach(settings: Settings, holder: Holder) -> str:
    """The names of the rivers that a person may work on, with the site for a crew member."""
    names = [settings.stocks[stock_id].name if stock_id in settings.stocks else stock_id for stock_id in holder.stocks]
    if holder.site and (stock := settings.stocks.get(holder.stocks[0])) and holder.site in stock.sites:
        names[0] += f" ({stock.sites[holder.site].name})"
    return ", ".join(names) or Message("all rivers")
