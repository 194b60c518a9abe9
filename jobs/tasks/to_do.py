"""What needs doing for a river: recommendations that wait for a decision, open questions, and silent sites."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from forecasts.core.messages import Message, RuncastError
from jobs.harvest.decisions import present_day
from jobs.harvest.measures import MeasureAdvice
from jobs.harvest.recommendations import FisheryAdvice, Recommendations
from jobs.questions.question import Question
from jobs.stocks.freshness import SiteStatus, site_statuses
from jobs.stocks.state import StockState


@dataclass(frozen=True)
class WaitingRecommendation:
    """`action` is "raise" or "cut" for a harvest target, and "change" for a measure, which has no size class."""

    fishery: str
    size_class: str | None
    action: str
    sentence: Message
    brief: Message


@dataclass(frozen=True)
class ToDo:
    """False where nothing needs doing."""

    recommendations: tuple[WaitingRecommendation, ...] = ()
    questions: tuple[Question, ...] = ()
    silent_sites: tuple[SiteStatus, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.recommendations or self.questions or self.silent_sites)

    def document(self) -> dict[str, Any]:
        return {
            "questions": [question.document() for question in self.questions],
            "recommendations": [
                {"fishery": one.fishery, "size_class": one.size_class, "action": one.action, "text": one.sentence}
                for one in self.recommendations
            ],
            "silent_sites": [
                {"id": one.site.id, "name": one.site.name, "last_count": str(one.last_count)}
                for one in self.silent_sites
            ],
        }


def needs_doing(state: StockState) -> ToDo:
    """As things stand today. A river with no forecast can still have questions and silent sites."""
    questions = state.open_questions()
    silent = tuple(status for status in site_statuses(state) if status.silent)
    try:
        waiting = tuple(_waiting(state, questions)) if state.stock.fisheries and state.import_ids else ()
    except RuncastError:
        waiting = ()
    return ToDo(waiting, questions, silent)


def _waiting(state: StockState, questions: tuple[Question, ...]) -> Iterator[WaitingRecommendation]:
    made = Recommendations(state, present_day(state), state.stock.risk, questions)
    offered: list[FisheryAdvice] = [*made.harvest_targets, *made.measures]
    for advice in offered:
        if isinstance(advice, MeasureAdvice):
            fishery, size_class = advice.fishery.id, None
        else:
            fishery, size_class = advice.quota.fishery, advice.quota.size_class
        if advice.action != "hold" and not _is_decided(made, advice, fishery, size_class):
            yield WaitingRecommendation(fishery, size_class, advice.action, made.sentence(advice), made.brief(advice))


def _is_decided(made: Recommendations, advice: FisheryAdvice, fishery: str, size_class: str | None) -> bool:
    """A manager who declined it, or set a figure of their own, is not asked again until it changes materially."""
    state = made.state
    about = (state.window.season_of(made.as_of), fishery, size_class)
    last = next((one for one in state.decisions[::-1] if (one.season, one.fishery, one.size_class) == about), None)
    if last is None or last.outcome == "adopted":
        return False
    if isinstance(advice, MeasureAdvice):
        return last.recommended_measure == advice.recommended
    if last.recommended is None:
        return False
    margin = state.stock.alerts.advice_change * max(last.recommended, advice.target)
    return last.action == advice.action and abs(last.recommended - advice.target) <= margin
