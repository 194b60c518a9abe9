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


@dataclass(frozen=True, kw_only=True)
class CapRecord:
    size_class: str = described("The fish whose cap leaves the least room.")
    rate: float = described("The cap for this run.")
    run: float = described("Before fishing, at the quantile of the accepted risk.")
    removals: float = described("Made and still expected.")
    within_cap: int = described("The further harvest that the cap alone allows.")
    within_risk: int = described("The further harvest that the risk alone allows.")


@dataclass(frozen=True, kw_only=True)
class VerdictRecord:
    size_class: str
    max_additional_harvest: int | None = described(
        "Deaths beyond those expected. It is 0 after the season and while the advice waits, and null without a target."
    )
    room_for_harvest: int | None = added("The same figure from the forecast alone, even after the season or in a wait.")
    status: str = described("available, none, at_risk or no_target")
    risk_without_harvest: float | None
    binds: str | None = added("The rule that sets the figure: risk or cap.")
    removal_cap: CapRecord | None = added("Null with no `max_removal_rate`.")
    max_below_census: int | None = added("The figure for a harvest below the census. Null with no fishery there.")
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
    target: int = described("In force.")
    taken: float = described("Fish kept, and released fish that die.")
    unfilled: float


@dataclass(frozen=True, kw_only=True)
class WorthOfWaiting:
    chance_of_change: float | None = added("That another week of counts changes the recommendation.")
    usually_clear_by: date | None = added("The day from which the outcome was clear in three earlier seasons of four.")
    waiting_summary: str | None = added("Those two in words.")


@dataclass(frozen=True, kw_only=True)
class RecommendationRecord(WorthOfWaiting, HarvestTargetRecord):
    action: Action
    closes: bool | None = added("The cut is a closure: it is down to what is already taken, or that much is taken.")
    recommended: int
    chance_now: float = described("Of meeting the stock's target.")
    chance_if_adopted: float = described("With every recommendation adopted.")
    step: Step | None = described("The step that a raise reaches, or the next one.")
    capped: bool | None = added("The risk would allow more, and the cap on the removal rate does not.")
    summary: str


@dataclass(frozen=True, kw_only=True)
class MeasureInForceRecord:
    fishery: str
    in_force: str | None = described("The measure's name.")


@dataclass(frozen=True, kw_only=True)
class ConditionRecord:
    measure: str
    holds: bool = described("Today, with no margin.")
    first_day: date | None = described("Its first day.", name="from")
    above: str | None
    chance: float | None = described(
        "Of reaching that level, with the measure's own deaths. It is the lowest over its size classes, and over the "
        "answers to open questions."
    )
    chance_needed: float | None
    years_met: int | None
    years_needed: int | None
    deaths_to_come: Mapping[str, float] | None = added("By size class, under this measure. Null if they are not known.")
    chance_of_target: float | None = added("Of meeting the stock's target under this measure.")


@dataclass(frozen=True, kw_only=True)
class MeasureRecord(WorthOfWaiting, MeasureInForceRecord):
    recommended: str | None = described("Null where no condition holds.")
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
    past_limit: bool = described("A decision that was past the limit is in force.")


@dataclass(frozen=True, kw_only=True)
class FisheryRecord(FisheryInForceRecord):
    action: Direction = described("For its harvest targets and its measure together.")
    recommended_targets: Mapping[str, int] = described("By size class.")
    recommended_measure: str | None
    closes: bool = described("It is recommended to close, for one size class at least.")
    warm_water: bool = described("Its warm-water rule applies today.")
    rests_on_doubt: bool = described("One answer to the open questions would not tighten it.")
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
    account: AccountRecord | None = added("As in the forecast.")
    waiting_for: Sequence[WaitRecord] = shared.waiting_for()
    fisheries: Sequence[FisheryRecord] = added("Each fishery's state, and its one recommendation.", default=())
    release_mortality: float
    table: Sequence[CandidateRecord]
    tried: TriedRecord | None
    targets: Sequence[ProtectedTargetRecord]
    by_class: Sequence[VerdictRecord] = described("For `all`: a harvest of each class alone.")
    recommendations: Sequence[RecommendationRecord] = described("A view of `fisheries`, by harvest target.")
    measures: Sequence[MeasureRecord] = added("A view of `fisheries`, for each one that has measures.", default=())
    warnings: Sequence[str]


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
    last_five_seasons: Mapping[str, int] = described("How many `met` the target, `of` those replayed.")


@dataclass(frozen=True, kw_only=True)
class ReplaySeasonRecord:
    season: int
    size_class: str
    returns: int
    policy: str = described("rule or fixed")
    harvest: int
    forgone: int
    below_target: bool
    target: float | None = described("As it was in that season.")
    zone: str | None = described("critical, cautious or healthy")


@dataclass(frozen=True, kw_only=True)
class ReplayMeasureRecord:
    season: int
    fishery: str
    first_day: date = described("Recommended from this day until the next row's.", name="from")
    measure: str | None
    level_met: bool | None = described("The season did reach the measure's level.")


@dataclass(frozen=True, kw_only=True)
class ReplayRecord(AboutStock):
    risk: float
    totals: Sequence[ReplayTotalRecord]
    seasons: Sequence[ReplaySeasonRecord]
    measures: Sequence[ReplayMeasureRecord]
    warnings: Sequence[str]
