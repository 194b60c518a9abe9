"""A forecast as people are shown it. It is read from the forecast's JSON, so a stored one reads like today's."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple, Self

from forecasts.core.distribution import Distribution
from forecasts.core.rounding import round_fish
from forecasts.harvest.zones import POINTS

SPREAD_LEVELS = (0.1, 0.5, 0.9)


class Spread(NamedTuple):
    """The 10%, 50% and 90% points of a forecast."""

    low: float
    middle: float
    high: float

    @classmethod
    def of(cls, distribution: Distribution) -> Self:
        return cls(*(distribution.quantile(level) for level in SPREAD_LEVELS))

    @classmethod
    def from_json(cls, quantiles: Mapping[str, float]) -> Self:
        return cls(*(quantiles[str(level)] for level in SPREAD_LEVELS))

    def rounded(self) -> Self:
        """To the figures that its width supports."""
        return type(self)(*(round_fish(value, self.high - self.low) for value in self))


class Reference(NamedTuple):
    """A figure to compare the season with, and the chance of meeting it (a target) or beating it (any other)."""

    level: float
    chance: float


@dataclass(frozen=True)
class ForecastSummary:
    """The attributes are the fields that every stored forecast has. Read any other with `get`."""

    document: Mapping[str, Any]
    size_class: str
    season: int
    as_of: date
    data_through: date | None
    count_to_date: float
    closed: bool
    returns: Spread
    target: Reference | None
    last_year: Reference | None
    five_year_mean: Reference | None
    unit: str  # the target's: returns, spawners or eggs
    result: Spread  # in that unit

    @classmethod
    def of(cls, document: Mapping[str, Any]) -> Self:
        def reference(name: str) -> Reference | None:
            level, chance = document["references"][name], document["probabilities"][f"exceeds_{name}"]
            return None if chance is None else Reference(level, chance)

        return cls(
            document=document,
            size_class=document["size_class"],
            season=document["season"],
            as_of=date.fromisoformat(document["as_of"]),
            data_through=date.fromisoformat(document["data_through"]) if document["data_through"] else None,
            count_to_date=document["count_to_date"],
            closed=document["closed"],
            returns=Spread.from_json(document["quantiles"]),
            target=reference("target"),
            last_year=reference("last_year"),
            five_year_mean=reference("five_year_mean"),
            unit=document["target"]["on"] if document["target"] else "returns",
            result=Spread.from_json((document["target"] or document)["quantiles"]),
        )

    def get(self, field: str) -> Any:
        """A field of the JSON. None in a forecast that was stored before the field existed."""
        return self.document.get(field)

    @property
    def estimated_to_date(self) -> int:
        """This season's fish that are estimated for days not counted."""
        return round(self.get("estimated_to_date") or 0)

    @property
    def last_year_is_estimated(self) -> bool:
        """Some of last year's returns were not counted."""
        return str(self.season - 1) in (self.get("estimated_in_past_seasons") or {})

    @property
    def chance(self) -> float | None:
        """Of meeting the target."""
        return self.target.chance if self.target else None

    @property
    def is_settled(self) -> bool:
        """The season is over, and the target is known to be met or missed."""
        return self.closed and self.chance in (0, 1)

    @property
    def are_returns_known(self) -> bool:
        """A season can be closed by its spawners or eggs alone."""
        return self.closed and self.returns.low == self.returns.high

    @property
    def points(self) -> dict[str, Reference]:
        """The reference points that are set, in the unit of `get("reference_points")["on"]`."""
        levels, chances = self.get("reference_points") or {}, self.document["probabilities"]
        known = (name for name in POINTS if f"exceeds_{name}" in chances)
        return {name: Reference(levels[name], chances[f"exceeds_{name}"]) for name in known}

    @property
    def references(self) -> dict[str, Reference]:
        """Those that are known, by the names of their chances in the JSON and the alert settings."""
        found = {
            "target": self.target,
            **self.points,
            "last_year": self.last_year,
            "five_year_mean": self.five_year_mean,
        }
        return {f"exceeds_{name}": reference for name, reference in found.items() if reference}
