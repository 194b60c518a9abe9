"""Find what has changed for each fishery since the last alert: what is in force, the water, or its recommendation.

Each function brings `announced`, the stored state, up to date with the notes that it yields.
"""

from collections.abc import Collection, Iterator

from forecasts.core.messages import Message
from forecasts.harvest.advice import Recommendation
from forecasts.harvest.risk import HarvestRisk
from jobs.alerts.decisions import MEASURE_CHANGED, TARGET_CHANGED
from jobs.alerts.raising import Note
from jobs.alerts.watched import AlertSnapshot
from jobs.harvest import sentences
from jobs.harvest.recommendations import FisheryAdvice
from jobs.records.decision import Decision
from jobs.settings import Stock
from jobs.store.alerts import State
from jobs.text.translation import size_class_label

# Judgements: a change in the advice is not news unless it is this share of the run, and this many fish.
LEAST_SHARE, LEAST_FISH = 0.03, 3
ADVICE = Message("the harvest advice has changed")
OVERRUN = Message("a fishery is over its harvest target")
WARM, COOL = Message("the water is too warm"), Message("the water has cooled")
ALWAYS_TOLD = (OVERRUN, WARM)  # even beside a season's first forecast


def is_material(before: int, now: int, share: float, run: float) -> bool:
    return abs(now - before) >= max(share * max(before, now), LEAST_SHARE * run, LEAST_FISH)


def fishery_notes(snapshot: AlertSnapshot, announced: State, decisions: Collection[Decision]) -> Iterator[Note]:
    """Yield the notes for each fishery. A change made by one of the `decisions` is left to that decision's note."""
    decided = {(decision.fishery, decision.size_class) for decision in decisions}
    for advice in snapshot.fisheries:
        name, is_news = advice.fishery.id, False
        yield from _conditions(snapshot, advice, announced.setdefault("conditions", {}).setdefault(name, {}))
        for target in advice.targets:
            last_told = announced.setdefault("fisheries", {}).setdefault(f"{name}/{target.quota.size_class}", {})
            if (note := _target_in_force(advice, target, last_told)) and (name, target.quota.size_class) not in decided:
                yield note
            if _is_news(snapshot, target, last_told):
                is_news, needed = True, target.step.chance if target.step else 1 - snapshot.state.stock.risk
                last_told.update(action=target.action, target=target.target, needed=needed)
        if advice.measures:
            last_told = announced.setdefault("measures", {}).setdefault(name, {})
            if (note := _measure_in_force(advice, last_told)) and (name, None) not in decided:
                yield note
            is_news |= advice.new.measure != last_told.get(
                "recommended", advice.now.measure
            )  # the rule has its own margin
            last_told.update(in_force=advice.now.measure, recommended=advice.new.measure)
        if is_news:
            yield Note("advice", ADVICE, snapshot.recommendation(advice), [sentences.brief_sentence(advice)])


def _conditions(snapshot: AlertSnapshot, advice: FisheryAdvice, announced: State) -> Iterator[Note]:
    """Yield notes for an overrun, and for the beginning and end of a warm spell."""
    name, is_over = advice.fishery.name, advice.now.state == "over"
    if is_over and not announced.get("over"):
        yield Note("advice", OVERRUN, sentences.state_sentence(advice.in_force, snapshot.standing.has_ended))
    if advice.warm_since and not announced.get("warm"):
        yield Note("advice", WARM, sentences.of_fishery(name, sentences.warm_water(advice)), [])
    elif announced.get("warm") and not advice.warm_since and not snapshot.standing.has_ended:
        yield Note("advice", COOL, sentences.of_fishery(name, Message("The warm spell has ended.")), [])
    announced.update(over=is_over, warm=bool(advice.warm_since))


def _target_in_force(advice: FisheryAdvice, target: Recommendation, announced: State) -> Note | None:
    quota, note = target.quota, None
    if announced.get("in_force", quota.target) != quota.target:
        text = Message(
            "{fishery}: the harvest target is now {new:,} {fish}, and was {old:,}.",
            fishery=advice.fishery.name,
            fish=size_class_label(quota.size_class),
            new=quota.target,
            old=announced["in_force"],
        )
        note = Note("advice", TARGET_CHANGED, text)
    if note or not announced or (quota.is_closed and announced["action"] == "cut"):
        announced.update(in_force=quota.target, action="hold", target=quota.target)
    return note


def _measure_in_force(advice: FisheryAdvice, announced: State) -> Note | None:
    if announced.get("in_force", advice.fishery.opening_measure) == advice.now.measure:
        return None
    announced.pop("recommended", None)
    text = Message('{fishery}: the measure is now "{new}".', fishery=advice.fishery.name, new=advice.now.measure)
    return Note("advice", MEASURE_CHANGED, text)


def _is_news(snapshot: AlertSnapshot, advice: Recommendation, announced: State) -> bool:
    stock, quota, situation = snapshot.state.stock, advice.quota, snapshot.for_fisheries.situation
    risks = [reading.risk(quota.size_class) for reading in situation.readings]
    withdrawn = advice.action == "hold" or (advice.action == "raise" and quota.steps)
    if announced["action"] == "raise" and withdrawn and advice.target < announced["target"]:
        # A raise is withdrawn when the fishery is held, or once its chance is short by the margin.
        more = max(0, announced["target"] - quota.committed)
        is_short = any(risk is None or _is_short(risk.at(quota.is_below), more, announced, stock) for risk in risks)
        return is_short or quota.fishery in situation.held
    if announced["action"] == "cut" and advice.action == "hold":
        is_within_cap = risks[0] is not None and risks[0].capped(0, stock.risk, least=-1) == 0
        return is_within_cap and (advice.chance_now or 0) >= 1 - stock.risk
    is_another_step = advice.action == "raise" and advice.step and advice.target != announced["target"]
    if advice.action != announced["action"] or is_another_step:
        return True
    if advice.closes:  # a closure is not announced again just because the fishery has kept fishing
        return announced["target"] - quota.taken >= 1
    return is_material(announced["target"], advice.target, stock.alerts.advice_change, 0)


def _is_short(harvest_risk: HarvestRisk, more: float, announced: State, stock: Stock) -> bool:
    """Whether the raise that was announced now exceeds its risk or the cap, by more than the margin."""
    margin = stock.alerts.margin
    room = harvest_risk.room_under_caps(min(stock.risk + margin, 1)).values()
    return 1 - harvest_risk.risk(more) < announced["needed"] - margin or any(fish < more for fish in room)
