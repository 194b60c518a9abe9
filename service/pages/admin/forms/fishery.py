"""The form for a fishery. Its `priority` field is not a setting: it sets the order of the river's fisheries."""

from collections.abc import Sequence

from forecasts.core.messages import Message
from jobs.settings import Stock
from jobs.settings.fisheries import Fishery, Measure, WarmWater
from jobs.text.settings import FISHERY_LABELS, LABELS, WARM_WATER_LABELS
from service.pages.admin.forms import inputs
from service.pages.admin.forms.form import Field, Group, Rows, Template
from service.pages.admin.forms.river import Parts, by_class, keyed, share
from service.pages.display import labels
from service.pages.display.language import local

LOCATIONS = {"above": Message("Upstream of the counting site"), "below": Message("Downstream of the counting site")}
LEVELS = {"limit": LABELS["limit"], "target": Message("Target"), "upper": LABELS["upper"], "ceiling": LABELS["ceiling"]}
CHANCE = inputs.percent(0.1, 99.9)


def fishery_form(stock: Stock, fishery: Fishery | None, classes: Sequence[str]) -> Parts:
    ids = list(stock.fisheries)
    places = len(ids) + (fishery is None)
    priority = ids.index(fishery.id) + 1 if fishery else places
    fields = [
        keyed("name", inputs.NAME, required=True, default=fishery and fishery.id),
        keyed("location", inputs.menu(LOCATIONS), default=Fishery.location),
        Field(
            ("priority",),
            Message("Priority"),
            inputs.whole(1, places),
            Message("The fishery with priority 1 gets its harvest first."),
            default=priority,
        ),
        *by_class(("targets",), FISHERY_LABELS["targets"], classes, inputs.FISH),
    ]
    size_class = keyed("size_class", inputs.menu({"": "", **{name: labels.size_choice(name) for name in classes}}))
    sized = [size_class] if len(classes) > 1 else []
    return [Group(fields), _steps(sized), _measures(sized, classes), _warm_water()]


def _steps(sized: Sequence[Field]) -> Rows:
    chance = Field(("chance",), Message("{name} (%)", name=LABELS["chance"]), CHANCE, required=True)
    return Rows(
        "steps",
        [Field(("target",), FISHERY_LABELS["target"], inputs.FISH, required=True), chance, *sized],
        lambda n: Message("Step {n}", n=n),
        Message("Add a step"),
        heading=LABELS["steps"],
        about=Message(
            "A step is a higher harvest target that was agreed in advance. It is recommended once the river has the "
            "chance needed of meeting its target, even with that harvest."
        ),
    )


def _measures(sized: Sequence[Field], classes: Sequence[str]) -> Rows:
    fields = [
        keyed("name", inputs.NAME, Message("Write it as it will be announced."), required=True),
        keyed("above", inputs.menu({"": Message("none"), **LEVELS})),
        share("chance", CHANCE, Message("If blank, it is 100% minus the risk you accept.")),
        *sized,
        *by_class(("deaths",), LABELS["deaths"], classes),
        keyed("closed", inputs.box()),
        keyed("from", inputs.day_of_year(Message("Start of the season"))),
        keyed("years_met", inputs.whole(1, 30), Message("Leave it blank if past seasons do not matter.")),
        keyed("of_last", inputs.whole(1, 30), Message("If blank, the last {n} seasons are used.", n=Measure.of_last)),
    ]
    return Rows(
        "measures",
        fields,
        lambda n: Message("Measure {n}", n=n),
        Message("Add a measure"),
        heading=LABELS["measures"],
        about=Message(
            "List the measures from the most generous to the strictest. The first one whose conditions are met is "
            "recommended. Include a measure with no conditions: it applies when none of the earlier ones does."
        ),
        ordered=True,
        template=Template(
            Message("Fill in a template: keep, release only, closed"),
            [
                {"name": local(Message("Keep one")), "above": "target"},
                {"name": local(Message("Release only"))},
                {"name": local(Message("Closed")), "closed": "on"},
            ],
        ),
    )


def _warm_water() -> Group:
    measure = Field(
        ("warm_water", "measure"),
        WARM_WATER_LABELS["measure"],
        inputs.NAME,
        Message("Type the name of one of the measures above."),
    )
    days = Message("If blank, it is {n}. The same number of cooler days ends the warm spell.", n=WarmWater.days)
    return Group(
        [
            measure,
            Field(
                ("warm_water", "above"),
                WARM_WATER_LABELS["above"],
                inputs.AMOUNT,
                partner=measure,
            ),
            Field(("warm_water", "days"), WARM_WATER_LABELS["days"], inputs.whole(1, 366), days),
        ],
        heading=LABELS["warm_water"],
        about=Message(
            "While the water is warm, this measure is recommended however large the run is. Leave these fields blank "
            "if there is no such rule."
        ),
    )
