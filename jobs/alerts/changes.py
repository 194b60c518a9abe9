"""Compare a stock's snapshot with what was last announced.

Each comparison has a margin, so that a figure which hovers near a threshold does not raise alert after alert.

Every function here brings `announced`, the stored state, up to date with the notes that it yields.
"""

from collections.abc import Iterator

from forecasts.core.messages import Message
from jobs.alerts.decisions import decision_notes, new_decisions
from jobs.alerts.fisheries import ADVICE, fishery_notes, is_material
from jobs.alerts.raising import Note
from jobs.alerts.watched import AlertSnapshot, WatchedClass
from jobs.settings.alerts import AlertRules
from jobs.store.alerts import State
from jobs.text import brief
from jobs.text.forecast import chance_text, event, joined
from jobs.text.harvest import risk_limit


def changes(snapshot: AlertSnapshot, announced: State) -> Iterator[Note]:
    rules, decisions = snapshot.state.stock.alerts, new_decisions(snapshot, announced)
    yield from decision_notes(snapshot, decisions)
    for size_class, watched in snapshot.classes.items():
        for_class = announced.setdefault("classes", {}).setdefault(size_class, {})
        for name in watched.chances:
            yield from _crossing(watched, name, rules, for_class.setdefault(name, {}))
        yield from _harvest(watched, rules, for_class)
    yield from fishery_notes(snapshot, announced, decisions)


def is_above(chance: float, level: float, margin: float, was_above: bool | None) -> bool:
    """Whether a chance counts as above a level. It must cross by a margin, which shrinks near 0 and 1."""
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


def _harvest(watched: WatchedClass, rules: AlertRules, announced: State) -> Iterator[Note]:
    """Yield a note if the further harvest has changed enough. A fall to zero is always announced, however small."""
    if watched.advice is None or (most := watched.advice.max_additional_harvest) is None:
        return
    before = announced.setdefault("harvest", most)
    if (before and not most) or is_material(before, most, rules.advice_change, watched.forecast.returns.middle):
        announced["harvest"] = most
        previous = Message(
            "The previous advice was up to {n:,} more." if before else "The previous advice was to take no more.",
            n=before,
        )
        yield Note(
            "advice",
            ADVICE,
            joined(watched.advice.sentence, previous),
            [brief.harvest(watched.forecast.size_class, most)],
        )
