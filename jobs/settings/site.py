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
    share: CountedShare = key(
        REQUIRED, "The share of the passing fish that the site counts. A share above 1 means that it overcounts."
    )
    cv: ShareError = key(0.0, "The uncertainty of that share, as a coefficient of variation.")
    since: Annotated[int, YEAR] | None = key(
        None, "The first season to which this efficiency applies.", unset="every season"
    )


@dataclass(frozen=True)
class SiteSettings(TomlTable):
    id: str = ""
    name: str = key(
        "",
        "The site's name. A file's `site` column may hold this name or the id, in upper or lower case.",
        unset="the id",
    )
    also_called: Many[str] = key((), "Other names that files may use for this site.")
    kind: Literal["fence", "trap", "camp"] = key(
        "fence", "The kind of site. A camp is an angling camp, which reports its effort in rod days."
    )
    role: Literal["census", "index"] | None = key(
        None,
        "A census counts the run itself, and several census sites are added together. An index counts an unknown "
        "share of the run, so the stock also needs annual returns or a census.",
        unset="`census` for a fence that is not upstream of another site, and otherwise `index`",
    )
    upstream_of: str | None = key(
        None,
        "The id of a downstream site that has already counted this site's fish. This site's counts are then not "
        "added to the run.",
    )
    absent_days: Literal["missing", "zero"] | None = key(
        None,
        "Whether a day with no row was not counted (`missing`) or had no fish (`zero`). Days after the last report "
        "are never taken as zero.",
        unset="`missing`, but runcast asks if the site seems to list only days with fish",
    )
    breaks: Many[StrictInt] = key((), "The seasons in which the site's share of the run changed by an unknown amount.")
    efficiency: Many[EfficiencySettings] = key(
        (),
        "The [efficiency](#an-efficiency) of a census site. Give several if it has changed over the years.",
        unset="the site counts every fish",
    )
    silent_after: Days = key(
        10, "How many days the site may go without a count, in its usual counting period, before it is overdue."
    )
    url: FeedUrl | None = key(None, "A URL from which runcast fetches the site's counts.", secret=True)
    read: SavedOptions = key(ReadOptions(), "The [reading options](files.md#reading-options) for this site's files.")

    @model_validator(mode="after")
    def _check_efficiency(self) -> Self:
        if self.efficiency and self.site.role != "census":
            raise BadKey(
                "efficiency",
                "applies only to a census site. Remove it: an index's share of the run is estimated from the "
                "annual returns.",
            )
        if len({span.since for span in self.efficiency}) < len(self.efficiency):
            raise BadKey("efficiency", "has two entries for the same seasons. Give each entry a different `since`.")
        return self

    @property
    def names(self) -> tuple[str, ...]:
        return self.id, self.name, *self.also_called

    @property
    def site(self) -> Site:
        """The description of this site that a forecast needs."""
        role = self.role or ("census" if self.kind == "fence" and self.upstream_of is None else "index")
        efficiency = tuple(Efficiency(span.share, span.cv, span.since) for span in self.efficiency)
        return Site(role, self.absent_days or "missing", self.breaks, self.upstream_of, efficiency or None)


def _checked(sites: Mapping[str, SiteSettings]) -> dict[str, SiteSettings]:
    upstream = {name: site.upstream_of for name, site in sites.items() if site.upstream_of is not None}
    for name, below in upstream.items():
        if below not in sites or below == name:
            others = ", ".join(other for other in sites if other != name) or "there are no others"
            raise BadKey(f"{name}.upstream_of", f"must be the id of another site ({others}), not '{below}'.")
        if sites[name].role == "census":
            raise BadKey(
                f"{name}.role",
                f"cannot be 'census', because `upstream_of` says that {below} has already counted this site's "
                "fish. Remove `role`, or set it to 'index'.",
            )
        way_down = [name]
        while way_down[-1] in upstream and way_down.count(way_down[-1]) == 1:
            way_down.append(upstream[way_down[-1]])
        if way_down[-1] in upstream:
            circle = ", ".join(way_down)
            raise BadKey(
                f"{name}.upstream_of",
                f"forms a loop ({circle}). Remove `upstream_of` from the site that is farthest downstream.",
            )
    return with_ids(sites)


Sites = Annotated[Mapping[str, SiteSettings], AfterValidator(_checked)]
