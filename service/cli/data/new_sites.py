"""For `runcast import`: add the stock and the sites that a file needs, if they are not in the settings."""

from collections.abc import Sequence
from dataclasses import dataclass

import click

from jobs.project import Project
from jobs.reading import Reading, ReadOptions
from jobs.settings.written import Written
from jobs.setup import adding
from jobs.setup.adding import CENSUS, INDEX, UPSTREAM_OF
from jobs.setup.naming import plain_name
from jobs.setup.proposal import FoundSite, propose
from jobs.store import counts
from jobs.text.forecast import is_named_simulated
from service.cli.base.terminal import CONTROLS, say

EXAMPLE_SITES = {"fence": {"kind": "fence"}}  # as `runcast init` writes them


@dataclass
class NewSite:
    id: str
    name: str
    kind: str
    role: str


@dataclass
class Additions:
    """The stock and the sites to add to the settings.

    `kept` holds the ids of the stock's present sites, except an example site that has never been used.
    """

    stock_id: str
    is_new_stock: bool
    kept: list[str]
    sites: list[NewSite]

    def __str__(self) -> str:
        names = ", ".join(f"'{site.name}'" for site in self.sites)
        sites = f"the site{'s' * (len(self.sites) > 1)} {names}"
        return f"the stock '{self.stock_id}', with {sites}" if self.is_new_stock else f"{sites} in {self.stock_id}"

    def write(self, written: Written, source: str, options: ReadOptions) -> None:
        stock = written.setdefault("stocks", {}).setdefault(self.stock_id, {"sites": {}})
        stock["sites"] = {id_: stock["sites"][id_] for id_ in self.kept}
        for site in self.sites:
            stock["sites"][site.id] = {"name": site.name, "kind": site.kind}
            adding.set_role(stock["sites"][site.id], site.role)
        if self.is_new_stock:
            adding.keep_reading_options(stock, options)
            stock.update({"simulated": True} if is_named_simulated(source) else {})

    def report(self, dry_run: bool) -> None:
        verb = "Would add" if dry_run else "Added"
        roles = {
            CENSUS: "a census, whose counts are added to the run",
            INDEX: "an index, whose counts are not added to the run",
        }
        for site in self.sites:
            say(
                f"{verb} the site '{site.name}' ({site.id}), as {roles.get(site.role, site.role)}.",
                err=True,
            )


def additions_for(project: Project, stock_id: str, site: str | None, reading: Reading) -> Additions:
    """Work out which stock and sites the file needs that are not in the settings.

    A new site is a census, unless its figures look like a sample of the run or the stock already has counts.
    """
    stock = project.settings.stocks.get(stock_id)
    proposed: Sequence[FoundSite] = propose(reading).sites if stock is None or reading.kind == "counts" else ()
    labels = (
        [site]
        if site and len(proposed) == 1
        else [proposal.label or ("" if stock else "fence") for proposal in proposed]
    )
    missing = {label: proposal for label, proposal in zip(labels, proposed, strict=True) if label}
    kept, taken, is_counted = [], [], False
    if stock:
        is_counted = bool(counts.series_in_use(project.db, stock_id))
        is_example = project.settings.written["stocks"][stock_id]["sites"] == EXAMPLE_SITES and not is_counted
        missing = {label: proposal for label, proposal in missing.items() if not stock.find_site(label)}
        kept = [] if is_example and len(missing) == len(proposed) else list(stock.sites)
        taken = adding.site_names_in_use(project, stock)
    sites = [
        NewSite(
            id_,
            plain_name(label),
            "camp" if proposal.has_effort else "fence",
            INDEX if is_counted or proposal.may_be_an_index else CENSUS,
        )
        for id_, (label, proposal) in zip(adding.new_site_ids(list(missing), taken), missing.items(), strict=True)
    ]
    return Additions(stock_id, stock is None, kept, sites)


def is_agreed(additions: Additions) -> bool:
    """Ask whether to make the additions. If the user agrees, ask for the role of each site whose role is in doubt."""
    if not click.confirm(CONTROLS.sub("?", f"Create {additions}?"), default=True, err=True):
        return False
    earlier = list(additions.kept)
    for site in additions.sites:
        if earlier or site.role != CENSUS:
            say(f"What does '{site.name}' count?", err=True)
            say(f"  Answer {CENSUS} if it counts fish that no other site counts.", err=True)
            say(f"  Answer {INDEX} if it counts only a sample of the run.", err=True)
            if earlier:
                say(f"  If it counts another site's fish again, give that site's id ({', '.join(earlier)}).", err=True)
            choice = click.prompt("Answer", type=click.Choice([CENSUS, INDEX, *earlier]), default=site.role, err=True)
            site.role = choice if choice in (CENSUS, INDEX) else UPSTREAM_OF + choice
        earlier.append(site.id)
    return True
