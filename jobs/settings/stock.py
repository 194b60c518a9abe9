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
    """The forecast's `Options` that can be set in the settings file."""

    history: Years | None = key(None, "How many of the most recent past seasons the forecast learns from.", unset="all")
    exclude: Many[StrictInt] = key((), "The past seasons to leave out of the forecast.")
    siblings: Mapping[str, str] = key(
        {}, "For each size class, the size class whose run last year helps to predict it.", unset="small predicts large"
    )
    lags: Mapping[str, Years] = key(
        {}, "The years from spawning to the return of the adults, by size class.", unset="4 for small, and otherwise 5"
    )
    parr_lags: Mapping[str, Years] = key(
        {}, "The years from parr to the return of the adults, by size class.", unset="2 for small, and otherwise 3"
    )
    period: FirstAndLastDay = key(
        None,
        "The first and last day of a part of the season, written like `season`. The forecast and the targets "
        "then apply only to that part.",
    )
    usual_dates: QuartileDates = key(
        None,
        'The days by which a quarter, half and three quarters of the run have usually passed, such as `["07-01", '
        '"07-12", "07-25"]`. They are used in a census site\'s first season.',
    )


@dataclass(frozen=True, kw_only=True)
class Stock(Audience):
    id: str = ""
    version: str = field(default="", compare=False)  # changes whenever a setting that affects the stock does
    name: str = key("", "The name that is shown on pages and in alerts.", unset="the id")
    window: FirstAndLastDay = key(
        None,
        'The first and last day of the season, such as `["05-20", "11-10"]`. The season may cross New Year.',
        name="season",
        unset="worked out from the counts",
    )
    zone: TimeZone | None = key(
        None, "The time zone that sets today's date for this stock.", name="timezone", unset="the service's time zone"
    )
    early_run_until: DayOfYear | None = key(
        None,
        'The last day of the early run, such as `"08-31"`. It is used in the season report.',
        unset="19 August if 20% to 80% of the run has usually passed by then, and otherwise the run's usual midpoint",
    )
    size_classes: Many[str] = key(
        (),
        "The stock's size classes. A file that has any other size class is refused.",
        unset="small, large, the classes in the first import, and any class that has a target",
    )
    simulated: StrictBool = key(
        False, "Label the stock's data as simulated, and treat the last day with a count as today."
    )
    publish: StrictBool = key(
        False, "Publish the stock's [public page](../guides/pages.md#the-public-page), which needs no sign-in."
    )
    publish_forecast: StrictBool = key(
        True, "Show the forecast on the public page, as well as the counts and the measures in force."
    )
    archived: StrictBool = key(
        False,
        "Stop the stock's updates, feeds and alerts, and take it off the list of rivers. Its data and pages are kept.",
    )
    targets: Targets = key(
        Targets(),
        "The returns, spawners or eggs that the stock should reach. The harvest advice protects these targets.",
    )
    origin: Literal["all", "wild"] = key(
        "all", "Whether the targets and reference points apply to all fish or only to wild fish."
    )
    reference_points: ReferencePoints = key(ReferencePoints(), "The stock's [reference points](#reference-points).")
    max_removal_rate: RemovalRate | None = key(
        None,
        "The cap on the removal rate: the largest share of the run before fishing that may be removed.",
        unset="no cap",
    )
    earlier: Many[Earlier] = key(
        (), "The targets, reference points and cap that applied in [earlier seasons](#earlier-seasons)."
    )
    eggs_per_fish: ByClass = key(
        {}, "The eggs per spawner, averaged over males and females, by size class. A target in eggs needs this."
    )
    expected_removals: ByClass = key(
        {}, "The removals expected over the whole season, including those so far, by size class."
    )
    release_mortality: Annotated[int | float, SHARE] = key(RELEASE_MORTALITY, "The share of released fish that die.")
    risk: Chance = key(
        RISK, "The risk you accept: the highest chance of missing the target that the harvest advice allows."
    )
    catch_in_run: StrictBool | None = key(
        None,
        "Whether the catch downstream of the census counts as part of the run. If it does, the forecast is of the "
        "run before fishing.",
        unset="true if the stock has annual returns",
    )
    timing_from: str | None = key(
        None, "The id of another stock, whose run timing is used in the census site's first season."
    )
    options: ForecastSettings = key(ForecastSettings(), "Options for the forecast.", name="forecast")
    read: SavedOptions = key(
        ReadOptions(), "The [reading options](files.md#reading-options) for files that hold several sites."
    )
    sites: Sites = key({}, "The stock's [sites](#a-site). It needs at least one.")
    fisheries: Fisheries = key({}, "The stock's [fisheries](#a-fishery), in order of priority.")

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
                raise BadKey(
                    f"earlier[{number}].until",
                    f"repeats {earlier.until}. Combine the two entries that end in that season.",
                )
            by_key[f"earlier[{number}]."] = self.rules_in(earlier.until)
        return by_key

    def _check_eggs(self, table_name: str, table: Targets) -> None:
        what = "the target" if table_name == "targets" else table_name
        for name in table.by_class if table.on == "eggs" else ():
            needed = (self.size_classes or self.eggs_per_fish or [ALL]) if name == ALL else [name]
            if missing := [size for size in needed if size not in self.eggs_per_fish]:
                raise BadKey("eggs_per_fish", f"needs a figure for '{missing[0]}', because {what} is in eggs.")

    def _check_class_names(self, by_class: dict[str, ByClass]) -> None:
        for name in (*self.size_classes, *(name for figures in by_class.values() for name in figures)):
            if (usual := size_class_name(name)) != name:
                raise InputError(f"runcast's name for the size class '{name}' is '{usual}'. Write '{usual}' instead.")
        by_class |= {f"fisheries.{fishery.id}.targets": fishery.targets for fishery in self.fisheries.values()}
        for fishery in self.fisheries.values():
            for number, measure in enumerate(fishery.measures, 1):
                by_class[f"fisheries.{fishery.id}.measures[{number}].deaths"] = measure.deaths
        for table, figures in by_class.items():
            if self.size_classes and (unknown := set(figures) - {ALL, *self.size_classes}):
                known = ", ".join(self.size_classes)
                raise BadKey(
                    f"{table}.{min(unknown)}", f"is not a size class of this stock. Its size classes are: {known}."
                )

    @property
    def rules(self) -> Rules:
        """The rules that apply now. To judge a particular season, use `rules_in`."""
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
        """Map each fishery's id and names, case-folded, to its id."""
        return {
            text.casefold(): fishery.id
            for fishery in self.fisheries.values()
            for text in (*fishery.also_called, fishery.name, fishery.id)
        }

    def find_site(self, text: str) -> SiteSettings | None:
        """Return the site with that id or name, ignoring case, or None."""
        wanted = text.strip().casefold()
        return next((s for s in self.sites.values() if wanted in map(str.casefold, s.names)), None)

    def site(self, text: str) -> SiteSettings:
        if site := self.find_site(text):
            return site
        raise UnknownName(
            Message(
                "{stock} has no site '{site}'. Its sites are: {known}.",
                stock=self.id,
                site=text,
                known=", ".join(self.sites),
            )
        )
