"""New rivers and sites, as tables of the settings."""

from collections.abc import Collection, Sequence

from forecasts.core.messages import InputError, Message
from jobs.project import Project
from jobs.reading import ReadOptions
from jobs.settings import Stock
from jobs.settings.written import Written, as_list
from jobs.setup.naming import new_id
from jobs.store import counts, revisions, tokens

# How a site stands to the run: one of these two, or `UPSTREAM_OF` and the id of the site whose fish it sees again.
CENSUS, INDEX, UPSTREAM_OF = "census", "index", "upstream of "
# Reading options that are true of one file, and would misread the next.
OF_ONE_FILE = ("kind", "year")


def new_stock_id(project: Project, name: str) -> str:
    """An id for a new river. It is never an id that has old data, or that somebody's token still reaches."""
    reached = [stock for holder in tokens.holders(project.db) for stock in holder.stocks]
    return new_id(name, [*project.settings.stocks, *revisions.known_stocks(project.db), *reached], "river")


def check_stock_name(project: Project, name: str, own_id: str | None = None) -> None:
    if any(
        stock.name.casefold() == name.casefold() and stock.id != own_id for stock in project.settings.stocks.values()
    ):
        raise InputError(Message("There is already a river of this name."))


def new_site_ids(names: Sequence[str], taken: Collection[str] = ()) -> list[str]:
    """A file may name a site by its id, so no id is another site's name."""
    ids: list[str] = []
    for name in names:
        ids.append(new_id(name, [*taken, *ids, *(other for other in names if other != name)], "site"))
    return ids


def site_names_in_use(project: Project, stock: Stock) -> list[str]:
    """The names of a stock's sites, and the ids of former sites that still have counts."""
    stored = [site for site, _ in counts.series_in_use(project.db, stock.id)]
    return [*stored, *(name for site in stock.sites.values() for name in site.names)]


def set_role(site: Written, role: str) -> None:
    """`role` is written only where the kind of site does not imply it."""
    site.pop("upstream_of", None)
    if role.startswith(UPSTREAM_OF):
        site["upstream_of"], role = role.removeprefix(UPSTREAM_OF), INDEX
    implied = CENSUS if site.get("kind", "fence") == "fence" and "upstream_of" not in site else INDEX
    if site.get("role", implied) != role:
        site["role"] = role


def keep_known_as(table: Written, former_name: str) -> None:
    """Keep the former name of a site or a fishery, so that files which use it are still read."""
    known = [table.get("name", ""), *as_list(table.get("also_called"))]
    if former_name and former_name.casefold() not in map(str.casefold, known):
        table["also_called"] = [*known[1:], former_name]


def keep_reading_options(stock: Written, options: ReadOptions) -> None:
    """Save the options with which a river's first file was read, for later files of the same layout."""
    given = {key: value for key, value in vars(options).items() if value not in (None, ()) and key not in OF_ONE_FILE}
    if given:
        table = next(iter(stock["sites"].values())) if len(stock["sites"]) == 1 else stock
        table["read"] = {key: list(value) if isinstance(value, tuple) else value for key, value in given.items()}
