"""The shapes of harvest advice, targets, decisions and the replay."""

from marshmallow import Schema
from marshmallow.fields import Boolean, Date, DateTime, Float, Integer, List, Nested, String
from marshmallow.validate import Length, OneOf, Range

from jobs.harvest.advice import MOST_FISH, RISKS
from jobs.harvest.decisions import LONGEST_REASON, OUTCOMES
from service.api.queries import DAYS, DayQuery, Query, described
from service.api.schemas import ForecastSchema, RemovalsSchema, always, open_questions, sentences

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
    risk = _risk()


class VerdictSchema(Schema):
    size_class = always(String())
    max_additional_harvest = always(Integer(), "Deaths beyond those expected. Null without a target.", null=True)
    status = always(String(), "available, none, at_risk or no_target")
    risk_without_harvest = always(Float(), null=True)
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


class RecommendationSchema(HarvestTargetSchema):
    action = always(String(), "raise, hold or cut")
    recommended = always(Integer())
    chance_now = always(Float(), "Of meeting the stock's target.")
    chance_if_adopted = always(Float(), "With every recommendation adopted.")
    step = always(Nested(StepSchema), "The step that a raise reaches, or the next one.", null=True)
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
    warnings = sentences()


class HarvestTargetsSchema(AboutSchema):
    questions = open_questions()
    season = always(Integer())
    as_of = always(Date())
    targets = always(List(Nested(HarvestTargetSchema)))


class DecisionSchema(Schema):
    id = always(Integer())
    season = always(Integer())
    day = always(Date(), "In force from this day.")
    fishery = always(String())
    size_class = always(String())
    previous = always(Integer())
    target = always(Integer())
    action = always(String(), "What was recommended: raise, hold or cut.", null=True)
    recommended = always(Integer(), null=True)
    outcome = always(String(), "adopted, declined or set")
    actor = always(String())
    at = always(DateTime())
    reason = always(String())
    forecast_id = always(Integer())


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


class ReplaySeasonSchema(PolicySchema):
    season = always(Integer())
    returns = always(Integer())
    below_target = always(Boolean())


class ReplaySchema(AboutSchema):
    questions = open_questions()
    risk = always(Float())
    totals = always(List(Nested(ReplayTotalSchema)))
    seasons = always(List(Nested(ReplaySeasonSchema)))
