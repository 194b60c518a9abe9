"""One `[stocks.ID]` table, with its choices for the forecast."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal, Self

import pandas as pd
from pydantic import StrictBool, StrictInt, ValidateAs, model_validator

from forecasts.core.bounds import FROM_ONE, SHARE
from forecasts.core.calendar import MonthDay, Window, in_year, parse_month_day
from forecasts.core.evidence import ALL, Options, are_quartile_dates
from forecasts.core.keys import BadKey, Many, MustBe, TomlTable, key
from forecasts.core.messages import InputError, Message
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.vocabulary import size_class_name
from jobs.settings.alerts import Audience
from jobs.settings.fisheries import Chance, DayOfYear, Fisheries
from jobs.settings.names import UnknownName
from jobs.settings.rules import ByClass, Earlier, ReferencePoints, RemovalRate, Rules, Targets
from jobs.settings.schedule import TimeZone
from jobs.settings.site import SavedOptions, Sites, SiteSettings

RELEASE_MORTALITY = 0.06  # from a report: the highest rate of the five (Restigouche, DFO Res. Doc. 95/122)
RISK = 0.25  # a judgement


def _window(days: tuple[str, ...]) -> Window | None:
    if len(days) not in (0, 2):
        raise MustBe('a first and a last day, such as ["05-20", "11-10"]')
    return Window.parse(*days) if days else None


def _quartile_dates(texts: tuple[str, ...]) -> tuple[MonthDay, ...] | None:
    days = tuple(map(parse_month_day, texts))
    if days and not are_quartile_dates(days):
        raise MustBe('three days in order, such as ["07-01", "07-12", "07-25"]')
    return days or None


QuartileDates = Annotated[tuple[MonthDay, ...] | None, ValidateAs(Many[str], _quartile_dates)]
FirstAndLastDay = Annotated[Window | None, ValidateAs(Many[str], _window)]
Years = Annotated[int, FROM_ONE]


@dataclass(frozen=True)
class ForecastSettings(Options, TomlTable):
    """Those of the forecast's `Options` that can be set in the file."""

    history: Years | None = key(None, "Use only this many of the latest earlier seasons.", unset="all")
    exclude: Many[StrictInt] = key((), "Seasons to leave out.")
    siblings: Mapping[str, str] = key({}, "By class: the one whose last run predicts it.", unset="small, for large")
    lags: Mapping[str, Years] = key({}, "By class: years from spawning to return.", unset="4 for small, else 5")
    parr_lags: Mapping[str, Years] = key({}, "By class: years from parr to return.", unset="2 for small, else 3")
    period: FirstAndLastDay = key(None, "Forecast only these days, given like `season`. The targets apply to them.")
    usual_dates: QuartileDates = key(
        None,
        "For a census in its first season: the days by which a quarter, half and three quarters of the run have "
        'usually passed, as `["07-01", "07-12", "07-25"]`.',
    )


@dataclass(frozen=True, kw_only=True)
class Stock(Audience):
    id: str = ""
    version: str = field(default="", compare=False)  # changes with any setting that bears on it
    name: str = key("", "As shown on pages and in alerts.", unset="the id")
    window: FirstAndLastDay = key(
        None,
        'First and last day, as `["05-20", "11-10"]`. It may cross New Year.',
        name="season",
        unset="inferred",
    )
    zone: TimeZone | None = key(
        None, 'The time zone that decides "today" here.', name="timezone", unset="the service's"
    )
    early_run_until: DayOfYear | None = key(
        None,
        'The last day of the early run, as `"08-31"`, for the season report.',
        unset="19 August, where a fifth to four fifths of the run has usually passed by then, else its half-way day",
    )
    size_classes: Many[str] = key(
        (), "Any other name in a file is refused.", unset="those first imported, small, large and any with a target"
    )
    simulated: StrictBool = key(False, "Label everything as simulated, and treat the last day with a count as today.")
    publish: StrictBool = key(False, "Serve its [public page](../guides/pages.md#the-public-page), with no sign-in.")
    publish_forecast: StrictBool = key(True, "Show the forecast on that page, beside the counts and what is in force.")
    archived: StrictBool = key(False, "Keep its data and pages, but stop its updates, feeds and alerts, and unlist it.")
    targets: Targets = key(Targets(), "What the harvest advice protects.")
    origin: Literal["all", "wild"] = key("all", "Which fish the targets and reference points are about.")
    reference_points: ReferencePoints = key(ReferencePoints(), "Its [reference points](#reference-points).")
    max_removal_rate: RemovalRate | None = key(
        None, "The largest share of the run, before fishing, that may be removed.", unset="no cap"
    )
    earlier: Many[Earlier] = key((), "What applied in [earlier seasons](#earlier-seasons).")
    eggs_per_fish: ByClass = key({}, "By class: eggs per spawner, males included. A target in eggs needs it.")
    expected_removals: ByClass = key({}, "By class: deaths expected over the whole season, those so far included.")
    release_mortality: Annotated[int | float, SHARE] = key(RELEASE_MORTALITY, "The share of released fish that die.")
    risk: Chance = key(RISK, "The chance of missing the target that the harvest advice accepts.")
    catch_in_run: StrictBool | None = key(
        None,
        "Whether the catch of fisheries below the census is evidence of the run, which is then the run before fishing.",
        unset="true if the stock has annual returns",
    )
    timing_from: str | None = key(
        None, "The id of a stock whose run timing is borrowed while the census is in its first season."
    )
    options: ForecastSettings = key(ForecastSettings(), "Choices for the forecast.", name="forecast")
    read: SavedOptions = key(ReadOptions(), "[Reading options](files.md#reading-options) for a file of several sites.")
    sites: Sites = key({}, "One or more [sites](#a-site).")
    fisheries: Fisheries = key({}, "Its [fisheries](#a-fishery), in order of priority.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.sites:
            raise BadKey("sites", "is missing. Add a table for each site, such as [stocks.my-river.sites.fence].")
        if self.window and self.early_run_until and not self.window.contains(in_year(2001, self.early_run_until)):
            raise BadKey("early_run_until", "must be a day within the season.")
        by_class = {"eggs_per_fish": self.eggs_per_fish, "expected_removals": self.expected_removals}
        for prefix, rules in self._rules_by_key().items():
            rules.check_goal_range(prefix)
            for name, table in rules.tables():
                self._check_eggs(prefix + name, table)
                by_class[prefix + name] = table.by_class
        self._check_class_names(by_class)
        for fishery in self.fisheries.values():
            fishery.check_measures(self.rules)
        return self

    def _rules_by_key(self) -> dict[str, Rules]:
        by_key = {"": self.rules}
        for number, earlier in enumerate(self.earlier, 1):
            if earlier.until in (other.until for other in self.earlier[: number - 1]):
                raise BadKey(f"earlier[{number}].until", f"repeats {earlier.until}. Put that season's in one table.")
            by_key[f"earlier[{number}]."] = self.rules_in(earlier.until)
        return by_key

    def _check_eggs(self, table_name: str, table: Targets) -> None:
        what = "the target" if table_name == "targets" else table_name
        for name in table.by_class if table.on == "eggs" else ():
            needed = (self.size_classes or self.eggs_per_fish or [ALL]) if name == ALL else [name]
            if missing := [size for size in needed if size not in self.eggs_per_fish]:
                raise BadKey("eggs_per_fish", f"needs a figure for '{missing[0]}', as {what} is in eggs.")

    def _check_class_names(self, by_class: dict[str, ByClass]) -> None:
        for name in (*self.size_classes, *(name for figures in by_class.values() for name in figures)):
            if (usual := size_class_name(name)) != name:
                raise InputError(f"it has a size class '{name}', which is read as '{usual}'. Use that name.")
        by_class |= {f"fisheries.{fishery.id}.targets": fishery.targets for fishery in self.fisheries.values()}
        for fishery in self.fisheries.values():
            for number, measure in enumerate(fishery.measures, 1):
                by_class[f"fisheries.{fishery.id}.measures[{number}].deaths"] = measure.deaths
        for table, figures in by_class.items():
            if self.size_classes and (unknown := set(figures) - {ALL, *self.size_classes}):
                known = ", ".join(self.size_classes)
                raise BadKey(f"{table}.{min(unknown)}", f"is not a size class. They are: {known}.")

    @property
    def rules(self) -> Rules:
        """Today's. To judge a season, use `rules_in`."""
        return Rules.of(self.targets, self.reference_points, self.max_removal_rate)

    def rules_in(self, season: int) -> Rules:
        rules, points_unit = self.rules, self.reference_points.on
        for earlier in sorted(self.earlier, key=lambda earlier: -earlier.until):
            if season <= earlier.until:
                points_unit = (earlier.reference_points and earlier.reference_points.on) or points_unit
                rules = rules.preceded_by(earlier, points_unit)
        return rules

    def uses_catch_below(self, annual: pd.DataFrame) -> bool:
        """Whether the forecast is given the catch below the census. `annual` is the stock's annual table."""
        if not any(fishery.is_below for fishery in self.fisheries.values()):
            return False
        return bool((annual["quantity"] == "returns").any()) if self.catch_in_run is None else self.catch_in_run

    def fishery_ids(self) -> dict[str, str]:
        """Each fishery's id, by its id and its names with their case folded."""
        return {
            text.casefold(): fishery.id
            for fishery in self.fisheries.values()
            for text in (*fishery.also_called, fishery.name, fishery.id)
        }

    def find_site(self, text: str) -> SiteSettings | None:
        """The site with that id or name, in any case."""
        wanted = text.strip().casefold()
        return next((s for s in self.sites.values() if wanted in map(str.casefold, s.names)), None)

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
