"""`runcast assess --save`: stores the annual series, and offers the stock the river's other figures."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import click
import pandas as pd

from forecasts.assessment import Assessment, River
from forecasts.assessment.base.result import listed
from forecasts.core.messages import InputError, Message, RuncastError
from service.cli.base.project import local_user
from service.cli.base.terminal import CONTROLS, say

if TYPE_CHECKING:
    from jobs.assessing.offers import Offer
    from jobs.project import Project

OFFERED = ("targets", "eggs_per_fish", "release_mortality", "parr")


def save_options(run: Callable[..., None]) -> Callable[..., None]:
    options = (
        click.option("--save", metavar="STOCK", help="Store the result as this stock's annual series."),
        click.option("--save-from", type=int, metavar="YEAR", help="Store only this year and later ones."),
        click.option(
            "--adopt/--no-adopt",
            default=None,
            help="Copy the requirement, eggs per fish, release mortality and parr densities to the stock, where it "
            "lacks them. By default, you are asked in a terminal. In a script, they are listed but not copied.",
        ),
        click.option(
            "--overwrite",
            type=click.Choice(OFFERED),
            multiple=True,
            help="Copy this item to the stock even if the stock already has a different value.",
        ),
    )
    for option in reversed(options):
        run = option(run)
    return run


@dataclass(frozen=True)
class Saving:
    stock: str
    first_year: int
    adopt: bool | None
    overwrite: tuple[str, ...]

    @classmethod
    def taken_from(cls, options: dict[str, Any]) -> Self | None:
        """Remove the saving options from a command's options, and return them. None without `--save`."""
        stock, first_year, adopt, overwrite = (
            options.pop(name, None) for name in ("save", "save_from", "adopt", "overwrite")
        )
        if stock:
            return cls(stock, first_year or 0, adopt, overwrite)
        for flag, given in (("--save-from", first_year), ("--adopt", adopt), ("--overwrite", overwrite)):
            if given:
                raise InputError(f"{flag} needs --save STOCK.")
        return None

    def store(self, project: "Project", result: Assessment) -> list[str]:
        """Save the annual series to the stock, and return the lines to print."""
        from jobs.ingest import save_annual

        rows = result.annual(with_errors=True)
        rows = rows[rows.year >= self.first_year]
        if rows.empty:
            raise InputError(Message("The result has no year to save. Give an earlier year after --save-from."))
        receipt = save_annual(project, self.stock, rows, method=result.method, source=result.river)
        effect = receipt.effect
        counts = {"added": effect.added, "changed": effect.corrected, "unchanged": effect.unchanged}
        parts = [Message("{n:,} {n:figure|figures} {what}", n=n, what=what) for what, n in counts.items() if n]
        years = listed(range(rows.year.min(), rows.year.max() + 1))
        done = f"Saved {years} to {self.stock}: {', '.join(parts)}." if parts else f"Saved {years} to {self.stock}."
        return [*(f"Warning: {warning}" for warning in receipt.warnings), done, *_errors_saved(rows)]

    def offer(self, project: "Project", river: River, may_ask: bool) -> None:
        """Offer the stock the river's other figures. If one cannot be adopted, try the rest and then raise."""
        from jobs.assessing.offers import offers

        faults = []
        for name, offer in offers(project, self.stock, river, self.first_year):
            if not self._is_wanted(name, offer, may_ask):
                say(self._not_adopted(name, offer), err=True)
                continue
            try:
                offer.adopt(local_user())
            except RuncastError as error:
                faults.append(f"The stock could not be given {offer.what}. {error}")
            else:
                was = f" It had {offer.instead}." if offer.replaces else ""
                say(f"The stock now has {offer.what}.{was}", err=True)
        if faults:
            raise InputError(" ".join(faults))

    def _is_wanted(self, name: str, offer: "Offer", may_ask: bool) -> bool:
        if name in self.overwrite:
            return True
        if self.adopt is not None or not may_ask:
            return bool(self.adopt) and not offer.replaces
        question = f"Give the stock {offer.what}? It has {offer.instead}."
        return click.confirm(CONTROLS.sub("?", question), default=not offer.replaces, err=True)

    @staticmethod
    def _not_adopted(name: str, offer: "Offer") -> str:
        flag = f"--overwrite {name}" if offer.replaces else "--adopt"
        if name == "release_mortality":
            return (
                f"Warning: The assessment uses {offer.what}, but the stock's advice uses {offer.instead}. To change "
                f"the stock's value, add {flag}. The assessment's value is set in river.toml."
            )
        text = f"The assessment has {offer.what}. The stock has {offer.instead}. To copy this to the stock, add {flag}."
        return f"Warning: {text}" if offer.replaces else text


def _errors_saved(rows: pd.DataFrame) -> Iterator[str]:
    """Describe the errors saved with the returns, or with the spawners if the method gives no returns."""
    quantity = "returns" if (rows.quantity == "returns").any() else "spawners"
    for column, kind in (("cv", "independent between years"), ("common_cv", "common to all years")):
        if len(stated := rows[(rows.quantity == quantity) & (rows[column] > 0)]):
            typical = stated[column].median()
            yield (
                f"The {quantity} of {listed(stated.year)} have an error that is {kind}, with a median CV of "
                f"{typical:.0%}."
            )
