"""A forecast as the API serves it, the command line prints it and the store keeps it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from forecasts.phase import Phase
from jobs.records.fields import added, described, optional

Quantiles = Mapping[str, float]  # by level, such as "0.5"


@dataclass(frozen=True, kw_only=True)
class AnswerRecord:
    choice: str
    actor: str = described("Who gave it.")
    at: str = described("When, as an ISO date and time.")


@dataclass(frozen=True, kw_only=True)
class QuestionRecord:
    id: int | None = described("Null where it is not stored, as in a dry run.")
    kind: str = described("suspect_count, low_count, suspect_figure, low_figure, suspect_removal or absent_days")
    text: str
    choices: Sequence[str] = described("confirm and discard; or zero and missing")
    about: Mapping[str, Any] = described(
        "The `site`. For a count, also its `size_class`, `start`, `end`, `count` and `cause`, and any doubted "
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
    counted: float | None = described("At the census. Null where the stock has only index sites.")
    estimated: float | None = described("For days that were not counted.")
    still_to_come: float | None = described("The rest of the run, with any fish that the census never sees.")
    run: float = described("Before fishing: the sum of the four above.")
    deaths_so_far: float | None = described("Above and below the census.")
    deaths_expected: float | None = described("Over the rest of the season, catch that is not yet reported included.")
    spawners: float | None = described("The run less all those deaths.")


@dataclass(frozen=True, kw_only=True)
class ReferenceLevels:
    target: float | None = described("In the unit of `target.on`.")
    last_year: float | None
    five_year_mean: float | None
    threshold: float | None = optional("The one that was asked for.")


@dataclass(frozen=True, kw_only=True)
class Probabilities:
    exceeds_target: float | None
    exceeds_last_year: float | None
    exceeds_five_year_mean: float | None
    exceeds_threshold: float | None = optional("Where a threshold was asked for.")
    exceeds_limit: float | None = optional("Where the stock has a limit reference point.")
    exceeds_upper: float | None = optional("Where it has an upper stock reference.")
    exceeds_ceiling: float | None = optional("Where it has a goal range.")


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
    from_recent_seasons: bool = described("What is still expected comes from recent seasons, not the settings.")
    taken_below_census: float | None = optional("Deaths that the run does not hold, and that are not deducted.")


@dataclass(frozen=True, kw_only=True)
class TargetRecord:
    on: str = described("returns, spawners or eggs")
    quantiles: Quantiles = described("The forecast in that unit.")
    removals: Sequence[RemovalsRecord]
    assessment_cv: float | None = optional("The annual figures' error, which the quantiles allow for.")


@dataclass(frozen=True, kw_only=True)
class PointsRecord(TargetRecord):
    size_class: str = described("The fish that they are for.")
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
    level: float = described("As it was in that season.")
    met: bool
    derived: bool = described("No figure was saved, so it comes from the returns and removals.")


@dataclass(frozen=True, kw_only=True)
class SeasonsMetRecord:
    met: int
    of: int = described("Those of the five that can be judged.")
    seasons: Sequence[JudgedSeasonRecord]


@dataclass(frozen=True, kw_only=True)
class TimingRecord:
    share_passed: Quantiles
    days_late: Quantiles | None = described("Negative is early.")


@dataclass(frozen=True, kw_only=True)
class BorrowedTimingRecord:
    dates: Sequence[str] = described("As MM-DD: when a quarter, half and three quarters of the run usually pass.")
    source: str | None = described("The stock that they come from. Null where the user gave them.")


@dataclass(frozen=True, kw_only=True)
class ChangeRecord:
    as_of: date = described("The day of the earlier forecast.")
    issued: int | None = described("Its number. Null where none was issued then, so it was worked out.")
    quantiles: Quantiles = described("Its returns.")
    exceeds_target: float | None = described("Its chance of meeting the target.")
    change: int = described("In the median returns. The next three add up to it.")
    new_counts: int = described("From this season's counts that have come since, late ones included.")
    corrections: int = described("From counts that have been replaced or undone.")
    other: int = described("From anything else.")
    other_causes: Sequence[str] = described(
        "Any of: questions, settings, history, annual, covariates, catch, closing and version."
    )
    text: str = described("The same in one sentence, in rounded figures.")


def open_questions() -> Any:
    text = "The open questions that bear on it. Where there are `warnings`, their texts are also the first of those."
    return added(text, default=())


def phase() -> Any:
    return added("Where the season stands. It is `over` once the run has passed or counting has finished.")


def past_season() -> Any:
    return added("It is for a season that has since ended, and so is not advice for today.")


def waiting_for() -> Any:
    return added("The data that are doubtful, overdue or unused. Nothing is loosened while there are any.", default=())


@dataclass(frozen=True, kw_only=True)
class ForecastRecord:
    questions: Sequence[QuestionRecord] = open_questions()
    stock: str = described("The stock's id.")
    simulated: bool = described("The counts behind it are simulated.")
    size_class: str = described("The class forecast; `all` is the sum of the classes.")
    season: int = described("The year in which the season starts.")
    phase: Phase | None = phase()
    past_season: bool | None = past_season()
    as_of: date = described("The day of the forecast.")
    data_through: date | None = described("The last day counted.")
    count_to_date: float = described("Fish counted. With no census site, it is the index's count.")
    sites_added: Sequence[AddedSiteRecord] = added(
        "The sites that the count adds up, if there are several.", default=()
    )
    estimated_to_date: float = described("Fish estimated for days not counted, or for the census's efficiency.")
    estimated_in_past_seasons: Mapping[str, float] | None = added(
        "By season, the fish of its returns that are estimates."
    )
    closed: bool = described("The season is over, and its returns, spawners or eggs are known.")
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
        "For the `target` and each point: how many `met` that of their time."
    )
    models: Sequence[ModelRecord] = described("Each model's weight, quantiles, probabilities and record.")
    left_out: Sequence[LeftOutRecord] = described("The models that the data cannot support, and why.")
    record: TrackRecord | None = described("How forecasts for this date did in earlier seasons.")
    first_useful_week: int | None = described("The standard week from which counts beat the pre-season forecast.")
    timing: TimingRecord | None = described("The share of the run passed, and days late, with 80% ranges.")
    counts_used: bool | None = added("Whether any model used this season's counts.")
    unused_sites: Mapping[str, str] | None = added("By site: why no model can use its counts of this season.")
    catch_below: float | None = added("The reported catch below the census, where the returns include it.")
    borrowed_timing: BorrowedTimingRecord | None = added("The run timing used for a census in its first season.")
    wild_share: Quantiles | None = added("The share of the run that is wild, with its 80% range. Null with no origins.")
    warnings: Sequence[str] = described("What to be wary of, such as a silent site.")
    version: str = described("The version of runcast that made it.")
