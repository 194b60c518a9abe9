"""The form for a new river, filled in from its first file. It requires the answers that the forecast depends on."""

from forecasts.core.evidence import ALL
from forecasts.core.messages import Message
from jobs.settings.written import Written
from jobs.setup.adding import CENSUS, keep_known_as, new_site_ids, set_role
from jobs.setup.naming import plain_name
from jobs.setup.proposal import FoundSite, RiverProposal
from jobs.text.questions import ABSENT_DAY_CHOICES, what_absent_days_mean
from jobs.text.settings import LABELS
from service.pages.admin.forms import inputs
from service.pages.admin.forms.form import Field, Form, Group
from service.pages.admin.forms.river import by_class, keyed, season, time_zone
from service.pages.admin.forms.site import ABOUT_SAMPLES, SEES, roles
from service.pages.display import labels
from service.pages.display.language import local

UNKNOWN = "unknown"  # leaves the question open
# Eggs need more settings, so they are set up later.
UNITS = {name: labels.UNITS[name] for name in ("spawners", "returns")}


def site_name(site: FoundSite) -> str:
    return site.label or local(Message("Counting site"))


def sites_by_id(proposal: RiverProposal) -> dict[str, FoundSite]:
    return dict(zip(new_site_ids([site.label for site in proposal.sites]), proposal.sites, strict=True))


def new_river_form(proposal: RiverProposal, name: str) -> Form:
    sites, window = sites_by_id(proposal), proposal.season
    table: Written = {"name": name}
    if window:
        table["season"] = ["{:02}-{:02}".format(*day) for day in (window.first, window.last)]
    if proposal.size_classes != (ALL,):
        table["size_classes"] = [plain_name(size_class) for size_class in proposal.size_classes]
    table["sites"] = {
        id_: {"name": plain_name(site_name(site)), "kind": "camp" if site.has_effort else "fence"}
        for id_, site in sites.items()
    }
    classes = [name for name in proposal.size_classes if name != ALL] or [ALL]
    table["targets"] = {"on": "spawners"}  # a settings file that names no unit still means returns
    unit = Field(("targets", "on"), LABELS["on"], inputs.menu(UNITS))
    about = Message(
        "Returns are the whole run. Spawners are returns minus removals. Leave a field blank if there is no target."
    )
    target = Group([*by_class(("targets",), Message("Target"), classes), unit], heading=Message("Target"), about=about)
    river = Group([keyed("name", inputs.NAME, required=True), *season(), time_zone()], heading=Message("River"))
    return Form([river, *(_site(id_, sites) for id_ in sites), target], table)


def _site(id_: str, sites: dict[str, FoundSite]) -> Group:
    """Make the fields for one site.

    The largest site defaults to a census, unless its counts look like an index. The user must choose for the others.
    """
    site, place, is_largest = sites[id_], ("sites", id_), id_ == next(iter(sites))
    others = {other: site_name(in_file) for other, in_file in sites.items() if other != id_}
    label = SEES if is_largest else Message("Does this site count the same fish as another site?")
    role = CENSUS if is_largest and not site.may_be_an_index else None
    fields = [
        Field((*place, "name"), Message("Name of the site"), inputs.NAME, required=True),
        Field((*place, "kind"), LABELS["kind"], inputs.menu(labels.SITE_KINDS)),
        Field((*place, "sees"), label, roles(others), ABOUT_SAMPLES if site.may_be_an_index else "", True, role),
    ]
    if site.skips:
        choices = inputs.menu({"": Message("Choose..."), **ABSENT_DAY_CHOICES, UNKNOWN: Message("I do not know yet")})
        fields.append(Field((*place, "absent_days"), what_absent_days_mean(site_name(site)), choices, site.skips, True))
    return Group(fields, site.label if len(sites) > 1 else "", heading=LABELS["sites"] if is_largest else "")


def saved_river(table: Written, proposal: RiverProposal) -> Written:
    for id_, in_file in sites_by_id(proposal).items():
        site = table["sites"][id_]
        set_role(site, site.pop("sees", CENSUS))
        keep_known_as(site, in_file.label)
        if site.get("absent_days") == UNKNOWN:
            del site["absent_days"]
    return table
