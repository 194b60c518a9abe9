"""What needs doing for a river: recommendations that wait for a decision, open questions, and overdue reports."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from forecasts.core.messages import Message, RuncastError
from jobs.harvest import sentences
from jobs.harvest.recommendations import FisheryAdvice, recommendations_on
from jobs.questions.question import Question
from jobs.stocks.freshness import OverdueCatch, SiteStatus, overdue_catches, site_statuses
from jobs.stocks.state import StockState


@dataclass(frozen=True)
class ToDo:
    """What needs doing for one river. It is false if nothing does.

    recommendations  the fisheries whose recommendation waits for a decision
    in_view          the state of each fishery that is closed, over its harvest target, or outside the rules
    """

    recommendations: tuple[FisheryAdvice, ...] = ()
    questions: tuple[Question, ...] = ()
    silent_sites: tuple[SiteStatus, ...] = ()
    overdue_catches: tuple[OverdueCatch, ...] = ()
    in_view: tuple[Message, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.recommendations or self.questions or self.silent_sites or self.overdue_catches)

    def document(self) -> dict[str, Any]:
        """Return the JSON. `recommendations` has a row for each recommended change of harvest target or measure."""
        return {
            "questions": [question.document() for question in self.questions],
            "recommendations": [
                {"fishery": advice.fishery.id, "size_class": size_class, "action": action, "text": text}
                for advice in self.recommendations
                for size_class, action, text in _changes(advice)
            ],
            "silent_sites": [
                {"id": status.site.id, "name": status.site.name, "last_count": str(status.last_count)}
                for status in self.silent_sites
            ],
            "overdue_catches": [
                {"fishery": late.fishery, "last_report": late.last_report and str(late.last_report)}
                for late in self.overdue_catches
            ],
            "in_view": list(self.in_view),
        }


def _changes(advice: FisheryAdvice) -> list[tuple[str | None, str, Message]]:
    changes: list[tuple[str | None, str, Message]] = [
        (target.quota.size_class, target.action, sentences.target_sentence(advice, target))
        for target in advice.targets
        if target.action != "hold"
    ]
    return changes + [(None, "change", sentences.measure_sentence(advice)) for _ in range(advice.changes_measure)]


def needs_doing(state: StockState) -> ToDo:
    """Return what needs doing today. A river with no forecast can still have questions and silent sites."""
    silent = tuple(status for status in site_statuses(state) if status.silent)
    fisheries: list[FisheryAdvice] = []
    recommended = recommendations_on(state)
    with suppress(RuncastError):
        fisheries = recommended.fisheries if state.import_ids and not recommended.standing.has_ended else []
    notable = (advice.in_force for advice in fisheries if advice.in_force.is_notable)
    return ToDo(
        tuple(advice for advice in fisheries if is_undecided(advice, state.stock.alerts.advice_change)),
        state.open_questions(),
        silent,
        tuple(overdue_catches(state, recommended.standing.day).values()),
        tuple(map(sentences.state_sentence, notable)),
    )


def is_undecided(advice: FisheryAdvice, share: float) -> bool:
    """Whether a recommendation is waiting for a decision.

    A manager who declined a change, or set their own figure, is not asked again until the advice moves by `share`.
    """
    last = {decision.size_class: decision for decision in advice.in_force.decisions if decision.outcome != "adopted"}
    for target in (target for target in advice.targets if target.action != "hold"):
        decision = last.get(target.quota.size_class)
        if decision is None or decision.recommended is None or decision.action != target.action:
            return True
        if abs(decision.recommended - target.target) > share * max(decision.recommended, target.target):
            return True
    return advice.changes_measure and (None not in last or last[None].recommended_measure != advice.new.measure)
