"""Announce managers' decisions, each with the risk that was accepted."""

from collections.abc import Iterator

from forecasts.core.messages import Message
from jobs.alerts.raising import Note
from jobs.alerts.watched import AlertSnapshot
from jobs.records.decision import Decision
from jobs.store.alerts import State
from jobs.text.forecast import chance_text, joined
from jobs.text.harvest import decision_sentence

PAST_LIMIT = Message("a decision is outside the rules")
TARGET_CHANGED, MEASURE_CHANGED = Message("a harvest target has changed"), Message("a measure has changed")


def new_decisions(snapshot: AlertSnapshot, announced: State) -> list[Decision]:
    """Those not yet announced that change something or are past the limit. Format 1 kept no risk to announce."""
    state, forecast = snapshot.state, snapshot.forecast
    through, last = state.known_through(forecast.as_of), announced.get("decision", 0)
    new = [
        decision
        for decision in state.decisions
        if decision.id > last and decision.season == forecast.season and decision.day <= through
    ]
    if new:
        announced["decision"] = new[-1].id
    return [decision for decision in new if decision.risk_summary and (decision.is_change or decision.past_limit)]


def decision_notes(snapshot: AlertSnapshot, decisions: list[Decision]) -> Iterator[Note]:
    """Those of a fishery that is past the limit come first, as the first note titles the alert."""
    past_limit = {one.fishery for one in decisions if one.past_limit}
    for one in sorted(decisions, key=lambda one: one.fishery not in past_limit):
        assert one.risk_summary
        outcome = decision_sentence(snapshot.state.stock, one)
        topic = MEASURE_CHANGED if one.is_on_measure else TARGET_CHANGED
        if one.fishery in past_limit:
            topic = PAST_LIMIT
        who = Message("The decision was made by {name}.", name=one.actor)
        if one.past_limit and not one.confirmed:
            who = Message(
                "The decision was sent by {name}, and recorded without its risk being confirmed.", name=one.actor
            )
        brief = [outcome]
        if one.risk_with_decision is not None:
            brief.append(Message("Risk of missing the target: {chance}.", chance=chance_text(one.risk_with_decision)))
        yield Note("advice", topic, joined(outcome, one.risk_summary, who), brief)
