"""Measures, and the worth of waiting, in sentences that can be translated."""

from collections.abc import Iterator
from datetime import date

from forecasts.core.messages import Message
from jobs.harvest.measures import JudgedMeasure, MeasureAdvice
from jobs.harvest.waiting import Waiting
from jobs.text.forecast import chance_text, joined, meeting
from jobs.text.harvest import risk_limit


def brief_measure(advice: MeasureAdvice) -> Message:
    about = {"fishery": advice.fishery.name, "new": advice.recommended, "old": advice.in_force}
    if advice.recommended is None:
        return Message("{fishery}: the condition of no measure holds.", **about)
    if advice.action == "hold":
        return Message('{fishery}: stay with "{new}".', **about)
    return Message('{fishery}: change to "{new}".', **about)


def measure_sentence(advice: MeasureAdvice) -> Message:
    """What is recommended and why, and what the measure before it lacks."""
    reasons = [*(why(advice.chosen, advice.day) if advice.chosen else ())]
    reasons += why_not(advice.passed_over[-1], advice.day) if advice.passed_over else ()
    return joined(brief_measure(advice), *reasons)


def _event(judged: JudgedMeasure) -> Message:
    assert judged.level and judged.measure.above
    return meeting(judged.measure.above, judged.level.level, judged.level.unit, judged.level.size_class)


def why(judged: JudgedMeasure, day: date) -> Iterator[Message]:
    if judged.level is None:
        return
    condition = judged.condition(day)
    figures = {"event": _event(judged), "chance": chance_text(judged.chance), "needed": risk_limit(judged.needed)}
    yield Message("The chance of {event} is {chance}, and {needed} is needed.", **figures)
    if not condition.holds:
        yield Message(
            "It was recommended when it had that chance, and stays so down to {least}.",
            least=risk_limit(round(condition.kept_down_to, 3)),
        )


def why_not(judged: JudgedMeasure, day: date) -> Iterator[Message]:
    measure = judged.measure
    if not judged.has_begun(day):
        yield Message('"{measure}" cannot start before {day}.', measure=measure.name, day=judged.first_day)
    if measure.above and judged.level is None:
        yield Message('The level that "{measure}" needs cannot be judged.', measure=measure.name)
    elif measure.above:
        yield Message(
            '"{measure}" needs a {needed} chance of {event}, which is now {chance}.',
            measure=measure.name,
            needed=risk_limit(judged.needed),
            event=_event(judged),
            chance=chance_text(judged.chance),
        )
    if judged.level and not judged.has_record:
        yield Message(
            "That must also have been done in {needed} of the last {of} seasons, and was in {met}.",
            needed=measure.years_met,
            of=measure.of_last,
            met=judged.years_met,
        )


def waiting_sentence(waiting: Waiting, as_of: date) -> Message:
    if waiting.chance_of_change is None:
        return Message("The river's earlier counts cannot tell whether another week would change this.")
    chance = chance_text(waiting.chance_of_change)
    change = Message("The chance that another week of counts would change this is {chance}.", chance=chance)
    if (day := waiting.usually_clear_by) is None:
        return joined(change, Message("This river's outcome is seldom clear before the season ends."))
    if day <= as_of:
        return joined(change, Message("This river's outcome is usually clear by now."))
    return joined(change, Message("This river's outcome is usually clear by {day}.", day=day))
