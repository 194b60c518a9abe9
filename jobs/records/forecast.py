"""A forecast as the API serves it, the command line prints it and the store keeps it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from forecasts.phase import Phase
from jobs.records.fields import added, described, optional
from jobs.records.warning import WarningRecord, warning_details

Quantiles = Mapping[str, float]  # by level, such as "0.5"
OPEN_QUESTIONS = "The open questions about the data behind this answer."


@dataclass(frozen=True, kw_only=True)
class AnswerRecord:
    choice: str
    actor: str = described("Who gave the answer.")
    at: str = described("When it was given, as an ISO date and time.")


@dataclass(frozen=True, kw_only=True)
class QuestionRecord:
    id: int | None = described("The question's number. Null if it is not stored, as in a dry run.")
    kind: str = described("suspect_count, low_count, suspect_figure, low_figure, suspect_removal or absent_days")
    text: str
    choices: Sequence[str] = described("confirm and discard; or zero and missing")
    about: Mapping[str, Any] = described(
        "The `site`. For a count, also its `size_class`, `start`, `end`, `count` and `cause`, and any doubtful "
        "`effort`. For an annual figure, its `year`, `size_class`, `quantity` and `value`. For a removal, its "
        "`fishery`, `size_class`, `start`, `end`, `kept` and `released`."
    )
    answer: AnswerRecord | None


@dataclass(frozen=True, kw_only=True)
class WaitRecord:
    cause: str = described("question, silent_site, overdue_catch or unused_counts")
    about: str = described("The question's number, or the id of the site or the fishery.")
    since: date | None = described("The day of the last count or catch report.")
    text: str


@dataclass(frozen=True, kw_only=True)
class AccountRecord:
    taken_below_census: float = described("Fish that died before they reached the census.")
    counted: float | None = described("Fish counted at the census. Null if the stock has only index sites.")
    estimated: float | None = described("Fish estimated for the days that were not counted.")
    still_to_come: float | None = described("The rest of the run, with any fish that the census never sees.")
    run: float = described("The run before fishing, which is the sum of the four figures above.")
    deaths_so_far: float | None = described("Fish killed so far, above and below the census.")
    deaths_expected: float | None = described("Deaths still expected this season, including unreported catch.")
    spawners: float | None = described("The run less all those deaths.")


@dataclass(frozen=True, kw_only=True)
class ReferenceLevels:
    target: float | None = described("The target, in the unit of `target.on`.")
    last_year: float | None
    five_year_mean: float | None
    threshold: float | None = optional("The threshold that was asked for.")


@dataclass(frozen=True, kw_only=True)
class Probabilities:
    exceeds_target: float | None
    exceeds_last_year: float | None
    exceeds_five_year_mean: float | None
    exceeds_threshold: float | None = optional("Given if a threshold was asked for.")
    exceeds_limit: float | None = optional("Given if the stock has a limit reference point.")
    exceeds_upper: float | None = optional("Given if the stock has an upper stock reference.")
    exceeds_ceiling: float | None = optional("Given if the stock has a goal range.")


@dataclass(frozen=True, kw_only=True)
class TrackRecord:
    seasons: int
    typical_error: float = described("Mean absolute error of the median, as a share of the returns.")
    coverage_80: float
    coverage_95: float


@dataclass(frozen=True, kw_only=True)
class ModelRecord:
    name: str
    weight: float
    quantiles: Quantiles
    probabilities: Probabilities
    record: TrackRecord | None


@dataclass(frozen=True, kw_only=True)
class LeftOutRecord:
    name: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class RemovalsRecord:
    size_class: str
    to_date: float
    still_expected: float
    from_recent_seasons: bool = described("Whether `still_expected` is estimated from recent seasons.")
    taken_below_census: float | None = optional(
        "Deaths below the census, which are not in the run or deducted from it."
    )


@dataclass(frozen=True, kw_only=True)
class TargetRecord:
    on: str = described("returns, spawners or eggs")
    quantiles: Quantiles = described("The forecast in that unit.")
    removals: Sequence[RemovalsRecord]
    assessment_cv: float | None = optional("The annual figures' error, which the quantiles allow for.")


@dataclass(frozen=True, kw_only=True)
class PointsRecord(TargetRecord):
    size_class: str = described("The size class that the reference points apply to.")
    limit: float | None
    upper: float | None
    ceiling: float | None


@dataclass(frozen=True, kw_only=True)
class AddedSiteRecord:
    id: str
    name: str
    count_to_date: float


@dataclass(frozen=True, kw_only=True)
class JudgedSeasonRecord:
    season: int
    on: str
    result: float
    level: float = described("The target or reference point that applied in that season.")
    met: bool
    derived: bool = described("Whether the result was worked out from returns and removals, as none was saved.")


@dataclass(frozen=True, kw_only=True)
class SeasonsMetRecord:
    met: int
    of: int = described("How many of the five seasons can be judged.")
    seasons: Sequence[JudgedSeasonRecord]


@dataclass(frozen=True, kw_only=True)
class TimingRecord:
    share_passed: Quantiles
    days_late: Quantiles | None = described("Days behind the usual timing. A negative figure is early.")


@dataclass(frozen=True, kw_only=True)
class BorrowedTimingRecord:
    dates: Sequence[str] = described("As MM-DD: when a quarter, half and three quarters of the run usually pass.")
    source: str | None = described("The stock that the dates come from. Null if the user gave them.")


@dataclass(frozen=True, kw_only=True)
class ChangeRecord:
    as_of: date = described("The day of the earlier forecast.")
    issued: int | None = described("The earlier forecast's number. Null if it was computed now, not issued then.")
    quantiles: Quantiles = described("The earlier forecast of returns.")
    exceeds_target: float | None = described("The earlier chance of meeting the target.")
    change: int = described("The change in the median returns, which is the sum of the next three figures.")
    new_counts: int = described("The part due to this season's new counts, including late ones.")
    corrections: int = described("The part due to counts that were corrected or undone.")
    other: int = described("The part due to anything else.")
    other_causes: Sequence[str] = described(
        "Any of: questions, settings, history, annual, covariates, catch, closing and version."
    )
    text: str = described("The change and its causes in one sentence, with rounded figures.")


def open_questions() -> Any:
    return added(OPEN_QUESTIONS, default=())


def phase() -> Any:
    return added("Where the season stands. It is `over` once the run has passed or counting has finished.")


def past_season() -> Any:
    return added("Whether the season has since ended, so that this is not advice for today.")


def waiting_for() -> Any:
    return added("Data that are doubtful, overdue or unused. Meanwhile, no more fishing is advised.", default=())


@dataclass(frozen=True, kw_only=True)
class ForecastRecord:
    questions: Sequence[QuestionRecord] = open_questions()
    stock: str = described("The stock's id.")
    simulated: bool = described("Whether the counts are simulated.")
    size_class: str = described("The size class that is forecast. `all` is the sum of the classes.")
    season: int = described("The year in which the season starts.")
    phase: Phase | None = phase()
    past_season: bool | None = past_season()
    as_of: date = described("The day of the forecast.")
    data_through: date | None = described("The last day counted.")
    count_to_date: float = described("Fish counted. With no census site, it is the index's count.")
    sites_added: Sequence[AddedSiteRecord] = added(
        "The sites whose counts are added together, if there are several.", default=()
    )
    estimated_to_date: float = described("Fish estimated for days not counted, or for the census's efficiency.")
    estimated_in_past_seasons: Mapping[str, float] | None = added(
        "For each earlier season, how many of its returns were estimated."
    )
    closed: bool = described("Whether the season is over, and its returns, spawners or eggs are known.")
    quantiles: Quantiles = described("The season's returns at the levels 0.025, 0.1, 0.25, 0.5, 0.75, 0.9 and 0.975.")
    account: AccountRecord | None = added("The median run, its parts, its deaths and its spawners.")
    waiting_for: Sequence[WaitRecord] = waiting_for()
    since_last_week: ChangeRecord | None = added(
        "The `change` in the median, split into `new_counts`, `corrections` and `other`, with a `text` that says so. "
        "Null with no forecast a week earlier, for a `period`, and in the first forecast issued in a season."
    )
    references: ReferenceLevels = described("The `target`, `last_year` and `five_year_mean`; null if unknown.")
    probabilities: Probabilities = described(
        "The chance of meeting the target (reaching it is enough) and of exceeding each other reference, or null. "
        "It stays within 0.001 to 0.999 until the outcome is known."
    )
    target: TargetRecord | None = described(
        "The target's unit, the forecast in that unit, and the removals allowed for."
    )
    reference_points: PointsRecord | None = added("The `limit`, `upper` and `ceiling`, and the forecast in their unit.")
    zones: Mapping[str, float] | None = added(
        "The chances of ending `critical` (below the limit), `cautious` and `healthy` (at or above the upper point). "
        "A point that is not set leaves its zone at 0; with neither, it is null."
    )
    goal_range: Mapping[str, float] | None = added(
        "The chances of ending `below`, `within` and `above` it. Null with no ceiling."
    )
    last_five_seasons: Mapping[str, SeasonsMetRecord] | None = added(
        "How many of the last five seasons `met` the `target`, and each reference point, that applied then."
    )
    models: Sequence[ModelRecord] = described("Each model's weight, quantiles, probabilities and track record.")
    left_out: Sequence[LeftOutRecord] = described("The models that the data cannot support, and why.")
    record: TrackRecord | None = described("The track record of forecasts for this date in earlier seasons.")
    first_useful_week: int | None = described("The standard week from which counts beat the pre-season forecast.")
    timing: TimingRecord | None = described("The share of the run passed, and days late, with 80% ranges.")
    counts_used: bool | None = added("Whether any model used this season's counts.")
    unused_sites: Mapping[str, str] | None = added("The sites whose counts no model can use this season, and why.")
    catch_below: float | None = added("The reported catch below the census, where the returns include it.")
    borrowed_timing: BorrowedTimingRecord | None = added("The run timing used for a census in its first season.")
    wild_share: Quantiles | None = added("The share of the run that is wild, with its 80% range. Null with no origins.")
    warnings: Sequence[str] = described("Reasons for caution, such as a silent site. The open questions come first.")
    warning_details: Sequence[WarningRecord] = warning_details()
    version: str = described("The version of runcast that made it.")
