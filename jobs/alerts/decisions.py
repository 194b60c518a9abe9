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
    """Return the unannounced decisions that change something or are outside the rules.

    Decisions from database format 1 are left out, because they have no risk to announce.
    """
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
    """Yield a note for each decision. Fisheries outside the rules come first, as the first note titles the alert."""
    past_limit = {decision.fishery for decision in decisions if decision.past_limit}
    for decision in sorted(decisions, key=lambda decision: decision.fishery not in past_limit):
        assert decision.risk_summary
        outcome = decision_sentence(snapshot.state.stock, decision)
        topic = MEASURE_CHANGED if decision.is_on_measure else TARGET_CHANGED
        if decision.fishery in past_limit:
            topic = PAST_LIMIT
        who = Message("The decision was made by {name}.", name=decision.actor)
        if decision.past_limit and not decision.confirmed:
            who = Message(
                "The decision was sent by {name}, and recorded without its risk being confirmed.", name=decision.actor
            )
        brief = [outcome]
        if decision.risk_with_decision is not None:
            brief.append(
                Message("Risk of missing the target: {chance}.", chance=chance_text(decision.risk_with_decision))
            )
        yield Note("advice", topic, joined(outcome, decision.risk_summary, who), brief)
