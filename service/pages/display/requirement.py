"""A stock's past seasons beside the requirement of their time."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from forecasts.core.messages import Message, RuncastError
from forecasts.harvest.targets import LAST_SEASONS, JudgedSeason
from forecasts.harvest.zones import zone_of
from jobs.stocks.history import History
from jobs.stocks.levels import Level, named_level
from jobs.text.forecast import ZONES, seasons_met
from service.pages.display.labels import LEVELS


@dataclass(frozen=True)
class PastSeasons:
    """One size class's past results.

    `judged` is keyed by "target" or reference point, and then by season. `last` is the latest season that could be
    finished.
    """

    size_class: str
    unit: str
    by_year: Mapping[int, float]
    judged: Mapping[str, Mapping[int, JudgedSeason]] = field(default_factory=dict)
    last: int = 0

    @property
    def requirement(self) -> Mapping[int, JudgedSeason]:
        """Each season judged against the target, or against the lowest reference point if there is no target."""
        return next(iter(self.judged.values()), {})

    @property
    def shares(self) -> dict[int, float]:
        """Each season's result as a share of its requirement."""
        return {year: season.result / season.level for year, season in self.requirement.items() if season.level}

    @property
    def zones(self) -> dict[int, str]:
        limit, upper = (
            {y: season.met for y, season in self.judged.get(name, {}).items()} for name in ("limit", "upper")
        )
        return {year: ZONES[zone_of(limit.get(year), upper.get(year))] for year in sorted({*limit, *upper})}

    def record(self) -> list[Message]:
        """How many of the last five seasons met each level."""
        recent = {
            name: [season.met for year, season in seasons.items() if year > self.last - LAST_SEASONS]
            for name, seasons in self.judged.items()
        }
        sentences = [seasons_met(name, sum(met), len(met)) for name, met in recent.items() if met]
        if any(season.is_derived for season in self.requirement.values()):
            sentences.append(
                Message("Where no figure was saved for a season, it is derived from the returns and removals.")
            )
        return sentences


def past_seasons(history: History, size_class: str, through: int | None = None) -> PastSeasons | None:
    """The past seasons' results in the target's unit if they are known in it, and otherwise their returns.

    If `through` is given, it is the last season shown, and its target gives the unit.
    """
    state, this_season = history.state, history.state.window.season_of(history.as_of)
    seasons, shown = [year for year in history.seasons(size_class) if year <= (through or year)], None
    judged = {name: {season.season: season for season in history.judged(name, size_class, seasons)} for name in LEVELS}
    with suppress(RuncastError):
        levels = (named_level(state, state.stock.rules_in(through or this_season), name, size_class) for name in LEVELS)
        shown = next(filter(None, levels), None)
    for level in filter(None, (shown, Level("returns", 0, {size_class: 1}))):
        if results := {year: result for year in seasons if (result := history.result(level, year)) is not None}:
            last = through or max(this_season - 1, *results)
            return PastSeasons(level.size_class, level.unit, results, {k: v for k, v in judged.items() if v}, last)
    return None
