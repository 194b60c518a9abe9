"""The requests for harvest advice, decisions and the replay. The answers are in `jobs.records`."""

from marshmallow import Schema
from marshmallow.fields import Boolean, Date, Float, Integer, List, Nested, String
from marshmallow.validate import Length, OneOf, Range

from jobs.harvest.advice import MOST_FISH, RISKS
from jobs.harvest.decisions import LONGEST_REASON, OUTCOMES
from jobs.records.decision import Decision
from jobs.records.harvest import AdviceRecord
from service.api.queries import DAYS, DayQuery, Query, described
from service.api.record_schemas import schema_of
from service.api.schemas import ForecastSchema, always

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
    size_class = String(load_default=None, **described("Needed where the fishery has several harvest targets."))
    choice = String(required=True, validate=OneOf(tuple(OUTCOMES)), **described("What you decide."))
    reason = String(required=True, validate=Length(1, LONGEST_REASON), **described("Why, for the record."))
    target = Integer(
        strict=True,
        validate=FISH,
        **described("With `set`, the new harvest target. Otherwise the recommendation that you saw."),
    )
    measure = String(**described("The same, to decide on the fishery's measure. Needed if it has harvest targets too."))
    whole = Boolean(
        load_default=False, **described("Adopt or decline the whole recommendation: harvest targets and measure.")
    )
    risk = _risk()
    dry_run = Boolean(load_default=False, **described("Give the decision's risk, and record nothing."))
    confirm = Boolean(
        **described(
            "For a decision past the limit: true accepts it, and false refuses it. "
            "Left out, it is recorded as not confirmed."
        )
    )


DecisionSchema = schema_of(Decision)


class NewDecisionSchema(DecisionSchema):  # type: ignore[misc, valid-type]
    with_it = List(Nested(DecisionSchema), **described("The further parts of a decision on a whole recommendation."))


class DecisionRecordSchema(DecisionSchema):  # type: ignore[misc, valid-type]
    forecast = always(Nested(ForecastSchema), "As issued for the decision.")
    advice = always(Nested(schema_of(AdviceRecord)), "As it stood just before the decision.")
