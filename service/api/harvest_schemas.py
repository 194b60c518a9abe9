"""The shapes of harvest advice, targets, decisions and the replay."""

from marshmallow import Schema
from marshmallow.fields import Boolean, Date, DateTime, Dict, Float, Integer, List, Nested, String
from marshmallow.validate import Length, OneOf, Range

from jobs.harvest.advice import MOST_FISH, RISKS
from jobs.harvest.decisions import LONGEST_REASON, OUTCOMES
from service.api.queries import DAYS, DayQuery, Query, described
from service.api.schemas import ForecastSchema, RemovalsSchema, added, always, open_questions, sentences

FISH = Range(0, MOST_FISH)


def _risk() -> Float:
    return Float(
        validate=Range(*RISKS), **described("The accepted chance of missing the target. Default: the stock's.")
    )


class AdviceQuery(DayQuery):
    risk = _risk()
    kept = Float(validate=FISH, **described("A further harvest to try."))
    released = Float(validate=FISH, **described("Further fish caught and released, of which some die."))


class TableQuery(Query):
    format = String(load_default="json", validate=OneOf(("json", "csv")), **described("The form of the answer."))


class TargetsQuery(TableQuery):
    as_of = Date(validate=DAYS, **described("The targets in force on this day. Default: now."))


class DecisionsQuery(TableQuery):
    season = Integer(validate=Range(1800, 2999), **described("Only this season."))


class ReplayQuery(TableQuery):
    size_class = String(**described("Only this class."))
    risk = _risk()
    from_season = Integer(validate=Range(1800, 2999), **described("The first season. Default: the latest ten."))
    fixed = Integer(
        validate=Range(1, MOST_FISH), **described("A pre-season target, in place of the stock's fisheries.")
    )
    measures = Boolean(load_default=False, **described("With `format=csv`, the measures in place of the harvests."))


class ChoiceSchema(Schema):
    fishery = String(required=True, **described("The fishery's id."))
    size_class = String(load_default=None, **described("Needed where the fishery has several targets."))
    choice = String(required=True, validate=OneOf(tuple(OUTCOMES)), **described("What you decide."))
    reason = String(required=True, validate=Length(1, LONGEST_REASON), **described("Why, for the record."))
    target = Integer(
        strict=True,
        validate=FISH,
        **described("With `set`, the new target. Otherwise the recommendation that you saw."),
    )
    measure = String(**described("The same, to decide on the fishery's measure. Needed if it has targets too."))
    risk = _risk()
    dry_run = Boolean(load_default=False, **described("Give the decision's risk, and record nothing."))
    confirm = Boolean(
        **described(
            "For a decision past the limit: true accepts it, and false refuses it. "
            "Left out, it is recorded as not confirmed."
        )
    )


class CapSchema(Schema):
    size_class = always(String(), "The fish whose cap leaves the least room.")
    rate = always(Float(), "The cap for this run.")
    run = always(Float(), "Before fishing, at the quantile of the accepted risk.")
    removals = always(Float(), "Made and still expected.")
    within_cap = always(Integer(), "The further harvest that the cap alone allows.")
    within_risk = always(Integer(), "The further harvest that the risk alone allows.")


class VerdictSchema(Schema):
    size_class = always(String())
    max_additional_harvest = always(Integer(), "Deaths beyond those expected. Null without a target.", null=True)
    status = always(String(), "available, none, at_risk or no_target")
    risk_without_harvest = always(Float(), null=True)
    binds = added(String(), "The rule that sets the figure: risk or cap.")
    removal_cap = added(Nested(CapSchema), "Null with no `max_removal_rate`.")
    max_below_census = added(Integer(), "The figure for a harvest below the census. Null with no fishery there.")
    surplus_over_ceiling = added(Integer(), "The harvest that brings the median into the goal range.")
    max_if_exact = added(Integer(), "The figure if the annual figures had no error. Absent where they have none.")
    summary = always(String())


class CandidateSchema(Schema):
    harvest = always(Integer())
    risk = always(Float())


class TriedSchema(Schema):
    kept = always(Float())
    released = always(Float())
    deaths = always(Float())
    risk = always(Float(), null=True)


class ProtectedTargetSchema(Schema):
    size_class = always(String())
    on = always(String())
    target = always(Float())
    removals = always(List(Nested(RemovalsSchema)))
    assessment_cv = added(Float(), "The annual figures' error, which the risk allows for. Absent with none.")
    risk_without_harvest = always(Float())


class HarvestTargetSchema(Schema):
    fishery = always(String())
    size_class = always(String())
    preseason = always(Integer())
    target = always(Integer(), "In force.")
    taken = always(Float(), "Fish kept, and released fish that die.")
    unfilled = always(Float())


class StepSchema(Schema):
    target = always(Integer())
    chance = always(Float())


class WaitingSchema(Schema):
    chance_of_change = added(Float(), "That another week of counts changes the recommendation.")
    usually_clear_by = added(Date(), "The day from which the outcome was clear in three earlier seasons of four.")
    waiting_summary = added(String(), "Those two in words.")


class MeasureInForceSchema(Schema):
    fishery = always(String())
    in_force = always(String(), "The measure's name.", null=True)


class ConditionSchema(Schema):
    measure = always(String())
    holds = always(Boolean(), "Today, with no margin.")
    first_day = always(Date(data_key="from"), null=True)
    above = always(String(), null=True)
    chance = always(Float(), "The lowest over its size classes, and over the readings of open questions.", null=True)
    chance_needed = always(Float(), null=True)
    years_met = always(Integer(), null=True)
    years_needed = always(Integer(), null=True)


class MeasureSchema(MeasureInForceSchema, WaitingSchema):
    recommended = always(String(), "Null where no condition holds.", null=True)
    action = always(String(), "change or hold")
    conditions = always(List(Nested(ConditionSchema)))
    summary = always(String())


class RecommendationSchema(HarvestTargetSchema, WaitingSchema):
    action = always(String(), "raise, hold or cut")
    closes = added(Boolean(), "The cut is down to what is already taken, so it is worded as a closure.")
    recommended = always(Integer())
    chance_now = always(Float(), "Of meeting the stock's target.")
    chance_if_adopted = always(Float(), "With every recommendation adopted.")
    step = always(Nested(StepSchema), "The step that a raise reaches, or the next one.", null=True)
    capped = added(Boolean(), "The risk would allow more, and the cap on the removal rate does not.")
    summary = always(String())


class AboutSchema(Schema):
    stock = always(String())
    simulated = always(Boolean())


class AdviceSchema(AboutSchema, VerdictSchema):
    questions = open_questions()
    season = always(Integer())
    as_of = always(Date())
    data_through = always(Date(), null=True)
    risk = always(Float())
    release_mortality = always(Float())
    table = always(List(Nested(CandidateSchema)))
    tried = always(Nested(TriedSchema), null=True)
    targets = always(List(Nested(ProtectedTargetSchema)))
    by_class = always(List(Nested(VerdictSchema)), "For `all`: a harvest of each class alone.")
    recommendations = always(List(Nested(RecommendationSchema)))
    measures = added(List(Nested(MeasureSchema)), "For each fishery that has measures.")
    warnings = sentences()


class HarvestTargetsSchema(AboutSchema):
    questions = open_questions()
    season = always(Integer())
    as_of = always(Date())
    targets = always(List(Nested(HarvestTargetSchema)))
    measures = always(List(Nested(MeasureInForceSchema)))


class ProposalSchema(Schema):
    season = always(Integer())
    day = always(Date(), "In force from this day.")
    fishery = always(String())
    size_class = always(String(), "Null for a measure, as the figures are.", null=True)
    previous = always(Integer(), null=True)
    target = always(Integer(), null=True)
    action = always(String(), "What was recommended: raise, hold or cut; for a measure, change or hold.", null=True)
    recommended = always(Integer(), null=True)
    outcome = always(String(), "adopted, declined or set")
    actor = always(String())
    reason = always(String())
    closes = added(Boolean(), "It is a cut down to what is already taken.")
    risk_with_decision = added(Float(), "The chance of missing the target, by the worst reading of open questions.")
    risk_limit = added(Float(), "The stock's own `risk`.")
    past_limit = added(Boolean(), "Of the risk, the cap or a measure's condition; or a raise that cannot be judged.")
    risk_summary = added(String(), "The risk in words.")
    previous_measure = added(String(), "These three are only in a decision on a measure.")
    measure = added(String(), "In force after it.")
    recommended_measure = added(String(), "What was recommended.")


class DecisionSchema(ProposalSchema):
    id = always(Integer())
    at = always(DateTime())
    forecast_id = always(Integer())
    confirmed = added(Boolean(), "Whoever decided said that they accept its risk.")


class DecisionsSchema(AboutSchema):
    decisions = always(List(Nested(DecisionSchema)))


class DecisionRecordSchema(DecisionSchema):
    forecast = always(Nested(ForecastSchema), "As issued for the decision.")
    advice = always(Nested(AdviceSchema), "As it stood just before the decision.")


class PolicySchema(Schema):
    size_class = always(String())
    policy = always(String(), "rule or fixed")
    harvest = always(Integer())
    forgone = always(Integer(), "The further harvest that would, in hindsight, still have met the target.")


class ReplayTotalSchema(PolicySchema):
    seasons = always(Integer())
    seasons_below_target = always(Integer())
    last_five_seasons = always(Dict(String(), Integer()), "How many `met` the target, `of` those replayed.")


class ReplaySeasonSchema(PolicySchema):
    season = always(Integer())
    returns = always(Integer())
    below_target = always(Boolean())
    target = always(Float(), "As it was in that season.", null=True)
    zone = always(String(), "critical, cautious or healthy", null=True)


class ReplayMeasureSchema(Schema):
    season = always(Integer())
    fishery = always(String())
    first_day = always(Date(data_key="from"), "Recommended from this day until the next row's.")
    measure = always(String(), null=True)
    level_met = always(Boolean(), "The season did reach the measure's level.", null=True)


class ReplaySchema(AboutSchema):
    questions = open_questions()
    risk = always(Float())
    totals = always(List(Nested(ReplayTotalSchema)))
    seasons = always(List(Nested(ReplaySeasonSchema)))
    measures = always(List(Nested(ReplayMeasureSchema)))
    warnings = sentences()
