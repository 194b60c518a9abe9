"""Build the settings tables for new rivers and sites."""

from collections.abc import Collection, Sequence

from forecasts.core.messages import InputError, Message
from jobs.project import Project
from jobs.reading import ReadOptions
from jobs.settings import Stock
from jobs.settings.written import Written, as_list
from jobs.setup.naming import new_id
from jobs.store import counts, revisions, tokens

# A site's role is `CENSUS`, `INDEX`, or `UPSTREAM_OF` followed by the id of the site that counts its fish first.
CENSUS, INDEX, UPSTREAM_OF = "census", "index", "upstream of "
# These reading options describe one particular file, and would be wrong for the next.
OF_ONE_FILE = ("kind", "year")


def new_stock_id(project: Project, name: str) -> str:
    """Choose an id for a new river, avoiding any id that has stored data or is named in somebody's token."""
    reached = [stock for holder in tokens.holders(project.db) for stock in holder.stocks]
    return new_id(name, [*project.settings.stocks, *revisions.known_stocks(project.db), *reached], "river")


def check_stock_name(project: Project, name: str, own_id: str | None = None) -> None:
    if any(
        stock.name.casefold() == name.casefold() and stock.id != own_id for stock in project.settings.stocks.values()
    ):
        raise InputError(Message("There is already a river with this name. Choose another name."))


def new_site_ids(names: Sequence[str], taken: Collection[str] = ()) -> list[str]:
    """Choose ids for new sites. No id is another site's name, because a file may use either."""
    ids: list[str] = []
    for name in names:
        ids.append(new_id(name, [*taken, *ids, *(other for other in names if other != name)], "site"))
    return ids


def site_names_in_use(project: Project, stock: Stock) -> list[str]:
    """The names of a stock's sites, and the ids of former sites that still have counts."""
    stored = [site for site, _ in counts.series_in_use(project.db, stock.id)]
    return [*stored, *(name for site in stock.sites.values() for name in site.names)]


def set_role(site: Written, role: str) -> None:
    """Set a site's role. The `role` key is written only if the kind of site does not imply it."""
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
