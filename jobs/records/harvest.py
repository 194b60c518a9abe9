"""Harvest advice, the fisheries' states and the replay, as they are served."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from forecasts.harvest.advice import Action
from forecasts.harvest.plan import Direction, FisheryState, Step
from forecasts.phase import Phase
from jobs.records import forecast as shared
from jobs.records.fields import added, described, optional
from jobs.records.forecast import AccountRecord, QuestionRecord, RemovalsRecord, WaitRecord
from jobs.records.warning import WarningRecord, warning_details


@dataclass(frozen=True, kw_only=True)
class CapRecord:
    size_class: str = described("The size class whose cap allows the least harvest.")
    rate: float = described("The cap on the removal rate, for a run of this size.")
    run: float = described("The run before fishing, at the quantile of the accepted risk.")
    removals: float = described("The removals so far, and those still expected.")
    within_cap: int = described("The further harvest that the cap alone allows.")
    within_risk: int = described("The further harvest that the risk alone allows.")


@dataclass(frozen=True, kw_only=True)
class VerdictRecord:
    size_class: str
    max_additional_harvest: int | None = described(
        "The further harvest that is advised, in deaths beyond those expected. It is 0 after the season or while data "
        "are in doubt, and null without a target."
    )
    room_for_harvest: int | None = added("The further harvest that the forecast alone would allow.")
    status: str = described("available, none, at_risk or no_target")
    risk_without_harvest: float | None
    binds: str | None = added("Which rule allows the smaller harvest: `risk` or `cap`.")
    removal_cap: CapRecord | None = added("Null with no `max_removal_rate`.")
    max_below_census: int | None = added("The further harvest below the census. Null if there is no fishery there.")
    surplus_over_ceiling: int | None = added("The harvest that brings the median into the goal range.")
    max_if_exact: int | None = optional("The room for harvest if the annual figures had no error.")
    summary: str


@dataclass(frozen=True, kw_only=True)
class CandidateRecord:
    harvest: int
    risk: float


@dataclass(frozen=True, kw_only=True)
class TriedRecord:
    kept: float
    released: float
    deaths: float
    risk: float | None


@dataclass(frozen=True, kw_only=True)
class ProtectedTargetRecord:
    size_class: str
    on: str
    target: float
    removals: Sequence[RemovalsRecord]
    assessment_cv: float | None = optional("The annual figures' error, which the risk allows for.")
    risk_without_harvest: float


@dataclass(frozen=True, kw_only=True)
class HarvestTargetRecord:
    fishery: str
    size_class: str
    preseason: int
    target: int = described("The harvest target in force.")
    taken: float = described("Fish kept, and released fish that die.")
    unfilled: float


@dataclass(frozen=True, kw_only=True)
class WorthOfWaiting:
    chance_of_change: float | None = added("The chance that another week of counts changes the recommendation.")
    usually_clear_by: date | None = added("The day by which the outcome was clear in three of every four seasons.")
    waiting_summary: str | None = added("The chance of a change, and that day, in words.")


@dataclass(frozen=True, kw_only=True)
class RecommendationRecord(WorthOfWaiting, HarvestTargetRecord):
    action: Action
    closes: bool | None = added("Whether the fishery should close for this size class.")
    recommended: int
    chance_now: float = described("The chance of meeting the stock's target.")
    chance_if_adopted: float = described("That chance if every recommendation is adopted.")
    step: Step | None = described("The step that a raise reaches, or the next one.")
    capped: bool | None = added("Whether the cap on the removal rate allows less than the risk would.")
    summary: str


@dataclass(frozen=True, kw_only=True)
class MeasureInForceRecord:
    fishery: str
    in_force: str | None = described("The measure's name.")


@dataclass(frozen=True, kw_only=True)
class ConditionRecord:
    measure: str
    holds: bool = described("Whether the measure's condition holds today, with no margin.")
    first_day: date | None = described("The measure's first day.", name="from")
    above: str | None
    chance: float | None = described(
        "The chance of reaching that level, after the measure's own deaths. It is the lowest of any size class, under "
        "any answer to the open questions."
    )
    chance_needed: float | None
    years_met: int | None
    years_needed: int | None
    deaths_to_come: Mapping[str, float] | None = added("Further deaths under this measure, by size class, if known.")
    chance_of_target: float | None = added("The chance of meeting the stock's target under this measure.")


@dataclass(frozen=True, kw_only=True)
class MeasureRecord(WorthOfWaiting, MeasureInForceRecord):
    recommended: str | None = described("The recommended measure. Null if no measure's condition holds.")
    action: str = described("change or hold")
    conditions: Sequence[ConditionRecord]
    summary: str


@dataclass(frozen=True, kw_only=True)
class FisheryInForceRecord:
    fishery: str
    name: str
    state: FisheryState = described("`measure` is open under a named measure, and `over` is over its harvest target.")
    state_summary: str = described("What is in force, in words.")
    measure: str | None = described("The measure in force.")
    past_limit: bool = described("Whether a decision in force is outside the rules.")


@dataclass(frozen=True, kw_only=True)
class FisheryRecord(FisheryInForceRecord):
    action: Direction = described("The recommendation for its harvest targets and its measure together.")
    recommended_targets: Mapping[str, int] = described("The recommended harvest targets, by size class.")
    recommended_measure: str | None
    closes: bool = described("Whether the fishery should close for at least one size class.")
    warm_water: bool = described("Whether its warm-water rule applies today.")
    rests_on_doubt: bool = described("Whether the restriction depends on how an open question is answered.")
    summary: str = described("The recommendation in words.")


@dataclass(frozen=True, kw_only=True)
class AboutStock:
    questions: Sequence[QuestionRecord] = shared.open_questions()
    stock: str
    simulated: bool


@dataclass(frozen=True, kw_only=True)
class AboutDay(AboutStock):
    season: int
    as_of: date
    phase: Phase | None = shared.phase()
    past_season: bool | None = shared.past_season()


@dataclass(frozen=True, kw_only=True)
class AdviceRecord(VerdictRecord, AboutDay):
    data_through: date | None
    risk: float
    account: AccountRecord | None = added("The median run, its parts, its deaths and its spawners.")
    waiting_for: Sequence[WaitRecord] = shared.waiting_for()
    fisheries: Sequence[FisheryRecord] = added("Each fishery's state, and its one recommendation.", default=())
    release_mortality: float
    table: Sequence[CandidateRecord]
    tried: TriedRecord | None
    targets: Sequence[ProtectedTargetRecord]
    by_class: Sequence[VerdictRecord] = described("In the advice for `all`, the advice for each class on its own.")
    recommendations: Sequence[RecommendationRecord] = described("The part of `fisheries` about harvest targets.")
    measures: Sequence[MeasureRecord] = added("The part of `fisheries` about measures.", default=())
    warnings: Sequence[str]
    warning_details: Sequence[WarningRecord] = warning_details()


@dataclass(frozen=True, kw_only=True)
class HarvestTargetsRecord(AboutDay):
    fisheries: Sequence[FisheryInForceRecord]
    targets: Sequence[HarvestTargetRecord]
    measures: Sequence[MeasureInForceRecord]


@dataclass(frozen=True, kw_only=True)
class ReplayTotalRecord:
    size_class: str
    policy: str = described("rule or fixed")
    seasons: int
    harvest: int
    forgone: int = described("The further harvest that would, in hindsight, still have met the target.")
    seasons_below_target: int
    last_five_seasons: Mapping[str, int] = described("How many seasons `met` the target, out `of` those replayed.")


@dataclass(frozen=True, kw_only=True)
class ReplaySeasonRecord:
    season: int
    size_class: str
    returns: int
    policy: str = described("rule or fixed")
    harvest: int
    forgone: int
    below_target: bool
    target: float | None = described("The stock's target in that season.")
    zone: str | None = described("critical, cautious or healthy")


@dataclass(frozen=True, kw_only=True)
class ReplayMeasureRecord:
    season: int
    fishery: str
    first_day: date = described("The first day on which the measure is recommended.", name="from")
    measure: str | None
    level_met: bool | None = described("Whether the season went on to reach the measure's level.")


@dataclass(frozen=True, kw_only=True)
class ReplayRecord(AboutStock):
    risk: float
    totals: Sequence[ReplayTotalRecord]
    seasons: Sequence[ReplaySeasonRecord]
    measures: Sequence[ReplayMeasureRecord]
    warnings: Sequence[str]
    warning_details: Sequence[WarningRecord] = warning_details()
