"""The requests for harvest advice, decisions and the replay. The answers are in `jobs.records`."""

from marshmallow import Schema
from marshmallow.fields import Boolean, Date, Float, Integer, List, Nested, String
from marshmallow.validate import Length, OneOf, Range

from jobs.harvest.advice import MOST_FISH, RISKS
from jobs.harvest.decisions import LONGEST_REASON, OUTCOMES
from jobs.records.decision import Decision
from jobs.records.harvest import AdviceRecord
from service.api.queries import DAYS, DayQuery, TableQuery, described
from service.api.record_schemas import schema_of
from service.api.schemas import ForecastSchema, always

FISH = Range(0, MOST_FISH)


def _risk() -> Float:
    return Float(
        validate=Range(*RISKS), **described("The accepted chance of missing the target. Default: the stock's.")
    )


class AdviceQuery(DayQuery):
    risk = _risk()
    kept = Float(validate=FISH, **described("Give the risk of keeping this many more fish."))
    released = Float(validate=FISH, **described("Give the risk of catching and releasing this many more fish."))


class TargetsQuery(TableQuery):
    as_of = Date(validate=DAYS, **described("Give what was in force on this day. Default: now."))


class DecisionsQuery(TableQuery):
    season = Integer(validate=Range(1800, 2999), **described("Only this season."))


class ReplayQuery(TableQuery):
    size_class = String(**described("Only this size class."))
    risk = _risk()
    from_season = Integer(
        validate=Range(1800, 2999), **described("The first season to replay. Default: the latest ten.")
    )
    fixed = Integer(
        validate=Range(1, MOST_FISH), **described("Try this pre-season harvest target instead of the fisheries' own.")
    )
    measures = Boolean(load_default=False, **described("With `format=csv`, list the measures instead of the harvests."))


class ChoiceSchema(Schema):
    fishery = String(required=True, **described("The fishery's id."))
    size_class = String(load_default=None, **described("Needed if the fishery has several harvest targets."))
    choice = String(required=True, validate=OneOf(tuple(OUTCOMES)), **described("What you decide."))
    reason = String(required=True, validate=Length(1, LONGEST_REASON), **described("Your reason, which is recorded."))
    target = Integer(
        strict=True,
        validate=FISH,
        **described("With `set`, the new harvest target. Otherwise, the one that you saw recommended."),
    )
    measure = String(
        **described("The measure to set, or the one that you saw recommended. Needed to decide on the measure alone.")
    )
    whole = Boolean(
        load_default=False, **described("Decide on the fishery's harvest targets and its measure together.")
    )
    risk = _risk()
    dry_run = Boolean(load_default=False, **described("Give the decision's risk, and record nothing."))
    confirm = Boolean(
        **described(
            "If the decision is outside the rules, true accepts it and false refuses it. "
            "With neither, it is recorded as not confirmed."
        )
    )


DecisionSchema = schema_of(Decision)


class NewDecisionSchema(DecisionSchema):  # type: ignore[misc, valid-type]
    with_it = List(Nested(DecisionSchema), **described("The other parts of a decision on a whole recommendation."))


class DecisionRecordSchema(DecisionSchema):  # type: ignore[misc, valid-type]
    forecast = always(Nested(ForecastSchema), "The forecast that was issued for the decision.")
    advice = always(Nested(schema_of(AdviceRecord)), "The advice just before the decision.")
