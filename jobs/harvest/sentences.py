"""A fishery's state and its recommendation in words. The command line, the API, the pages and the alerts share them."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import reduce

from forecasts.core.evidence import ALL
from forecasts.core.messages import Message
from forecasts.harvest.advice import Recommendation, kept_down_to
from forecasts.harvest.plan import Quota
from forecasts.harvest.risk import Deaths
from jobs.harvest.measures import JudgedMeasure
from jobs.harvest.recommendations import FisheryAdvice
from jobs.harvest.waiting import Waiting
from jobs.stocks.account import Wait
from jobs.stocks.in_force import InForce
from jobs.text.change import listed
from jobs.text.forecast import chance_text, joined, meeting
from jobs.text.harvest import risk_limit
from jobs.text.translation import size_class_label

NOT_KNOWN = Message("not known")
RESTS_ON_DOUBT = Message(
    "This recommendation depends on a figure that is in question. If you can, answer the question first."
)


def of_fishery(name: str, text: Message) -> Message:
    return Message("{name}: {value}", name=name, value=text)


def _clauses(parts: Sequence[Message]) -> Message:
    return reduce(lambda first, second: Message("{first}; {second}", first=first, second=second), parts)


def _sentence(name: str, clause: Message) -> Message:
    return Message("{fishery}: {clause}.", fishery=name, clause=clause)


# What is in force


def state_clause(in_force: InForce, has_ended: bool = False, with_decisions: bool = True) -> Message:
    """A fishery's state, such as "open, with 32 of 100 small salmon taken". After the season it gives the catch."""
    plan = in_force.announced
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
        parts = [_open_with_catch(parts[0], left)]
    others = (quota for quota in plan.quotas if quota not in left and (quota.overrun or not plan.rule.closes))
    parts += [_filled(quota, has_ended) for quota in others if quota.target or quota.overrun or quota.is_closed]
    if with_decisions and not has_ended and in_force.is_past_limit:
        parts.append(Message("a decision outside the rules is in force"))
    return _clauses(parts)


def catch(quota: Quota) -> Message:
    """The catch against a harvest target, such as "32 of 100 small salmon"."""
    figures = {"n": quota.target, "fish": size_class_label(quota.size_class)}
    if round(quota.taken):
        return Message("{taken:,.0f} of {n:,} {fish}", taken=quota.taken, **figures)
    return Message("none of {n:,} {fish}", **figures)


def _open_with_catch(state: Message, quotas: Sequence[Quota]) -> Message:
    if any(round(quota.taken) for quota in quotas):
        return Message("{state}, with {amounts} taken", state=state, amounts=listed(list(map(catch, quotas))))
    targets = {quota.size_class: quota.target for quota in quotas}
    return Message("{state}, with a harvest target of {amounts}", state=state, amounts=_numbers_of_fish(targets))


def _numbers_of_fish(by_class: Deaths) -> str:
    parts = [Message("{n:,.0f} {fish}", n=fish, fish=size_class_label(name)) for name, fish in by_class.items()]
    return listed(parts) if parts else Message("none")


def _filled(quota: Quota, has_ended: bool) -> Message:
    fish = size_class_label(quota.size_class)
    if quota.overrun:
        text = Message("over its harvest target, with {amounts} taken", amounts=catch(quota))
        return Message("closed, and {over}", over=text) if quota.is_closed and not has_ended else text
    if has_ended:
        return Message("the fishery took {amounts}", amounts=catch(quota))
    if quota.is_closed and round(quota.taken):
        return Message("closed for {fish}, with {taken:,.0f} taken", fish=fish, taken=quota.taken)
    if quota.is_closed:
        return Message("closed for {fish}", fish=fish)
    return Message("its harvest target of {n:,} {fish} is filled", n=quota.target, fish=fish)


def state_sentence(in_force: InForce, has_ended: bool = False) -> Message:
    return _sentence(in_force.fishery.name, state_clause(in_force, has_ended))


# What is recommended


def _closure(closing: Sequence[Recommendation]) -> Message:
    fish = [size_class_label(target.quota.size_class) for target in closing]
    return Message("close this fishery for {fish}", fish=listed(fish))


def _target_clause(advice: Recommendation) -> Message:
    quota = advice.quota
    about = {"fish": size_class_label(quota.size_class), "old": quota.target, "new": advice.target}
    if advice.closes:
        return _closure([advice])
    if advice.action == "raise":
        return Message("raise the harvest target from {old:,} to {new:,} {fish}", **about)
    if advice.action == "cut":
        return Message("cut the harvest target from {old:,} to {new:,} {fish}", **about)
    if quota.is_filled:
        return Message("stay closed for {fish}", **about)
    return Message("hold the harvest target at {old:,} {fish}", **about)


def _measure_clause(advice: FisheryAdvice) -> Message:
    if advice.new.measure is None:
        return Message("none of its measures meets its conditions")
    if advice.changes_measure:
        return Message('change to "{new}"', new=advice.new.measure)
    return Message('stay with "{new}"', new=advice.new.measure)


def action_clause(advice: FisheryAdvice) -> Message:
    """Every change that is recommended for the fishery."""
    closing = [target for target in advice.targets if target.closes]
    changes = [_closure(closing)] if closing else []
    changes += [_target_clause(target) for target in advice.targets if target.action != "hold" and not target.closes]
    changes += [_measure_clause(advice)] if advice.changes_measure else []
    return _clauses(changes or [Message("stay closed") if advice.now.is_closed else Message("no change")])


def brief_sentence(advice: FisheryAdvice) -> Message:
    return _sentence(advice.fishery.name, action_clause(advice))


def reasons(advice: FisheryAdvice) -> list[Message]:
    """The sentences that explain a fishery's recommendation."""
    moving = [target for target in advice.targets if target.action != "hold"]
    if advice.direction == "hold":
        moving = [] if advice.waiting_for or advice.now.rule.closes else list(advice.targets)
    texts = [warm_water(advice)] if advice.warm_since else []
    texts += _too_weak(moving)
    texts += [text for target in moving for text in _target_reasons(target)]
    if advice.measures and (advice.changes_measure or advice.direction == "hold"):
        texts += _measure_reasons(advice)
    return list(dict.fromkeys([*texts, *cautions(advice)]))


def main_reasons(advice: FisheryAdvice) -> list[Message]:
    """The first reason for a fishery's recommendation, and the cautions. A weak run comes with its chance."""
    first = reasons(advice)[: 1 + len(_too_weak(advice.targets))]
    return list(dict.fromkeys([*first, *cautions(advice)]))


def _short_classes(targets: Iterable[Recommendation]) -> list[str]:
    """The size classes whose harvest targets are cut because of the risk, and not because they are filled or capped."""
    cut = (target for target in targets if target.action == "cut" and not target.is_capped)
    return [target.quota.size_class for target in cut if not target.quota.is_filled]


def _too_weak(targets: Iterable[Recommendation]) -> list[Message]:
    return [Message("The run may be too weak for the planned harvest.")] if _short_classes(targets) else []


def why_it_stays_open(advice: FisheryAdvice, fisheries: Sequence[FisheryAdvice]) -> list[Message]:
    """Explain why a fishery is left as it is while another is cut for a weak run. Otherwise the list is empty."""
    short = _short_classes(target for other in fisheries for target in other.targets)
    if not short or advice.direction != "hold" or advice.now.is_closed:
        return []

    def is_short(size_class: str) -> bool:
        return size_class in short or ALL in (size_class, *short)

    fished = [quota.size_class for quota in advice.now.quotas if not quota.is_filled]
    if any(map(is_short, fished)):
        later = fisheries[fisheries.index(advice) + 1 :]
        has_priority = _short_classes(target for other in later for target in other.targets)
        return [Message("It has priority, so other fisheries are cut first.")] if has_priority else []
    if fished:
        targets = {name: advice.now.quota(name).target for name in fished}
        return [Message("Its harvest target is for other fish: {amounts}.", amounts=_numbers_of_fish(targets))]
    if (judged := advice.judged(advice.now.measure)) is None or judged.measure.above:
        return list(why(judged))[:1] if judged else []
    texts = [Message('This river\'s rules allow "{measure}" even in a weak run.', measure=judged.measure.name)]
    if deaths := {name: fish for name, fish in (judged.deaths or {}).items() if is_short(name) and round(fish)}:
        texts.append(Message("About {amounts} would still die.", amounts=_numbers_of_fish(deaths)))
    return texts


def held_by_steps(fishery: str, advice: Recommendation, most: int) -> Message | None:
    """Explain why a fishery with agreed steps is offered fewer than the `most` fish that the run could spare."""
    quota = advice.quota
    if advice.action == "raise" and advice.step and advice.target - quota.target < most:
        return Message(
            "The raise for {fishery} is only {n:,}, because its harvest target rises in agreed steps.",
            fishery=fishery,
            n=advice.target - quota.target,
        )
    if advice.action != "hold" or not quota.steps:
        return None
    if advice.step is None:
        return Message("{fishery} is already at its highest agreed step.", fishery=fishery)
    if advice.step.target - quota.committed > most:
        return Message("That is not enough for the next agreed step for {fishery}.", fishery=fishery)
    return None


def cautions(advice: FisheryAdvice) -> Iterator[Message]:
    """Yield what a manager must know before acting on a recommendation."""
    if advice.rests_on_doubt:
        yield RESTS_ON_DOUBT
    for size_class, share in (advice.depletes or {}).items():
        yield Message(
            "With the recommended changes, about {share:.0%} of the {fish} would be killed.",
            share=share,
            fish=size_class_label(size_class),
        )


def fishery_sentence(advice: FisheryAdvice) -> Message:
    return joined(brief_sentence(advice), *reasons(advice), *_on_hold(advice))


def target_sentence(advice: FisheryAdvice, target: Recommendation) -> Message:
    """The part of a fishery's recommendation that is about one harvest target."""
    rest = cautions(advice) if target.action != "hold" else _on_hold(advice)
    return joined(
        _sentence(advice.fishery.name, _target_clause(target)), *_too_weak([target]), *_target_reasons(target), *rest
    )


def measure_sentence(advice: FisheryAdvice) -> Message:
    """The part of a fishery's recommendation that is about its measure."""
    rest = cautions(advice) if advice.changes_measure else _on_hold(advice)
    return joined(_sentence(advice.fishery.name, _measure_clause(advice)), *_measure_reasons(advice), *rest)


def _on_hold(advice: FisheryAdvice) -> list[Message]:
    return [waiting_for(advice.waiting_for)] if advice.waiting_for and advice.direction == "hold" else []


def waiting_for(waits: Sequence[Wait]) -> Message:
    """Say that the advice is waiting for data, and name the first three things that it needs."""
    return joined(
        Message("More fishing is not recommended until the data are complete and checked."),
        *(wait.text for wait in waits[:3]),
    )


def _target_reasons(advice: Recommendation) -> Iterator[Message]:
    if advice.action != "hold" and advice.chance is not None:
        yield Message(
            "If the advice is adopted, the chance of meeting the target for {fish} would be {chance}.",
            chance=chance_text(advice.chance),
            fish=size_class_label(advice.quota.size_class),
        )
    if advice.is_capped:
        yield Message("The cap on the removal rate allows no more.")
    elif advice.action == "hold" and advice.step:
        yield Message(
            "The next agreed step, to {new:,}, is recommended once the chance of meeting the river's target with that "
            "harvest reaches {chance}.",
            new=advice.step.target,
            chance=chance_text(advice.step.chance),
        )


def _measure_reasons(advice: FisheryAdvice) -> Iterator[Message]:
    """Explain why a measure is recommended, and why the measure listed before it is not."""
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
                '"{measure}" meets its conditions, but no fish can be spared for it, because of the risk you accept, '
                "the cap on the removal rate or a recent cut.",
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
            "The measure was recommended when it had that chance, and it stays recommended until the chance falls "
            "below {least}.",
            least=risk_limit(round(kept_down_to(judged.needed), 3)),
        )


def why_not(judged: JudgedMeasure) -> Iterator[Message]:
    measure = judged.measure
    if not judged.has_begun:
        yield Message('"{measure}" cannot start before {day}.', measure=measure.name, day=judged.first_day)
    if measure.above and judged.level is None:
        yield Message(
            '"{measure}" needs the run to reach a level, and the chance of that cannot be worked out.',
            measure=measure.name,
        )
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
            "That level must also have been reached in {needed} of the last {of} {of:season|seasons}, and it was "
            "reached in {met}.",
            needed=measure.years_met,
            of=measure.of_last,
            met=judged.years_met or Message("none"),
        )


def under_measure(judged: JudgedMeasure) -> Message:
    """Say what one measure would do, for comparison with the others."""
    chance = NOT_KNOWN if judged.chance_of_target is None else chance_text(judged.chance_of_target)
    return Message(
        'Under "{measure}", the chance of meeting the target would be {chance}. Further deaths: {deaths}.',
        measure=judged.measure.name,
        deaths=deaths_under(judged),
        chance=chance,
    )


def deaths_under(judged: JudgedMeasure) -> str:
    if judged.deaths is None:
        return NOT_KNOWN
    return _numbers_of_fish({name: fish for name, fish in judged.deaths.items() if round(fish)})


def waiting_sentence(waiting: Waiting, as_of: date) -> Message:
    """Say how likely another week is to change a recommendation, and when the outcome is usually clear."""
    if waiting.chance_of_change is None:
        return Message("There are too few earlier counts to tell whether another week would change this.")
    chance = chance_text(waiting.chance_of_change)
    change = Message("The chance that another week of counts would change this is {chance}.", chance=chance)
    fish = size_class_label(waiting.size_class)
    if (day := waiting.usually_clear_by) is None:
        return joined(change, Message("The outcome for {fish} is seldom clear before the season ends.", fish=fish))
    if day <= as_of:
        return joined(change, Message("The outcome for {fish} is usually clear by now.", fish=fish))
    return joined(change, Message("The outcome for {fish} is usually clear by {day}.", fish=fish, day=day))
