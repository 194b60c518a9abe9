"""What must hold at the season's end. Each check gives a line for every breach."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from benchmarks.season.plan import RECIPIENTS, Plan, River
from benchmarks.season.play import RiverRecord, SeasonRecord

# The levels and margin in docs/guides/alerts.md. They are not imported, so that the audit is independent.
LEVELS, MARGIN = (0.25, 0.5, 0.75), 0.05
CROSSING = re.compile(r"The chance of meeting the target .* has (risen above|fallen below) (\d+)%")
FIGURES = ("as_of", "count_to_date", "estimated_to_date", "quantiles", "probabilities", "models", "questions")


def audit(plan: Plan, season: SeasonRecord, clean: SeasonRecord) -> list[str]:
    all_breaches = [] if season.database_is_sound else ["The database fails SQLite's integrity check."]
    for river in plan.rivers:
        record = season.rivers[river.id]
        breaches = [*_counts(plan, river, record), *_forecast(record, clean.rivers[river.id])]
        breaches += _fishery(plan, river, record, clean.rivers[river.id])
        for name in RECIPIENTS:
            heard = _heard(season, name, river.id)
            breaches += [f"{name} was not told {what}" for what in _untold(record, heard)]
        all_breaches += [f"{river.id}: {breach}." for breach in breaches]
    for name in RECIPIENTS:
        if (repeats := repeated_messages(season, name)) > season.tally["kills"] + season.tally["stops"]:
            all_breaches.append(f"{name} had {repeats} messages twice, which is more than one for each kill or stop.")
    return all_breaches


def _counts(plan: Plan, river: River, record: RiverRecord) -> Iterator[str]:
    """Check that the true counts are in use, that only what was sent was stored, and that nothing was stored twice."""
    rows, true = record.rows, river.history | river.season
    in_use = rows[rows["status"] == "current"]
    stored = Counter(zip(in_use["end"], in_use["count"], strict=True))
    for day, count in Counter(true.items()) - stored:
        yield f"the count of {count} on {day} is not in use"
    for day, count in stored - Counter(true.items()):
        yield f"a count of {count:g} on {day} is in use, and should not be"
    batches = [river.history, *(batch.counts for batch in plan.batches if batch.river is river)]
    sent = Counter(item for counts in batches for item in counts.items())
    changes = rows[rows["status"] != "not needed"]  # a feed repeats its whole season each time
    for day, count in Counter(zip(changes["end"], changes["count"], strict=True)) - sent:
        yield f"a count of {count:g} on {day} was stored more often than it was sent"


def _forecast(record: RiverRecord, clean: RiverRecord) -> Iterator[str]:
    for name in FIGURES:
        if record.forecast[name] != clean.forecast[name]:
            yield f"the forecast differs from a clean run's in {name}"
        if record.issued[-1][name] != record.forecast[name]:
            yield f"the last forecast issued differs from the one served in {name}"


def _fishery(plan: Plan, river: River, record: RiverRecord, clean: RiverRecord) -> Iterator[str]:
    """Check the decisions, catches and advice. A decision whose reply was lost may be recorded twice in a row."""
    if [target for target, _ in groupby(record.decisions)] != plan.decisions(river):
        yield f"the decisions recorded are {record.decisions}, and not {plan.decisions(river)}"
    taken, reported = record.advice["recommendations"][0]["taken"], sum(plan.catches(river).values())
    if taken != reported:
        yield f"{taken} fish are taken, and {reported} were reported"
    for name in ("account", "max_additional_harvest", "recommendations"):
        if record.advice[name] != clean.advice[name]:
            yield f"the advice differs from a clean run's in {name}"


def _heard(season: SeasonRecord, recipient: str, river: str) -> list[str]:
    return [body for title, body in season.received.get(recipient, ()) if title.startswith(f"{river} ")]


def _untold(record: RiverRecord, heard: Sequence[str]) -> Iterator[str]:
    """Yield what a recipient should have been told but was not.

    Changes of state are found from the issued forecasts, and not from the service's own memory of its alerts.
    """
    without_links = Counter(tuple(body.splitlines()[:-1]) for body in heard)
    yield from (f'"{" ".join(lines)}"' for lines in Counter(record.alerts) - without_links)
    questions = {question["id"] for forecast in record.issued for question in forecast["questions"]}
    phrases = ["first forecast announced", *(f"Question {number}:" for number in sorted(questions))]
    phrases += [f"The file {name} was refused" for name in record.refused_files]
    phrases += [f"harvest target is now {target:,} " for target in record.decisions[-1:]]
    phrases += ["could not be fetched"] * record.feed_failed
    yield from (f'"{phrase}"' for phrase in phrases if not any(phrase in body for body in heard))
    for level in LEVELS:
        for is_rise, times in (crossings(record.issued, level) - _sides_told(heard, level)).items():
            yield f"that the chance had {'risen above' if is_rise else 'fallen below'} {level:.0%} ({times} times)"


def crossings(issued: Sequence[dict[str, Any]], level: float) -> Counter[bool]:
    """How often the chance went well above a level, and well below it. Good news may wait while a question is open."""
    sides: Counter[bool] = Counter()
    is_above = _chance(issued[0]) >= level
    for forecast in issued[1:]:
        has_fallen = is_above and _chance(forecast) < level - MARGIN
        has_risen = not is_above and _chance(forecast) > level + MARGIN and not forecast["questions"]
        if has_fallen or has_risen:
            is_above = not is_above
            sides[is_above] += 1
    return sides


def _sides_told(heard: Sequence[str], level: float) -> Counter[bool]:
    """How often the chance was said to be above a level, and below it. A message names the furthest level passed."""
    sides: Counter[bool] = Counter()
    for crossing in filter(None, map(CROSSING.search, heard)):
        is_rise, furthest = crossing[1] == "risen above", int(crossing[2]) / 100
        sides[is_rise] += level <= furthest if is_rise else level >= furthest
    return sides


def _chance(forecast: dict[str, Any]) -> float:
    return forecast["probabilities"]["exceeds_target"]


def repeated_messages(season: SeasonRecord, recipient: str) -> int:
    """Count the messages that a recipient received more often than they were raised."""
    raised = sum(len(river.alerts) for river in season.rivers.values())
    return sum(len(_heard(season, recipient, river)) for river in season.rivers) - raised
