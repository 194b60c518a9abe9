"""Questions where there is nobody to ask: each takes a reading, and names the flag that settles it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from forecasts.core.evidence import UNNAMED_SITE, Evidence
from forecasts.core.messages import Message
from forecasts.screening.absent_days import sites_listing_only_fish
from forecasts.screening.annual_figures import SuspectFigure, suspect_figures
from forecasts.screening.suspect_counts import SuspectCount, suspect_counts
from jobs.questions.question import Assumption, Question, Subject
from jobs.text import questions as wording

MOST_NOTES = 10  # a judgement

READ_AS_ZEROS = Message(
    "They are read as days with no fish. Settle it with --absent-days zero or --absent-days missing."
)
IS_USED = Message("It is used. Correct it, or settle it with --suspect-counts confirm or --suspect-counts discard.")
IS_LEFT_OUT = Message(
    "It is left out. Correct it, or settle it with --suspect-counts confirm or --suspect-counts discard."
)


def with_counts_judged(
    evidence: Evidence, choice: str | None, as_of: date | None, today: date | None
) -> tuple[Evidence, list[Question]]:
    """With no `choice`, a suspect count is used, unless its year is in doubt and is not the one that `as_of` names."""
    if choice == "confirm":
        return evidence, []
    known = _is_known_by(evidence, as_of)
    suspects = suspect_counts(replace(evidence, counts=evidence.counts[known]), today)
    window = evidence.inferred_window(as_of) if suspects else None

    def is_used(count: SuspectCount) -> bool:
        is_named = bool(as_of and window and window.season_of(as_of) == window.season_of(count.end))
        return choice is None and (count.cause != "year" or is_named)

    if left_out := [count.row for count in suspects if not is_used(count)]:
        blank = np.isin(np.arange(len(known)), np.flatnonzero(known)[left_out])
        evidence = replace(evidence, counts=evidence.counts.assign(count=evidence.counts["count"].mask(blank)))
    asked = [] if choice else [_about_count(one, IS_USED if is_used(one) else IS_LEFT_OUT) for one in suspects[::-1]]
    return evidence, asked


def with_figures_judged(evidence: Evidence, choice: str | None, as_of: date | None) -> tuple[Evidence, list[Question]]:
    """The `choice` for suspect counts is also that for suspect annual figures. With none, they are left out."""
    if choice == "confirm":
        return evidence, []
    annual = evidence.annual.reset_index(drop=True)
    known = annual[annual["year"] <= (as_of or date.max).year]
    suspects = suspect_figures(known)
    if suspects:
        evidence = replace(evidence, annual=annual.drop(known.index[[figure.row for figure in suspects]]))
    return evidence, [] if choice else [_about_figure(figure) for figure in suspects]


def with_absent_days_read(evidence: Evidence, as_of: date | None) -> tuple[Evidence, list[Question]]:
    """They are zeros at each site that looks, by that day, as if it lists only its days with fish."""
    counts = evidence.counts[_is_known_by(evidence, as_of)]
    found = sites_listing_only_fish(counts, evidence.inferred_window(as_of))
    if not found:
        return evidence, []
    sites = {name: replace(evidence.site(name), absent_days="zero") for name in found}
    return replace(evidence, sites={**evidence.sites, **sites}), [_about_site(*each) for each in found.items()]


def notes_on_counts(rows: pd.DataFrame) -> list[str]:
    """For a table that is only read, and not forecast from."""
    suspects = suspect_counts(Evidence(rows.assign(site=rows["site"].replace("", UNNAMED_SITE))), date.today())
    return _shortened([f"Line {rows['line'].iloc[one.row]}: {_asks(one)} {one.reason}" for one in suspects[::-1]])


def question_lines(questions: Sequence[Question]) -> list[str]:
    return _shortened([question.numbered for question in questions])


def _shortened(notes: Sequence[str]) -> list[str]:
    more = len(notes) - MOST_NOTES
    return [*notes[:MOST_NOTES], *([f"There are {more:,} more such questions."] if more > 0 else [])]


def _is_known_by(evidence: Evidence, as_of: date | None) -> np.ndarray:
    return evidence.counts["end"].to_numpy().astype("datetime64[D]") <= np.datetime64(as_of or date.max)


def _asks(count: SuspectCount) -> Message:
    fish = Subject.of_count(count).count or 0
    return wording.is_the_count_right(count.site, count.size_class, count.start, count.end, fish)


def _about_count(count: SuspectCount, meanwhile: Message) -> Question:
    subject = Subject.of_count(count)
    return Question(
        None,
        "suspect_count",
        subject,
        _asks(count),
        count.reason,
        Assumption("confirm", meanwhile, "smaller"),
        wording.COUNT_CHOICES,
    )


def _about_figure(figure: SuspectFigure) -> Question:
    asks = wording.is_the_figure_right(figure.year, figure.size_class, figure.quantity, figure.value)
    subject = Subject.of_figure(figure)
    return Question(
        None,
        "suspect_figure",
        subject,
        asks,
        figure.reason,
        Assumption("discard", IS_LEFT_OUT, "larger"),
        wording.COUNT_CHOICES,
    )


def _about_site(site: str, reason: Message) -> Question:
    asks = wording.what_absent_days_mean(site)
    return Question(
        None,
        "absent_days",
        Subject(site),
        asks,
        reason,
        Assumption("zero", READ_AS_ZEROS, "larger"),
        wording.ABSENT_DAY_CHOICES,
    )
