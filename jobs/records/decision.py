"""A manager's decision on a harvest target or a measure."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from forecasts.core.messages import Message
from jobs.records.fields import added, as_json, described, optional

MEASURE_FIELDS = ("previous_measure", "measure", "recommended_measure")


@dataclass(frozen=True, kw_only=True)
class Decision:
    """The fields from `closes` to `risk_summary` are None in a decision from format 1."""

    id: int = added("Its number. It is left out in a dry run, as `at`, `forecast_id` and `confirmed` are.", default=0)
    season: int
    day: date = described("In force from this day.")
    fishery: str
    size_class: str | None = added("Null for a measure, as the figures are.")
    previous: int | None = added("The harvest target before it.")
    target: int | None = added("The harvest target after it.")
    action: str | None = described("What was recommended: raise, hold or cut; for a measure, change or hold.")
    recommended: int | None = added("The harvest target that was recommended.")
    outcome: str = described("adopted, declined or set")
    actor: str
    at: str = added("When it was recorded, as an ISO date and time.", default="")
    reason: str
    forecast_id: int = added("The forecast that was issued for it.", default=0)
    closes: bool | None = added("It closes the fishery, or one size class in it.")
    risk_with_decision: float | None = added("The chance of missing the target, by the worst reading of the data.")
    risk_limit: float | None = added("The stock's own `risk`.")
    past_limit: bool | None = added(
        "Of the risk, the cap or a measure's condition; or it loosens where the data cannot support that."
    )
    confirmed: bool | None = added("Whoever decided said that they accept its risk.")
    risk_summary: Message | None = added("The risk in words.")
    previous_measure: str | None = optional("These three are only in a decision on a measure.")
    measure: str | None = optional("In force after it.")
    recommended_measure: str | None = optional("What was recommended.")

    @property
    def is_on_measure(self) -> bool:
        return self.target is None

    @property
    def is_change(self) -> bool:
        return bool(self.closes) or (self.previous, self.previous_measure) != (self.target, self.measure)

    def document(self) -> dict[str, Any]:
        """A decision on a measure has all three of its fields, and one that is not recorded has no number."""
        measure = {name: getattr(self, name) for name in MEASURE_FIELDS if self.is_on_measure}
        unrecorded = () if self.id else ("id", "forecast_id", "at", "confirmed")
        return {name: value for name, value in (as_json(self) | measure).items() if name not in unrecorded}


@dataclass(frozen=True, kw_only=True)
class DecisionsRecord:
    stock: str
    simulated: bool
    decisions: Sequence[Decision]

    def document(self) -> dict[str, Any]:
        return as_json(self) | {"decisions": [decision.document() for decision in self.decisions]}
