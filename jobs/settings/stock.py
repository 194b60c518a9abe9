"""One `[stocks.ID]` table, with its targets and its choices for the forecast."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self

from pydantic import AfterValidator, StrictBool, StrictInt, ValidateAs, model_validator

from forecasts.core.bounds import AMOUNT, FROM_ONE, SHARE
from forecasts.core.calendar import Window
from forecasts.core.evidence import ALL, Options
from forecasts.core.keys import BadKey, Many, MustBe, TomlTable, key
from forecasts.core.messages import InputError, Message
from forecasts.harvest.targets import Unit
from jobs.reading.base.vocabulary import size_class_name
from jobs.settings.alerts import Audience
from jobs.settings.fisheries import Chance, Fisheries
from jobs.settings.names import UnknownName, with_ids
from jobs.settings.site import SiteSettings

RELEASE_MORTALITY = 0.06  # from a report: the highest rate of the five (Restigouche, DFO Res. Doc. 95/122)
RISK = 0.25  # a judgement


def _window(days: tuple[str, ...]) -> Window | None:
    if len(days) not in (0, 2):
        raise MustBe('a first and a last day, such as ["05-20", "11-10"]')
    return Window.parse(*days) if days else None


FirstAndLastDay = Annotated[Window | None, ValidateAs(Many[str], _window)]
ByClass = Mapping[str, Annotated[int | float, AMOUNT]]
Years = Annotated[int, FROM_ONE]


@dataclass(frozen=True)
class Targets(TomlTable):
    on: Unit = key("returns", "The unit of the targets.")
    by_class: ByClass = key({}, "The target for that size class, or for `all`.", name="CLASS")

    @model_validator(mode="before")
    @classmethod
    def _gather_classes(cls, written: Any) -> Any:
        if not isinstance(written, dict):
            return written
        unit = {"on": written["on"]} if "on" in written else {}
        return unit | {"CLASS": {name: value for name, value in written.items() if name != "on"}}


@dataclass(frozen=True)
class ForecastSettings(Options, TomlTable):
    """Those of the forecast's `Options` that can be set in the file."""

    history: Years | None = key(None, "Use only this many of the latest earlier seasons.", unset="all")
    exclude: Many[StrictInt] = key((), "Seasons to leave out.")
    siblings: Mapping[str, str] = key({}, "By class: the one whose last run predicts it.", unset="small, for large")
    lags: Mapping[str, Years] = key({}, "By class: years from spawning to return.", unset="4 for small, else 5")
    parr_lags: Mapping[str, Years] = key({}, "By class: years from parr to return.", unset="2 for small, else 3")
    period: FirstAndLastDay = key(None, "Forecast only these days, given like `season`. The targets apply to them.")


@dataclass(frozen=True, kw_only=True)
class Stock(Audience):
    id: str = ""
    name: str = key("", "As shown on pages and in alerts.", unset="the id")
    window: FirstAndLastDay = key(
        None,
        'First and last day, as `["05-20", "11-10"]`. It may cross New Year.',
        name="season",
        unset="inferred",
    )
    size_classes: Many[str] = key(
        (), "Any other name in a file is refused.", unset="those first imported, small, large and any with a target"
    )
    simulated: StrictBool = key(False, "Label everything as simulated, and treat the last day with a count as today.")
    targets: Targets = key(Targets(), "What the harvest advice protects.")
    eggs_per_fish: ByClass = key({}, "By class: eggs per spawner, males included. A target in eggs needs it.")
    expected_removals: ByClass = key({}, "By class: deaths expected over the whole season, those so far included.")
    release_mortality: Annotated[int | float, SHARE] = key(RELEASE_MORTALITY, "The share of released fish that die.")
    risk: Chance = key(RISK, "The chance of missing the target that the harvest advice accepts.")
    options: ForecastSettings = key(ForecastSettings(), "Choices for the forecast.", name="forecast")
    sites: Annotated[Mapping[str, SiteSettings], AfterValidator(with_ids)] = key({}, "One or more [sites](#a-site).")
    fisheries: Fisheries = key({}, "Its [fisheries](#a-fishery), in order of priority.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.sites:
            raise BadKey("sites", "is missing. Add a table for each site, such as [stocks.my-river.sites.fence].")
        for name in self.targets.by_class if self.targets.on == "eggs" else ():
            needed = (self.size_classes or self.eggs_per_fish or [ALL]) if name == ALL else [name]
            if missing := [size for size in needed if size not in self.eggs_per_fish]:
                raise BadKey("eggs_per_fish", f"needs a figure for '{missing[0]}', as the target is in eggs.")
        self._check_class_names()
        return self

    def _check_class_names(self) -> None:
        by_class = {
            "targets": self.targets.by_class,
            "eggs_per_fish": self.eggs_per_fish,
            "expected_removals": self.expected_removals,
        }
        for name in (*self.size_classes, *(name for figures in by_class.values() for name in figures)):
            if (usual := size_class_name(name)) != name:
                raise InputError(f"it has a size class '{name}', which is read as '{usual}'. Use that name.")
        by_class |= {f"fisheries.{fishery.id}.targets": fishery.targets for fishery in self.fisheries.values()}
        for table, figures in by_class.items():
            if self.size_classes and (unknown := set(figures) - {ALL, *self.size_classes}):
                known = ", ".join(self.size_classes)
                raise BadKey(f"{table}.{min(unknown)}", f"is not a size class. They are: {known}.")

    def fishery_ids(self) -> dict[str, str]:
        """Each fishery's id, by its id and its name with their case folded."""
        return {text.casefold(): one.id for one in self.fisheries.values() for text in (one.name, one.id)}

    def find_site(self, text: str) -> SiteSettings | None:
        """The site with that id or name, in any case."""
        wanted = text.strip().casefold()
        return next((s for s in self.sites.values() if wanted in (s.id.casefold(), s.name.casefold())), None)

    def site(self, text: str) -> SiteSettings:
        if found := self.find_site(text):
            return found
        raise UnknownName(
            Message(
                "{stock} has no site '{site}'. Its sites are: {known}.",
                stock=self.id,
                site=text,
                known=", ".join(self.sites),
            )
        )
