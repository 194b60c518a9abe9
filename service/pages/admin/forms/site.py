"""The form for a site. Its `sees` and `forget` fields are not settings: `saved_site` converts them."""

from collections.abc import Mapping
from dataclasses import replace

from forecasts.core.evidence import LARGEST_EFFICIENCY
from forecasts.core.messages import Message
from jobs.settings import SiteSettings, Stock
from jobs.settings.written import Written
from jobs.setup.adding import CENSUS, INDEX, UPSTREAM_OF, set_role
from jobs.text.questions import ABSENT_DAY_CHOICES
from jobs.text.settings import LABELS
from service.pages.admin.forms import inputs
from service.pages.admin.forms.form import Field, Group, Rows
from service.pages.admin.forms.river import Parts, keyed, share
from service.pages.display import labels

SEES = Message("What this site counts")
ABOUT_SAMPLES = Message(
    "If this site counts only a sample, the river also needs a site that counts the whole run, or a file of "
    "annual returns."
)


def roles(others: Mapping[str, str]) -> inputs.Input:
    """Make the menu of what a site counts. `others` has the names of the river's other sites, by id."""
    census = Message("Fish that no other site counts") if others else Message("The whole run")
    again = {UPSTREAM_OF + id_: Message("Fish already counted at {site}", site=name) for id_, name in others.items()}
    return inputs.menu({"": Message("Choose..."), CENSUS: census, **again, INDEX: Message("Only a sample of the run")})


def role_of(site: SiteSettings) -> str:
    return UPSTREAM_OF + site.upstream_of if site.upstream_of else site.site.role


def site_form(stock: Stock, site: SiteSettings | None, written: Written) -> Parts:
    others = {other.id: other.name for other in stock.sites.values() if other is not site}
    renaming = Message("If you rename the site, files that use its old name are still read.") if site else ""
    absent = inputs.menu({"": Message("ask if in doubt"), **ABSENT_DAY_CHOICES})
    fields = [
        keyed("name", inputs.NAME, renaming, required=True, default=site and site.id),
        keyed("kind", inputs.menu(labels.SITE_KINDS), default=SiteSettings.kind),
        Field(("sees",), SEES, roles(others), ABOUT_SAMPLES, required=True, default=site and role_of(site)),
        keyed("absent_days", absent),
        keyed("silent_after", inputs.whole(1, 366), default=SiteSettings.silent_after),
        keyed("breaks", inputs.YEARS, Message("For example, a trap was moved or a counter was replaced.")),
    ]
    if "read" in written:
        fields.append(
            Field(("forget",), Message("Forget the reading options saved for this site's files"), inputs.box())
        )
    return [Group(fields), _efficiency()] if site and site.site.role == "census" else [Group(fields)]


def _efficiency() -> Rows:
    fields = [
        replace(share("share", inputs.percent(1, 100 * LARGEST_EFFICIENCY), ""), required=True),
        share(
            "cv",
            inputs.percent(),
            Message("Give it as a coefficient of variation (CV). Leave it blank if the share is known exactly."),
        ),
        keyed("since", inputs.YEAR, Message("Leave it blank if the share applies to every season.")),
    ]
    about = Message(
        "If this site misses fish or counts too many, give the share that it counts. Add an entry each time the "
        "share changes."
    )
    return Rows(
        "efficiency",
        fields,
        lambda n: Message("Entry {n}", n=n),
        Message("Add an efficiency"),
        LABELS["efficiency"],
        about,
    )


def saved_site(table: Written, site: SiteSettings | None) -> Written:
    """Convert the form's result into a site's settings. A change of kind keeps the role that the form showed."""
    set_role(table, table.pop("sees", site and role_of(site)))
    if table.pop("forget", False):
        del table["read"]
    return table
