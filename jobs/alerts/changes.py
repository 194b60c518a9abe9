"""Compare a stock's standing with what was last announced. Each comparison has a margin, so that nothing flaps.

Every function here brings `told`, the stored state, up to date with the notes that it yields.
"""

from collections.abc import Iterator

from forecasts.core.messages import Message
from forecasts.harvest.advice import Recommendation
from jobs.alerts.raising import Note
from jobs.alerts.watched import AlertSnapshot, Watched
from jobs.harvest.prospects import harvest_prospect
from jobs.settings.types import AlertRules
from jobs.store.alerts import State
from jobs.text.harvest import chance_text, recommendation_sentence, risk_limit
from jobs.text.translation import size_class_label

# A change in the advice is not news unless it is this share of the run, and this many fish.
LEAST_SHARE, LEAST_FISH = 0.03, 3
ADVICE = Message("the harvest advice has changed")


def changes(standing: AlertSnapshot, told: State) -> Iterator[Note]:
    rules = standing.state.stock.alerts
    for size_class, watched in standing.classes.items():
        own = told.setdefault("classes", {}).setdefault(size_class, {})
        for name in watched.chances:
            yield from _crossing(watched, name, rules, own.setdefault(name, {}))
        yield from _harvest(watched, rules, own)
    for advice in standing.recommendations:
        own = told.setdefault("fisheries", {}).setdefault(f"{advice.quota.fishery}/{advice.quota.size_class}", {})
        yield from _recommendation(standing, advice, own)


def is_above(chance: float, level: float, margin: float, was_above: bool | None) -> bool:
    """A chance changes sides only once it is past the level by the margin, which shrinks near 0 and 1."""
    margin = min(margin, level / 2, (1 - level) / 2)
    return chance >= (level if was_above is None else level - margin if was_above else level + margin)


def _crossing(watched: Watched, name: str, rules: AlertRules, told: State) -> Iterator[Note]:
    chance, before = watched.chances[name], told.setdefault("chance", watched.chances[name])
    crossed = []
    for level in rules.levels[name]:
        was_above = told.get(str(level))
        told[str(level)] = is_above(chance, level, rules.margin, was_above)
        if was_above not in (None, told[str(level)]):
            crossed.append(level)
    if not crossed:
        return
    told["chance"] = chance
    figures = {"event": watched.event(name), "chance": watched.chance(name), "before": chance_text(before)}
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
    yield Note("chance", topic, text)


def is_material(before: int, now: int, share: float, run: float) -> bool:
    return abs(now - before) >= max(share * max(before, now), LEAST_SHARE * run, LEAST_FISH)


def _harvest(watched: Watched, rules: AlertRules, told: State) -> Iterator[Note]:
    """The end of a harvest that was announced is always news, however small it was."""
    if watched.advice is None or (most := watched.advice.max_additional_harvest) is None:
        return
    before = told.setdefault("harvest", most)
    if (before and not most) or is_material(
        before, most, rules.advice_change, watched.report.forecast.distribution.median
    ):
        told["harvest"] = most
        text = Message("{advice} The advice was {before:,}.", advice=watched.advice.sentence, before=before)
        yield Note("advice", ADVICE, text)


def _recommendation(standing: AlertSnapshot, advice: Recommendation, told: State) -> Iterator[Note]:
    stock, quota = standing.state.stock, advice.quota
    if told.get("in_force", quota.target) != quota.target:
        text = Message(
            "{fishery}: the harvest target is now {new:,} {fish}, and was {old:,}.",
            fishery=stock.fisheries[quota.fishery].name,
            fish=size_class_label(quota.size_class),
            new=quota.target,
            old=told["in_force"],
        )
        yield Note("advice", Message("a harvest target has changed"), text)
        told.clear()
    if not told:
        told.update(in_force=quota.target, action="hold", target=quota.target)
    if _is_news(standing, advice, told):
        needed = advice.step.chance if advice.step else 1 - stock.risk
        told.update(action=advice.action, target=advice.target, needed=needed)
        yield Note("advice", ADVICE, recommendation_sentence(stock, advice))


def _is_news(standing: AlertSnapshot, advice: Recommendation, told: State) -> bool:
    state, quota = standing.state, advice.quota
    rules = state.stock.alerts
    withdrawn = advice.action == "hold" or (advice.action == "raise" and quota.steps)
    if told["action"] == "raise" and withdrawn and advice.target < told["target"]:
        # A raise is withdrawn only once its chance is short by the margin.
        prospect = harvest_prospect(state, quota.size_class, standing.forecast.as_of)
        more = max(0, told["target"] - quota.committed)
        return prospect is None or 1 - prospect.risk(more) < told["needed"] - rules.margin
    if told["action"] == "cut" and advice.action == "hold":
        return advice.chance_now >= 1 - state.stock.risk
    if advice.action != told["action"] or (
        advice.action == "raise" and advice.step and advice.target != told["target"]
    ):
        return True
    # A fishery that was to close, and has fished on, is still to close.
    closing = advice.action == "cut" and told["target"] <= advice.target < quota.taken + 1
    return not closing and is_material(told["target"], advice.target, rules.advice_change, 0)
