"""A fishery's state and its recommendation in words. The command line, the API, the pages and the alerts share them."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import reduce

from forecasts.core.messages import Message
from forecasts.harvest.advice import Recommendation, kept_down_to
from forecasts.harvest.plan import Quota
from jobs.harvest.measures import JudgedMeasure
from jobs.harvest.recommendations import FisheryAdvice
from jobs.harvest.waiting import Waiting
from jobs.stocks.account import Wait
from jobs.stocks.in_force import InForce
from jobs.text.change import listed
from jobs.text.forecast import chance_text, joined, meeting
from jobs.text.harvest import most_of_a_class, risk_limit
from jobs.text.translation import size_class_label

NOT_KNOWN = Message("not known")
RESTS_ON_DOUBT = Message("This rests only on a figure that is in question. Answer the question first if you can.")


def of_fishery(name: str, text: Message) -> Message:
    return Message("{name}: {value}", name=name, value=text)


def _clauses(parts: Sequence[Message]) -> Message:
    return reduce(lambda first, second: Message("{first}; {second}", first=first, second=second), parts)


def _sentence(name: str, clause: Message) -> Message:
    return Message("{fishery}: {clause}.", fishery=name, clause=clause)


# What is in force


def state_clause(own: InForce, has_ended: bool = False, with_decisions: bool = True) -> Message:
    """A fishery's state, such as "open, with 68 of 100 small salmon left". After the season it gives the catch."""
    plan = own.announced
    left = [quota for quota in plan.quotas if not quota.is_filled and not plan.rule.closes and not has_ended]
    if has_ended:
        parts = [Message("the season is over")]
    elif plan.rule.closes:
        is_plain = (plan.measure or "").casefold() in ("closed", "fermée", "fermé")
        parts = [Message("closed") if is_plain else Message('closed, under "{measure}"', measure=plan.measure)]
    elif plan.is_closed:
        parts = [] if plan.is_spent else [Message("closed")]
    else:
        parts = [Message('open under "{measure}"', measure=plan.measure) if plan.measure else Message("open")]
    if left:
        amounts = [
            Message("{left:,.0f} of {n:,} {fish}", left=q.unfilled, n=q.target, fish=size_class_label(q.size_class))
            for q in left
        ]
        parts = [Message("{state}, with {amounts} left", state=parts[0], amounts=listed(amounts))]
    others = (quota for quota in plan.quotas if quota not in left and (quota.overrun or not plan.rule.closes))
    parts += [_filled(quota, has_ended) for quota in others if quota.target or quota.overrun or quota.is_closed]
    if with_decisions and not has_ended and own.is_past_limit:
        parts.append(Message("a decision past the limit is in force"))
    return _clauses(parts)


def _filled(quota: Quota, has_ended: bool) -> Message:
    figures = {"taken": quota.taken, "fish": size_class_label(quota.size_class), "n": quota.target}
    if quota.overrun:
        text = Message("over its harvest target, with {taken:,.0f} {fish} taken of {n:,}", **figures)
        return Message("closed, and {over}", over=text) if quota.is_closed and not has_ended else text
    if has_ended:
        return Message("{taken:,.0f} of {n:,} {fish} were taken", **figures)
    if quota.is_closed:
        return Message("closed for {fish}, with {taken:,.0f} taken", **figures)
    return Message("its harvest target of {n:,} {fish} is filled", **figures)


def state_sentence(own: InForce, has_ended: bool = False) -> Message:
    return _sentence(own.fishery.name, state_clause(own, has_ended))


# What is recommended


def _target_clause(advice: Recommendation) -> Message:
    quota = advice.quota
    about = {"fish": size_class_label(quota.size_class), "old": quota.target, "new": advice.target}
    if advice.closes:
        return Message("close for {fish}, with {taken:,.0f} of {old:,} taken", **about, taken=quota.taken)
    if advice.action == "raise":
        return Message("raise the harvest target from {old:,} to {new:,} {fish}", **about)
    if advice.action == "cut":
        return Message("cut the harvest target from {old:,} to {new:,} {fish}", **about)
    if quota.is_filled:
        return Message("stay closed for {fish}", **about)
    return Message("hold the harvest target at {old:,} {fish}", **about)


def _measure_clause(advice: FisheryAdvice) -> Message:
    if advice.new.measure is None:
        return Message("the condition of no measure holds")
    if advice.changes_measure:
        return Message('change to "{new}"', new=advice.new.measure)
    return Message('stay with "{new}"', new=advice.new.measure)


def action_clause(advice: FisheryAdvice) -> Message:
    """Every change that is recommended for the fishery."""
    changes = [_target_clause(target) for target in advice.targets if target.action != "hold"]
    changes += [_measure_clause(advice)] if advice.changes_measure else []
    return _clauses(changes or [Message("stay closed") if advice.now.is_closed else Message("no change")])


def brief_sentence(advice: FisheryAdvice) -> Message:
    return _sentence(advice.fishery.name, action_clause(advice))


def reasons(advice: FisheryAdvice) -> list[Message]:
    """Why the fishery has this recommendation."""
    moving = [target for target in advice.targets if target.action != "hold"]
    if advice.direction == "hold":
        moving = [] if advice.waiting_for or advice.now.rule.closes else list(advice.targets)
    texts = [warm_water(advice)] if advice.warm_since else []
    texts += [text for target in moving for text in _target_reasons(target, names_fish=len(moving) > 1)]
    if advice.measures and (advice.changes_measure or advice.direction == "hold"):
        texts += _measure_reasons(advice)
    return list(dict.fromkeys([*texts, *cautions(advice)]))


def main_reasons(advice: FisheryAdvice) -> list[Message]:
    """The first of the reasons, and the cautions. A share of the run is named without the setting that caps it."""
    depletes = (advice.depletes or {}).items()
    shares = [
        Message("About {share:.0%} of the {fish} would be killed.", share=n, fish=size_class_label(c))
        for c, n in depletes
    ]
    return list(dict.fromkeys([*reasons(advice)[:1], *[RESTS_ON_DOUBT] * advice.rests_on_doubt, *shares]))


def cautions(advice: FisheryAdvice) -> Iterator[Message]:
    """What a manager must know before acting on it."""
    if advice.rests_on_doubt:
        yield RESTS_ON_DOUBT
    yield from (most_of_a_class(name, share) for name, share in (advice.depletes or {}).items())


def fishery_sentence(advice: FisheryAdvice) -> Message:
    return joined(brief_sentence(advice), *reasons(advice), *_on_hold(advice))


def target_sentence(advice: FisheryAdvice, target: Recommendation) -> Message:
    """The part that is about one harvest target."""
    rest = cautions(advice) if target.action != "hold" else _on_hold(advice)
    return joined(_sentence(advice.fishery.name, _target_clause(target)), *_target_reasons(target), *rest)


def measure_sentence(advice: FisheryAdvice) -> Message:
    """The part that is about the measure."""
    rest = cautions(advice) if advice.changes_measure else _on_hold(advice)
    return joined(_sentence(advice.fishery.name, _measure_clause(advice)), *_measure_reasons(advice), *rest)


def _on_hold(advice: FisheryAdvice) -> list[Message]:
    return [waiting_for(advice.waiting_for)] if advice.waiting_for and advice.direction == "hold" else []


def waiting_for(waits: Sequence[Wait]) -> Message:
    """Names the first few things that the advice is waiting for."""
    return joined(Message("Nothing is loosened until the data are in order."), *(wait.text for wait in waits[:3]))


def _target_reasons(advice: Recommendation, names_fish: bool = False) -> Iterator[Message]:
    if advice.action != "hold" and advice.chance is not None:
        figures = {"chance": chance_text(advice.chance), "fish": size_class_label(advice.quota.size_class)}
        if names_fish:
            yield Message("For {fish}, the chance of meeting the river's target would be {chance}.", **figures)
        else:
            yield Message("The chance of meeting the river's target would be {chance}.", **figures)
    if advice.is_capped:
        yield Message("The cap on the removal rate allows no more.")
    elif advice.action == "hold" and advice.step:
        yield Message(
            "The harvest target rises to {new:,} once the chance of meeting the river's target, with that harvest, "
            "is {chance}.",
            new=advice.step.target,
            chance=chance_text(advice.step.chance),
        )


def _measure_reasons(advice: FisheryAdvice) -> Iterator[Message]:
    """Why the measure is recommended, and what the one before it lacks."""
    if advice.warm_since:
        yield warm_water(advice)
        return
    if advice.in_force.measure != advice.in_force.plan.measure:
        yield Message("The warm spell has ended.")
    if chosen := advice.judged(advice.new.measure):
        yield from why(chosen)
    if advice.passed_over and not (before := advice.passed_over[-1]).holds:
        yield from why_not(before)
    elif advice.passed_over and not advice.waiting_for:
        name = advice.passed_over[-1].measure.name
        if advice.new.is_spent or any(target.action == "cut" for target in advice.targets):
            yield Message('"{measure}" is not advised while the harvest target is cut or filled.', measure=name)
        else:
            yield Message(
                '"{measure}" has its chance, but the risk limit, the cap on the removal rate or a recent cut leaves '
                "no fish for it.",
                measure=name,
            )


def warm_water(advice: FisheryAdvice) -> Message:
    rule = advice.fishery.warm_water
    assert rule
    return Message(
        "The water is warm: the lowest {reading} was above {above:g} for {n} {n:day|days} in a row, up to {day}.",
        reading=Message("temperature") if rule.reading == "temperature" else rule.reading,
        above=rule.above,
        n=rule.days,
        day=advice.warm_since,
    )


def _event(judged: JudgedMeasure) -> Message:
    assert judged.level and judged.measure.above
    level = judged.level
    event = meeting(judged.measure.above, level.level, level.unit, level.size_class)
    return Message("{event} after removals", event=event) if level.unit == "returns" else event


def why(judged: JudgedMeasure) -> Iterator[Message]:
    if judged.level is None:
        return
    figures = {"event": _event(judged), "chance": chance_text(judged.chance), "needed": risk_limit(judged.needed)}
    yield Message("The chance of {event} is {chance}, and {needed} is needed.", **figures)
    if not judged.holds:
        yield Message(
            "It was recommended when it had that chance, and stays so down to {least}.",
            least=risk_limit(round(kept_down_to(judged.needed), 3)),
        )


def why_not(judged: JudgedMeasure) -> Iterator[Message]:
    measure = judged.measure
    if not judged.has_begun:
        yield Message('"{measure}" cannot start before {day}.', measure=measure.name, day=judged.first_day)
    if measure.above and judged.level is None:
        yield Message('The level that "{measure}" needs cannot be judged.', measure=measure.name)
    elif measure.above:
        yield Message(
            'For "{measure}", the chance of {event} must be {needed}, and it is {chance}.',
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


def under_measure(judged: JudgedMeasure) -> Message:
    """What one measure would do, to set beside the others."""
    chance = NOT_KNOWN if judged.chance_of_target is None else chance_text(judged.chance_of_target)
    return Message(
        'Under "{measure}", further deaths: {deaths}. Chance of meeting the target: {chance}.',
        measure=judged.measure.name,
        deaths=deaths_under(judged),
        chance=chance,
    )


def deaths_under(judged: JudgedMeasure) -> Message:
    if judged.deaths is None:
        return NOT_KNOWN
    deaths = {name: fish for name, fish in judged.deaths.items() if fish >= 0.5}
    parts = [Message("{n:,.0f} {fish}", n=fish, fish=size_class_label(name)) for name, fish in deaths.items()]
    return listed(parts) if parts else Message("none")


def waiting_sentence(waiting: Waiting, as_of: date) -> Message:
    """Whether to decide now, or to wait a week."""
    if waiting.chance_of_change is None:
        return Message("The river's earlier counts cannot tell whether another week would change this.")
    chance = chance_text(waiting.chance_of_change)
    change = Message("The chance that another week of counts would change this is {chance}.", chance=chance)
    if (day := waiting.usually_clear_by) is None:
        return joined(change, Message("This river's outcome is seldom clear before the season ends."))
    if day <= as_of:
        return joined(change, Message("This river's outcome is usually clear by now."))
    return joined(change, Message("This river's outcome is usually clear by {day}.", day=day))
