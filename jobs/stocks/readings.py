"""The other ways to read a stock's data while questions are open. No raise is advised that one of them forbids."""

from collections.abc import Sequence
from datetime import date

from jobs.questions.question import Question
from jobs.stocks.state import StockState


def other_readings(state: StockState, open_questions: Sequence[Question], as_of: date) -> list[tuple[StockState, date]]:
    """Each reading, with the day of its forecast. That is later than `as_of` where the latest count is held.

    The questions are turned all together, and by groups that push the run the same way. So a count that is far too
    large cannot hide one that is far too small, and a long list costs no more than a short one.
    """
    season = state.window.season_of(as_of)

    def this_season(question: Question) -> date | None:
        day = question.subject.end
        return day if day and day <= state.today and state.window.season_of(day) == season else None

    groups: dict[tuple[object, ...], list[Question]] = {}
    for one in open_questions:
        groups.setdefault((one.kind, (one.subject.count or 0) < 0, bool(this_season(one))), []).append(one)
    turned = [*groups.values(), *([open_questions] if len(groups) > 1 else [])]
    return [(state.otherwise(group), max([as_of, *filter(None, map(this_season, group))])) for group in turned]
