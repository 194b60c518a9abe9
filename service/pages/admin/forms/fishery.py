"""The form for a fishery. `priority` is not a setting, but its place among the river's fisheries."""

from collections.abc import Sequence

from forecasts.core.messages import Message
from jobs.settings import Stock
from jobs.settings.fisheries import Fishery, Measure, WarmWater
from jobs.text.settings import LABELS
from service.pages.admin.forms import inputs
from service.pages.admin.forms.form import Field, Group, Rows, Template
from service.pages.admin.forms.river import Parts, by_class, keyed, share
from service.pages.display import labels
from service.pages.display.language import local

LOCATIONS = {"above": Message("Above the count"), "below": Message("Below the count")}
LEVELS = {"limit": LABELS["limit"], "target": Message("Target"), "upper": LABELS["upper"], "ceiling": LABELS["ceiling"]}
CHANCE = inputs.percent(0.1, 99.9)


def fishery_form(stock: Stock, fishery: Fishery | None, classes: Sequence[str]) -> Parts:
    ids = list(stock.fisheries)
    places = len(ids) + (fishery is None)
    priority = ids.index(fishery.id) + 1 if fishery else places
    own = [
        keyed("name", inputs.NAME, required=True, default=fishery and fishery.id),
        keyed("location", inputs.menu(LOCATIONS), default=Fishery.location),
        Field(
            ("priority",), Message("Priority"), inputs.whole(1, places), Message("1 is served first."), default=priority
        ),
        *by_class(("targets",), Message("Pre-season harvest target"), classes, inputs.FISH),
    ]
    size_class = keyed("size_class", inputs.menu({"": "", **{name: labels.size_choice(name) for name in classes}}))
    sized = [size_class] if len(classes) > 1 else []
    return [Group(own), _steps(sized), _measures(sized, classes), _warm_water()]


def _steps(sized: Sequence[Field]) -> Rows:
    chance = Field(("chance",), Message("{name} (%)", name=LABELS["chance"]), CHANCE, required=True)
    return Rows(
        "steps",
        [Field(("target",), Message("Raise to"), inputs.FISH, required=True), chance, *sized],
        lambda n: Message("Raise {n}", n=n),
        Message("Add a raise"),
        heading=LABELS["steps"],
        about=Message("A raise is recommended once the river has that chance of meeting its target with it."),
    )


def _measures(sized: Sequence[Field], classes: Sequence[str]) -> Rows:
    fields = [
        keyed("name", inputs.NAME, Message("As it is announced."), required=True),
        keyed("above", inputs.menu({"": Message("none"), **LEVELS})),
        share("chance", CHANCE, Message("Blank for 100% less the accepted risk.")),
        *sized,
        *by_class(("deaths",), LABELS["deaths"], classes),
        keyed("closed", inputs.box()),
        keyed("from", inputs.day_of_year(Message("Start of the season"))),
        keyed("years_met", inputs.whole(1, 30), Message("Blank if they do not matter.")),
        keyed("of_last", inputs.whole(1, 30), Message("Blank for {n} seasons.", n=Measure.of_last)),
    ]
    return Rows(
        "measures",
        fields,
        lambda n: Message("Measure {n}", n=n),
        Message("Add a measure"),
        heading=LABELS["measures"],
        about=Message(
            "List them from the most generous to the strictest. The first whose condition holds is recommended. "
            "Include one with no conditions: it applies when none of those before it does."
        ),
        ordered=True,
        template=Template(
            Message("Start from keep, release only and closed"),
            [
                {"name": local(Message("Keep one")), "above": "target"},
                {"name": local(Message("Release only"))},
                {"name": local(Message("Closed")), "closed": "on"},
            ],
        ),
    )


def _warm_water() -> Group:
    measure = Field(("warm_water", "measure"), Message("Measure"), inputs.NAME, Message("The name of one above."))
    days = Message("Blank for {n}. It takes as many cooler days to end it.", n=WarmWater.days)
    return Group(
        [
            measure,
            Field(
                ("warm_water", "above"),
                Message("Lowest temperature of the day is above"),
                inputs.AMOUNT,
                partner=measure,
            ),
            Field(("warm_water", "days"), Message("Days in a row"), inputs.whole(1, 366), days),
        ],
        heading=LABELS["warm_water"],
        about=Message(
            "While the water is warm, this measure is recommended whatever the run. Leave it blank for none."
        ),
    )
