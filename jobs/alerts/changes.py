"""Compare a stock's snapshot with what was last announced. Each comparison has a margin, so that nothing flaps.

Every function here brings `announced`, the stored state, up to date with the notes that it yields.
"""

from collections.abc import Iterator

from forecasts.core.messages import Message
from forecasts.harvest.advice import Recommendation
from forecasts.harvest.risk import HarvestRisk
from jobs.alerts.decisions import MEASURE_CHANGED, TARGET_CHANGED, decision_notes, new_decisions
from jobs.alerts.raising import Note
from jobs.alerts.watched import AlertSnapshot, WatchedClass
from jobs.harvest.measures import MeasureAdvice, opening_measure
from jobs.harvest.recommendations import FisheryAdvice
from jobs.harvest.risks import harvest_risk_for, risks_otherwise
from jobs.settings import Stock
from jobs.settings.alerts import AlertRules
from jobs.store.alerts import State
from jobs.text import brief
from jobs.text.forecast import chance_text, event
from jobs.text.harvest import risk_limit
from jobs.text.translation import size_class_label

# Judgements: a change in the advice is not news unless it is this share of the run, and this many fish.
LEAST_SHARE, LEAST_FISH = 0.03, 3
ADVICE = Message("the harvest advice has changed")


def changes(snapshot: AlertSnapshot, announced: State) -> Iterator[Note]:
    rules, decisions = snapshot.state.stock.alerts, new_decisions(snapshot, announced)
    yield from decision_notes(snapshot, decisions)
    decided = {(one.fishery, one.size_class) for one in decisions}
    for size_class, watched in snapshot.classes.items():
        own = announced.setdefault("classes", {}).setdefault(size_class, {})
        for name in watched.chances:
            yield from _crossing(watched, name, rules, own.setdefault(name, {}))
        yield from _harvest(watched, rules, own)
    for advice in snapshot.recommendations:
        own = announced.setdefault("fisheries", {}).setdefault(f"{advice.quota.fishery}/{advice.quota.size_class}", {})
        yield from _recommendation(snapshot, advice, own, (advice.quota.fishery, advice.quota.size_class) in decided)
    for measure in snapshot.for_fisheries.measures:
        own = announced.setdefault("measures", {}).setdefault(measure.fishery.id, {})
        yield from _measure(snapshot, measure, own, (measure.fishery.id, None) in decided)


def is_above(chance: float, level: float, margin: float, was_above: bool | None) -> bool:
    """A chance changes sides only once it is past the level by the margin, which shrinks near 0 and 1."""
    margin = min(margin, level / 2, (1 - level) / 2)
    return chance >= (level if was_above is None else level - margin if was_above else level + margin)


def _crossing(watched: WatchedClass, name: str, rules: AlertRules, announced: State) -> Iterator[Note]:
    chance, before = watched.chances[name], announced.setdefault("chance", watched.chances[name])
    crossed = []
    for level in rules.levels[name]:
        was_above = announced.get(str(level))
        # Good news must hold however the open questions are answered.
        judged = watched.least_chances[name] if was_above is False else chance
        announced[str(level)] = is_above(judged, level, rules.margin, was_above)
        if was_above not in (None, announced[str(level)]):
            crossed.append(level)
    if not crossed:
        return
    announced["chance"] = chance
    figures = {
        "event": event(watched.forecast, name),
        "chance": chance_text(chance, watched.forecast.closed),
        "before": chance_text(before),
    }
    if chance >= crossed[0]:
        topic, level = Message("the outlook has improved"), crossed[-1]
        text = Message(
            "The chance of {event} has risen above {level}: it is {chance}, and was {before}.",
            **figures,
            level=risk_limit(level),
        )
    else:
        topic, level = Message("the outlook has worsened"), crossed[0]
        text = Message(
            "The chance of {event} has fallen below {level}: it is {chance}, and was {before}.",
            **figures,
            level=risk_limit(level),
        )
    if name == "exceeds_ceiling":  # neither good news nor bad
        topic = Message("the chance of passing the goal range has changed")
    yield Note("chance", topic, text, [brief.chance(watched.forecast, name)])


def is_material(before: int, now: int, share: float, run: float) -> bool:
    return abs(now - before) >= max(share * max(before, now), LEAST_SHARE * run, LEAST_FISH)


def _harvest(watched: WatchedClass, rules: AlertRules, announced: State) -> Iterator[Note]:
    """The end of a harvest that was announced is always news, however small it was."""
    if watched.advice is None or (most := watched.advice.max_additional_harvest) is None:
        return
    before = announced.setdefault("harvest", most)
    if (before and not most) or is_material(before, most, rules.advice_change, watched.forecast.returns.middle):
        announced["harvest"] = most
        text = Message("{advice} The advice was {before:,}.", advice=watched.advice.sentence, before=before)
        yield Note("advice", ADVICE, text, [brief.harvest(watched.forecast.size_class, most)])


def _recommendation(
    snapshot: AlertSnapshot, advice: Recommendation, announced: State, is_decided: bool
) -> Iterator[Note]:
    """A change of the harvest target is told here unless a decision, which has a note of its own, made it."""
    stock, quota = snapshot.state.stock, advice.quota
    if announced.get("in_force", quota.target) != quota.target:
        text = Message(
            "{fishery}: the harvest target is now {new:,} {fish}, and was {old:,}.",
            fishery=stock.fisheries[quota.fishery].name,
            fish=size_class_label(quota.size_class),
            new=quota.target,
            old=announced["in_force"],
        )
        if not is_decided:
            yield Note("advice", TARGET_CHANGED, text)
        announced.clear()
    if not announced:
        announced.update(in_force=quota.target, action="hold", target=quota.target)
    if _is_news(snapshot, advice, announced):
        needed = advice.step.chance if advice.step else 1 - stock.risk
        announced.update(action=advice.action, target=advice.target, needed=needed)
        yield _advice_note(snapshot, advice)


def _advice_note(snapshot: AlertSnapshot, advice: FisheryAdvice) -> Note:
    return Note("advice", ADVICE, snapshot.for_fisheries.in_full(advice), [snapshot.for_fisheries.brief(advice)])


def _measure(snapshot: AlertSnapshot, advice: MeasureAdvice, announced: State, is_decided: bool) -> Iterator[Note]:
    """The recommendation has a margin of its own, so every change of it is news."""
    before = announced.get("in_force", opening_measure(advice.fishery))
    if before != advice.in_force:
        text = Message('{fishery}: the measure is now "{new}".', fishery=advice.fishery.name, new=advice.in_force)
        if not is_decided:
            yield Note("advice", MEASURE_CHANGED, text)
        announced.pop("recommended", None)
    if advice.recommended != announced.get("recommended", advice.in_force):
        yield _advice_note(snapshot, advice)
    announced.update(in_force=advice.in_force, recommended=advice.recommended)


def _is_news(snapshot: AlertSnapshot, advice: Recommendation, announced: State) -> bool:
    state, quota = snapshot.state, advice.quota
    rules = state.stock.alerts
    withdrawn = advice.action == "hold" or (advice.action == "raise" and quota.steps)
    if announced["action"] == "raise" and withdrawn and advice.target < announced["target"]:
        # A raise is withdrawn only once its chance is short by the margin.
        about = quota.size_class, snapshot.forecast.as_of
        readings = [harvest_risk_for(state, *about), *risks_otherwise(state, snapshot.questions, *about)]
        more = max(0, announced["target"] - quota.committed)
        return any(one is None or _is_short(one.at(quota.is_below), more, announced, state.stock) for one in readings)
    if announced["action"] == "cut" and advice.action == "hold":
        own = harvest_risk_for(state, quota.size_class, snapshot.forecast.as_of)
        is_within_cap = own is not None and own.capped(0, state.stock.risk, least=-1) == 0
        return is_within_cap and advice.chance_now >= 1 - state.stock.risk
    if advice.action != announced["action"] or (
        advice.action == "raise" and advice.step and advice.target != announced["target"]
    ):
        return True
    if advice.closes:  # a fishery that was to close, and has fished on, is still to close
        return not quota.is_filled_at(announced["target"])
    return is_material(announced["target"], advice.target, rules.advice_change, 0)


def _is_short(harvest_risk: HarvestRisk, more: float, announced: State, stock: Stock) -> bool:
    """The raise that was announced is past its risk or the cap, by the margin."""
    margin = stock.alerts.margin
    room = harvest_risk.room_under_caps(min(stock.risk + margin, 1)).values()
    return 1 - harvest_risk.risk(more) < announced["needed"] - margin or any(fish < more for fish in room)
