"""One `[stocks.ID.sites.ID]` table."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, StrictInt, ValidateAs

from forecasts.core.bounds import Bounds
from forecasts.core.evidence import Site
from forecasts.core.keys import Many, MustBe, TomlTable, key, only_keys
from jobs.reading.base.options import OPTIONS, ReadOptions


def _feed_url(url: str) -> str:
    if not url.startswith(("http://", "https://", "${")):
        raise MustBe("an address that starts with http:// or https://")
    return url


FeedUrl = Annotated[str, AfterValidator(_feed_url)]
Days = Annotated[int, Bounds("a whole number of days from 1 to 366", 1, 366)]
SavedOptions = Annotated[ReadOptions, ValidateAs(dict[str, Any], ReadOptions.from_mapping), only_keys(*OPTIONS)]


@dataclass(frozen=True)
class SiteSettings(TomlTable):
    id: str = ""
    name: str = key("", "A file's `site` column may hold this or the id, in any case.", unset="the id")
    kind: Literal["fence", "trap", "camp"] = key("fence", "A camp is an angling camp, with effort in rod days.")
    role: Literal["census", "index"] | None = key(
        None,
        "Census sites see the run itself, and add up. An index sees an unknown share of it, and needs annual returns "
        "or a census beside it.",
        unset="`census` for a fence, else `index`",
    )
    absent_days: Literal["missing", "zero"] | None = key(
        None,
        "Whether a day with no row was not counted, or had no fish. Days after the last report are never zeros.",
        unset="`missing`, unless the site seems to list only days with fish: then runcast asks",
    )
    breaks: Many[StrictInt] = key((), "Seasons in which an index's catchability changed.")
    silent_after: Days = key(10, "Days without a count, while it usually runs, before the site is called silent.")
    url: FeedUrl | None = key(None, "An address to poll for counts.", secret=True)
    read: SavedOptions = key(ReadOptions(), "Saved [reading options](files.md#reading-options).")

    @property
    def site(self) -> Site:
        """What a forecast needs to know of it."""
        role = self.role or ("census" if self.kind == "fence" else "index")
        return Site(role, self.absent_days or "missing", self.breaks)
