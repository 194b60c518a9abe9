"""One `[stocks.ID.sites.ID]` table."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, StrictInt, ValidateAs, model_validator

from forecasts.core.bounds import YEAR, Bounds
from forecasts.core.evidence import LARGEST_EFFICIENCY, Efficiency, Site
from forecasts.core.keys import REQUIRED, BadKey, Many, MustBe, TomlTable, key, only_keys
from jobs.reading.base.options import OPTIONS, ReadOptions
from jobs.settings.names import with_ids


def _feed_url(url: str) -> str:
    if not url.startswith(("http://", "https://", "${")):
        raise MustBe("an address that starts with http:// or https://")
    return url


FeedUrl = Annotated[str, AfterValidator(_feed_url)]
Days = Annotated[int, Bounds("a whole number of days from 1 to 366", 1, 366)]
SavedOptions = Annotated[ReadOptions, ValidateAs(dict[str, Any], ReadOptions.from_mapping), only_keys(*OPTIONS)]
CountedShare = Annotated[float, Bounds("a share of the fish, such as 0.9", high=LARGEST_EFFICIENCY, open_low=True)]
ShareError = Annotated[float, Bounds("a CV from 0 to 1, such as 0.1", high=1)]


@dataclass(frozen=True)
class EfficiencySettings(TomlTable):
    share: CountedShare = key(REQUIRED, "The share of the passing fish that are counted. Above 1, it counts too many.")
    cv: ShareError = key(0.0, "The error of that share, as a CV.")
    since: Annotated[int, YEAR] | None = key(None, "The first season that it applies to.", unset="all")


@dataclass(frozen=True)
class SiteSettings(TomlTable):
    id: str = ""
    name: str = key("", "A file's `site` column may hold this or the id, in any case.", unset="the id")
    also_called: Many[str] = key((), "Other names that a file may give it.")
    kind: Literal["fence", "trap", "camp"] = key("fence", "A camp is an angling camp, with effort in rod days.")
    role: Literal["census", "index"] | None = key(
        None,
        "Census sites see the run itself, and add up. An index sees an unknown share of it, and needs annual returns "
        "or a census beside it.",
        unset="`census` for a fence that is not upstream of another site, else `index`",
    )
    upstream_of: str | None = key(None, "The id of a site whose fish this one sees again. It is then never added.")
    absent_days: Literal["missing", "zero"] | None = key(
        None,
        "Whether a day with no row was not counted, or had no fish. Days after the last report are never zeros.",
        unset="`missing`, unless the site seems to list only days with fish: then runcast asks",
    )
    breaks: Many[StrictInt] = key(
        (), "Seasons in which the share of the run that it sees changed, by an unknown amount."
    )
    efficiency: Many[EfficiencySettings] = key(
        (),
        "For a census: its [efficiency](#an-efficiency), or one for each span of seasons.",
        unset="it counts every fish",
    )
    silent_after: Days = key(10, "Days without a count, while it usually runs, before the site is called silent.")
    url: FeedUrl | None = key(None, "An address to poll for counts.", secret=True)
    read: SavedOptions = key(ReadOptions(), "Saved [reading options](files.md#reading-options).")

    @model_validator(mode="after")
    def _check_efficiency(self) -> Self:
        if self.efficiency and self.site.role != "census":
            raise BadKey("efficiency", "is for a census. An index's share of the run is learned from annual returns.")
        if len({span.since for span in self.efficiency}) < len(self.efficiency):
            raise BadKey("efficiency", "has two figures for the same seasons. Give each one its own `since`.")
        return self

    @property
    def names(self) -> tuple[str, ...]:
        return self.id, self.name, *self.also_called

    @property
    def site(self) -> Site:
        """What a forecast needs to know of it."""
        role = self.role or ("census" if self.kind == "fence" and self.upstream_of is None else "index")
        efficiency = tuple(Efficiency(span.share, span.cv, span.since) for span in self.efficiency)
        return Site(role, self.absent_days or "missing", self.breaks, self.upstream_of, efficiency or None)


def _checked(sites: Mapping[str, SiteSettings]) -> dict[str, SiteSettings]:
    upstream = {name: site.upstream_of for name, site in sites.items() if site.upstream_of is not None}
    for name, below in upstream.items():
        if below not in sites or below == name:
            others = ", ".join(other for other in sites if other != name) or "none"
            raise BadKey(f"{name}.upstream_of", f"must be the id of another site ({others}), not '{below}'.")
        if sites[name].role == "census":
            raise BadKey(f"{name}.role", f"cannot be 'census': upstream_of says that it sees {below}'s fish again.")
        way_down = [name]
        while way_down[-1] in upstream and way_down.count(way_down[-1]) == 1:
            way_down.append(upstream[way_down[-1]])
        if way_down[-1] in upstream:
            circle = ", ".join(way_down)
            raise BadKey(f"{name}.upstream_of", f"goes round in a circle ({circle}). Take it off the lowest site.")
    return with_ids(sites)


Sites = Annotated[Mapping[str, SiteSettings], AfterValidator(_checked)]
