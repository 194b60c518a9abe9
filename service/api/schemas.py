"""The shapes of the API's answers that have no typed record, for the OpenAPI document."""

from typing import Any

from marshmallow import Schema
from marshmallow.fields import Boolean, Date, DateTime, Dict, Field, Float, Integer, List, Nested, String

from jobs.records.forecast import OPEN_QUESTIONS, ForecastRecord, QuestionRecord
from jobs.records.warning import WarningRecord
from service.api.record_schemas import schema_of


def always(field: Field[Any], text: str | None = None, *, null: bool = False) -> Any:
    field.required, field.allow_none = True, null
    field.metadata = {"description": text} if text else {}
    return field


def numbers(text: str | None = None, *, null: bool = False) -> Any:
    return always(Dict(String(), Float()), text, null=null)


def sentences() -> Any:
    return always(List(String()))


class ProblemSchema(Schema):
    type = always(String())
    title = always(String())
    status = always(Integer())
    detail = always(String(), "The cause and the remedy.")
    code = String(metadata={"description": "The kind of problem, where runcast has a name for it."})


QuestionSchema, ForecastSchema = schema_of(QuestionRecord), schema_of(ForecastRecord)


def open_questions() -> Any:
    """The field for an answer's open questions. It is optional, because the oldest stored answers lack it."""
    return List(Nested(QuestionSchema), metadata={"description": OPEN_QUESTIONS})


class NoForecastSchema(Schema):
    questions = open_questions()
    stock = always(String())
    simulated = always(Boolean())
    size_class = always(String())
    reason = always(String())


class RegionSchema(Schema):
    forecasts = always(List(Nested(ForecastSchema)))
    no_forecast = always(List(Nested(NoForecastSchema)))


class IssueSchema(Schema):
    id = always(Integer())
    issued_at = always(DateTime())
    version = always(String())
    imports = always(List(Integer()), "The imports that were in force.")
    settings = always(Dict())
    as_issued = always(Nested(ForecastSchema))


class RevisedIssueSchema(IssueSchema):
    with_current_data = always(Nested(ForecastSchema), "The same date, forecast from today's data.", null=True)


class IssuesSchema(Schema):
    forecasts = always(List(Nested(IssueSchema)))


class FeedSchema(Schema):
    checked_at = always(DateTime())
    succeeded_at = always(DateTime(), null=True)
    error = always(String(), null=True)
    up_to_date = always(Boolean(), "Whether yesterday's count has been posted.")


class SiteSchema(Schema):
    id = always(String())
    name = always(String())
    kind = always(String())
    role = always(String())
    upstream_of = always(String(), null=True)
    last_count = always(Date(), null=True)
    silent = always(Boolean(), "Whether the site's next count is overdue.")
    feed = always(Nested(FeedSchema), null=True)


class StockSchema(Schema):
    id = always(String())
    name = always(String())
    simulated = always(Boolean())
    season = always(List(String()), "First and last day, as MM-DD.", null=True)
    size_classes = always(List(String()))
    target_on = always(String())
    targets = numbers()
    reference_points = always(Dict(), "Each point by size class, and their unit in `on`.", null=True)
    max_removal_rate = always(Float(), null=True)
    sites = always(List(Nested(SiteSchema)))


class StocksSchema(Schema):
    stocks = always(List(Nested(StockSchema)))


class CountSchema(Schema):
    start = always(Date())
    end = always(Date(), "The same as `start`, for one day.")
    site = always(String())
    size_class = always(String())
    count = always(Float(), "Null if the day was not counted.", null=True)
    effort = always(Float(), "In rod days.", null=True)
    count_status = always(String(), "complete, partial or not counted")
    gap_reason = always(String(), "Why the day was not counted in full.", null=True)
    crew_note = always(String(), null=True)
    note = always(String(), "Whether the count is held back, discarded or confirmed.", null=True)


class CountsSchema(Schema):
    questions = open_questions()
    stock = always(String())
    simulated = always(Boolean())
    counts = always(List(Nested(CountSchema)))


class ReceiptSchema(Schema):
    questions = open_questions()
    import_ = always(Integer(data_key="import"), "Null where nothing was stored.", null=True)
    kind = always(String(), "counts, annual, removals or covariates")
    added = always(Integer())
    corrected = always(Integer())
    unchanged = always(Integer())
    warnings = sentences()
    warning_details = always(List(Nested(schema_of(WarningRecord))), "The same warnings, with their codes.")
    skipped = sentences()


class ImportSchema(Schema):
    id = always(Integer())
    stock = always(String())
    kind = always(String())
    source = always(String())
    method = always(String(), "The assessment method, for a saved series.", null=True)
    actor = always(String())
    at = always(DateTime())
    added = always(Integer())
    corrected = always(Integer())
    unchanged = always(Integer())
    warnings = sentences()
    undone_at = always(DateTime(), null=True)
    undone_by = always(String(), null=True)


class ImportsSchema(Schema):
    imports = always(List(Nested(ImportSchema)))


class JobProblemSchema(Schema):
    stock = always(String(), null=True)
    kind = always(String(), "refused, feed or failed")
    source = always(String())
    message = always(String())


class JobRunSchema(Schema):
    id = always(Integer())
    job = always(String())
    slot = always(DateTime(), "The time for which this run was scheduled.", null=True)
    started_at = always(DateTime())
    finished_at = always(DateTime(), null=True)
    status = always(String(), "running, ok, problems or interrupted")
    summary = always(String())
    problems = always(List(Nested(JobProblemSchema)))


class JobRunsSchema(Schema):
    runs = always(List(Nested(JobRunSchema)))


class HealthSchema(Schema):
    status = always(String())
    failing = List(String(), metadata={"description": "The parts that are failing while the rest goes on, if any."})
