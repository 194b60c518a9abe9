"""The forms for a river's settings, other than its sites and fisheries."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from forecasts.core.evidence import ALL
from forecasts.core.messages import Message
from forecasts.harvest.zones import POINTS
from jobs.settings import Stock
from jobs.settings.written import Place
from jobs.text.settings import LABELS
from service.pages.admin.forms import inputs
from service.pages.admin.forms.form import Field, Group, Rows
from service.pages.admin.forms.inputs import Input
from service.pages.display import labels
from service.web.access import readable_stocks

LANGUAGES = {"en": "English", "fr": "Français"}
Parts = list[Group | Rows]
_YES_OR_NO = inputs.menu(
    {"": Message("if the river has annual returns"), "true": Message("Yes"), "false": Message("No")}
)
CATCH_IN_RUN = replace(_YES_OR_NO, read=lambda text: _YES_OR_NO.read(text) == "true", show=lambda on: str(on).lower())


def keyed(key: str, kind: Input, help: str = "", **others: object) -> Field:
    """Make the field for a key at the top level of the form's table."""
    return Field((key,), LABELS[key], kind, help, **others)  # type: ignore[arg-type]


def share(key: str, kind: Input, help: str, default: float | None = None) -> Field:
    return Field((key,), Message("{name} (%)", name=LABELS[key]), kind, help, default=default)


def by_class(place: Place, label: str, classes: Sequence[str], kind: Input = inputs.AMOUNT) -> list[Field]:
    if list(classes) == [ALL]:
        return [Field((*place, ALL), label, kind)]
    return [
        Field((*place, name), Message("{first}, {second}", first=label, second=labels.size_choice(name)), kind)
        for name in classes
        if name != "on"  # that key holds the unit
    ]


def unit(place: Place, unset: str | None = None) -> Field:
    if unset:
        return Field((*place, "on"), LABELS["on"], inputs.menu({"": unset, **labels.UNITS}))
    return Field((*place, "on"), LABELS["on"], inputs.menu(labels.UNITS), default="returns")


def season() -> list[Field]:
    day = inputs.day_of_year(Message("work it out"))
    first, unused = (
        Field(("season", 0), Message("First day of the season"), day),
        Message("Counts after this day are not used."),
    )
    return [first, Field(("season", 1), Message("Last day of the season"), day, unused, partner=first)]


def time_zone(stock: Stock | None = None) -> Field:
    menu = inputs.time_zone(Message("the same as the service"), stock.zone if stock else None)
    return keyed("timezone", menu, Message("This sets today's date for the river."))


def _name_and_season(stock: Stock, _: Sequence[str]) -> Parts:
    early_run = keyed(
        "early_run_until", inputs.day_of_year(Message("work it out")), Message("This is used in the season report.")
    )
    name = keyed("name", inputs.NAME, required=True, default=stock.id)
    return [Group([name, *season(), early_run, time_zone(stock)]), _first_season(stock)]


def _first_season(stock: Stock) -> Group:
    others = {other.id: other.name for other in readable_stocks() if other.id != stock.id}
    if stock.timing_from:
        others.setdefault(stock.timing_from, stock.timing_from)
    day, dates = inputs.day_of_year(Message("not known")), list[Field]()
    titles = (
        Message("A quarter of the run has passed by"),
        Message("Half of the run has passed by"),
        Message("Three quarters of the run have passed by"),
    )
    for number, title in enumerate(titles):
        dates.append(Field(("forecast", "usual_dates", number), title, day, partner=dates[-1] if dates else None))
    about = Message(
        "A fence with no earlier season needs the run's usual timing before its counts can be used. Borrow it from a "
        "nearby river, or give the three dates. If you do both, the dates are used."
    )
    neighbour = keyed("timing_from", inputs.menu({"": Message("no other river"), **others}))
    return Group([neighbour, *dates], heading=Message("Run timing in a first season"), about=about)


def _targets(stock: Stock, classes: Sequence[str]) -> Parts:
    about = Message(
        "Returns are the whole run. Spawners are returns minus removals. Leave a field blank if there is no target."
    )
    risk = share(
        "risk",
        inputs.percent(0.1, 99.9),
        Message("The harvest advice keeps the chance of missing the target at or below this."),
        stock.risk,
    )
    mortality = share("release_mortality", inputs.percent(), "", stock.release_mortality)
    removals = by_class(("expected_removals",), LABELS["expected_removals"], classes)
    origins = inputs.menu({"all": Message("All fish"), "wild": Message("Wild fish only")})
    origin = keyed(
        "origin",
        origins,
        Message("If you choose wild fish only, the counts must say which fish are wild."),
        default="all",
    )
    in_run = keyed(
        "catch_in_run", CATCH_IN_RUN, Message("If you choose Yes, the forecast is of the run before fishing.")
    )
    has_fishery_below = any(fishery.is_below for fishery in stock.fisheries.values())
    return [
        Group([unit(("targets",)), *by_class(("targets",), Message("Target"), classes), origin], about=about),
        Group(
            by_class(("eggs_per_fish",), LABELS["eggs_per_fish"], classes),
            heading=Message("Eggs"),
            about=Message(
                "These are needed only for a target or reference point in eggs. Give the average over males and "
                "females."
            ),
        ),
        Group(
            [risk, mortality, *removals, *([in_run] if has_fishery_below else [])],
            heading=Message("Harvest advice"),
            about=Message(
                "The removals expected are the fish that will be killed over the whole season, including those so far."
            ),
        ),
    ]


def _points(classes: Sequence[str]) -> list[Field]:
    return [field for name in POINTS for field in by_class(("reference_points", name), LABELS[name], classes)]


def _reference_points(_: Stock, classes: Sequence[str]) -> Parts:
    about = Message(
        "A run below the limit reference point is in the critical zone. A run at or above the upper stock "
        "reference is in the healthy zone."
    )
    cap = share(
        "max_removal_rate",
        inputs.percent(),
        Message("This is a share of the run before fishing. Leave it blank if there is no cap."),
    )
    return [
        Group([unit(("reference_points",), Message("the same as the targets")), *_points(classes), cap], about=about)
    ]


def _earlier(_: Stock, classes: Sequence[str]) -> Parts:
    later = Message("as in later seasons")
    fields = [
        keyed("until", inputs.YEAR, required=True),
        unit(("targets",), later),
        *by_class(("targets",), Message("Target"), classes),
        Field(("reference_points",), Message("There were no reference points"), inputs.box({})),
        Field(
            ("reference_points", "on"),
            Message("Unit of the reference points"),
            inputs.menu({"": later, **labels.UNITS}),
        ),
        *_points(classes),
        share("max_removal_rate", inputs.percent(), ""),
    ]
    about = Message(
        "Enter the rules that applied up to and including a past season. If you leave the targets, the reference "
        "points or the cap blank, those of the later seasons are used."
    )
    return [Rows("earlier", fields, lambda n: Message("Entry {n}", n=n), Message("Add earlier seasons"), about=about)]


def _recipients(stock: Stock, _: Sequence[str]) -> Parts:
    usual = Message("the river's language ({language})", language=LANGUAGES[stock.language])
    fields = [keyed("email", inputs.EMAIL, required=True), keyed("language", inputs.menu({"": usual, **LANGUAGES}))]
    return [Rows("people", fields, lambda n: Message("Recipient {n}", n=n), Message("Add a recipient"))]


def _publishing(_: Stock, __: Sequence[str]) -> Parts:
    about = Message(
        "Anybody can open the public page. It shows the counts and the measures in force. It never shows advice, "
        "names or notes."
    )
    no_forecast = Field(("publish_forecast",), Message("Leave the forecast off the public page"), inputs.box(False))
    return [Group([keyed("publish", inputs.box()), no_forecast], about=about)]


def _archiving(_: Stock, __: Sequence[str]) -> Parts:
    about = Message(
        "An archived river keeps its data and pages. Its updates and alerts stop, and it is taken off the list "
        "of rivers."
    )
    return [Group([keyed("archived", inputs.box())], about=about)]


@dataclass(frozen=True)
class Section:
    """One page of a river's settings. `parts` builds its fields from the stock and its size classes."""

    title: str
    parts: Callable[[Stock, Sequence[str]], Parts]


SECTIONS = {
    "name": Section(Message("Name and season"), _name_and_season),
    "targets": Section(LABELS["targets"], _targets),
    "reference-points": Section(LABELS["reference_points"], _reference_points),
    "earlier": Section(LABELS["earlier"], _earlier),
    "recipients": Section(LABELS["people"], _recipients),
    "public": Section(Message("Public page"), _publishing),
    "archive": Section(Message("Archive"), _archiving),
}
