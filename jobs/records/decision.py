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
    """A decision as it is stored and served. One from format 1 has None in `closes` to `risk_summary`."""

    id: int = added("The decision's number. A dry run has no `id`, `at`, `forecast_id` or `confirmed`.", default=0)
    season: int
    day: date = described("The day from which the decision is in force.")
    fishery: str
    size_class: str | None = added("Null in a decision on a measure, as the harvest targets are.")
    previous: int | None = added("The harvest target before the decision.")
    target: int | None = added("The harvest target after the decision.")
    action: str | None = described("What was recommended: raise, hold or cut; for a measure, change or hold.")
    recommended: int | None = added("The harvest target that was recommended.")
    outcome: str = described("adopted, declined or set")
    actor: str
    at: str = added("When it was recorded, as an ISO date and time.", default="")
    reason: str
    forecast_id: int = added("The forecast that was issued for the decision.", default=0)
    closes: bool | None = added("Whether it closes the fishery, for one size class or for all.")
    risk_with_decision: float | None = added(
        "The chance of missing the target, under the least favourable answer to any open question."
    )
    risk_limit: float | None = added("The risk that the stock accepts, which is its setting `risk`.")
    past_limit: bool | None = added(
        "Whether it is outside the rules: it goes beyond the accepted risk, the cap on the removal rate or a "
        "measure's condition, or allows more fishing while data are in doubt."
    )
    confirmed: bool | None = added("Whether the person who decided confirmed that they accept its risk.")
    risk_summary: Message | None = added("The risk in words.")
    previous_measure: str | None = optional("The measure that was in force before a decision on a measure.")
    measure: str | None = optional("The measure in force after the decision.")
    recommended_measure: str | None = optional("The measure that was recommended.")

    @property
    def is_on_measure(self) -> bool:
        return self.target is None

    @property
    def is_change(self) -> bool:
        return bool(self.closes) or (self.previous, self.previous_measure) != (self.target, self.measure)

    def document(self) -> dict[str, Any]:
        """The decision as JSON, with the fields for a measure if it has one, and no number until it is recorded."""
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
