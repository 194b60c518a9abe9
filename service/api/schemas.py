"""The shapes of the API's answers, for the OpenAPI document."""

from typing import Any

from marshmallow import Schema
from marshmallow.fields import Boolean, Date, DateTime, Dict, Field, Float, Integer, List, Nested, String


def always(field: Field[Any], text: str | None = None, *, null: bool = False) -> Any:
    field.required, field.allow_none = True, null
    field.metadata = {"description": text} if text else {}
    return field


def added(field: Field[Any], text: str) -> Any:
    """A field that may be null, and that a document stored by an earlier release lacks."""
    field.allow_none, field.metadata = True, {"description": text}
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


class GivenAnswerSchema(Schema):
    choice = always(String())
    actor = always(String(), "Who gave it.")
    at = always(DateTime())


class QuestionSchema(Schema):
    id = always(Integer(), "Null where it is not stored, as in a dry run.", null=True)
    kind = always(String(), "suspect_count, suspect_figure or absent_days")
    text = always(String())
    choices = always(List(String()), "confirm and discard; or zero and missing")
    about = always(
        Dict(),
        "The `site`. For a count, also its `size_class`, `start`, `end`, `count` and `cause`, and any doubted "
        "`effort`. For an annual figure, its `year`, `size_class`, `quantity` and `value`.",
    )
    answer = always(Nested(GivenAnswerSchema), null=True)


def open_questions() -> Any:
    """Not required, as a document stored before there were questions lacks it."""
    text = "The open questions that bear on it. Where there are `warnings`, their texts are also the first of those."
    return List(Nested(QuestionSchema), metadata={"description": text})


class ReferencesSchema(Schema):
    target = always(Float(), "In the unit of `target.on`.", null=True)
    last_year = always(Float(), null=True)
    five_year_mean = always(Float(), null=True)
    threshold = Float()


class ProbabilitiesSchema(Schema):
    exceeds_target = always(Float(), null=True)
    exceeds_last_year = always(Float(), null=True)
    exceeds_five_year_mean = always(Float(), null=True)
    exceeds_threshold = Float()
    exceeds_limit = Float()
    exceeds_upper = Float()
    exceeds_ceiling = Float()


class RecordSchema(Schema):
    seasons = always(Integer())
    typical_error = always(Float(), "Mean absolute error of the median, as a share of the returns.")
    coverage_80 = always(Float())
    coverage_95 = always(Float())


class ModelSchema(Schema):
    name = always(String())
    weight = always(Float())
    quantiles = numbers()
    probabilities = always(Nested(ProbabilitiesSchema))
    record = always(Nested(RecordSchema), null=True)


class LeftOutSchema(Schema):
    name = always(String())
    reason = always(String())


class RemovalsSchema(Schema):
    size_class = always(String())
    to_date = always(Float())
    still_expected = always(Float())
    from_recent_seasons = always(Boolean(), "What is still expected comes from recent seasons, not the settings.")
    taken_below_census = added(Float(), "Deaths that the run does not hold, and that are not deducted.")


class TargetSchema(Schema):
    on = always(String(), "returns, spawners or eggs")
    quantiles = numbers("The forecast in that unit.")
    removals = always(List(Nested(RemovalsSchema)))
    assessment_cv = added(Float(), "The annual figures' error, which the quantiles allow for. Absent with none.")


class PointsSchema(TargetSchema):
    size_class = always(String(), "The fish that they are for.")
    limit = always(Float(), null=True)
    upper = always(Float(), null=True)
    ceiling = always(Float(), null=True)


class AddedSiteSchema(Schema):
    id = always(String())
    name = always(String())
    count_to_date = always(Float())


class JudgedSeasonSchema(Schema):
    season = always(Integer())
    on = always(String())
    result = always(Float())
    level = always(Float(), "As it was in that season.")
    met = always(Boolean())
    derived = always(Boolean(), "No figure was saved: it comes from the returns and removals.")


class SeasonsMetSchema(Schema):
    met = always(Integer())
    of = always(Integer(), "Those of the five that can be judged.")
    seasons = always(List(Nested(JudgedSeasonSchema)))


class TimingSchema(Schema):
    share_passed = numbers()
    days_late = numbers("Negative is early.", null=True)


class ChangeSchema(Schema):
    as_of = always(Date(), "The day of the earlier forecast.")
    issued = always(Integer(), "Its number. Null where none was issued then, so it was worked out.", null=True)
    quantiles = numbers("Its returns.")
    exceeds_target = always(Float(), "Its chance of meeting the target.", null=True)
    change = always(Integer(), "In the median returns. The next three add up to it.")
    new_counts = always(Integer(), "From this season's counts that have come since, late ones included.")
    corrections = always(Integer(), "From counts that have been replaced or undone.")
    other = always(Integer(), "From anything else.")
    other_causes = always(
        List(String()), "Any of: questions, settings, history, annual, covariates, closing and version."
    )
    text = always(String(), "The same in one sentence, in rounded figures.")


class ForecastSchema(Schema):
    questions = open_questions()
    stock = always(String(), "The stock's id.")
    simulated = always(Boolean(), "The counts behind it are simulated.")
    size_class = always(String(), "The class forecast; `all` is the sum of the classes.")
    season = always(Integer(), "The year in which the season starts.")
    as_of = always(Date(), "The day of the forecast.")
    data_through = always(Date(), "The last day counted.", null=True)
    count_to_date = always(Float(), "Fish counted. With no census site, it is the index's count.")
    sites_added = added(List(Nested(AddedSiteSchema)), "The sites that the count adds up, if there are several.")
    estimated_to_date = always(Float(), "Fish estimated for days that were not counted.")
    estimated_in_past_seasons = Dict(
        String(), Float(), metadata={"description": "By season, the fish of its returns that are estimates."}
    )
    closed = always(Boolean(), "The season is over, and its returns, spawners or eggs are known.")
    quantiles = numbers("The season's returns at the levels 0.025, 0.1, 0.25, 0.5, 0.75, 0.9 and 0.975.")
    since_last_week = added(
        Nested(ChangeSchema),
        "The `change` in the median, split into `new_counts`, `corrections` and `other`, with a `text` that says so. "
        "Null with no forecast a week earlier, for a `period`, and in the first forecast issued in a season.",
    )
    references = always(Nested(ReferencesSchema), "The `target`, `last_year` and `five_year_mean`; null if unknown.")
    probabilities = always(
        Nested(ProbabilitiesSchema),
        "The chance of meeting the target (reaching it is enough) and of exceeding each other reference, or null. "
        "It stays within 0.001 to 0.999 until the outcome is known.",
    )
    target = always(
        Nested(TargetSchema), "The target's unit, the forecast in that unit, and the removals allowed for.", null=True
    )
    reference_points = added(
        Nested(PointsSchema), "The `limit`, `upper` and `ceiling`, and the forecast in their unit."
    )
    zones = added(
        Dict(String(), Float()),
        "The chances of ending `critical` (below the limit), `cautious` and `healthy` (at or above the upper point). "
        "A point that is not set leaves its zone at 0; with neither, it is null.",
    )
    goal_range = added(
        Dict(String(), Float()), "The chances of ending `below`, `within` and `above` it. Null with no ceiling."
    )
    last_five_seasons = added(
        Dict(String(), Nested(SeasonsMetSchema)), "For the `target` and each point: how many `met` that of their time."
    )
    models = always(List(Nested(ModelSchema)), "Each model's weight, quantiles, probabilities and record.")
    left_out = always(List(Nested(LeftOutSchema)), "The models that the data cannot support, and why.")
    record = always(Nested(RecordSchema), "How forecasts for this date did in earlier seasons.", null=True)
    first_useful_week = always(
        Integer(), "The standard week from which counts beat the pre-season forecast.", null=True
    )
    timing = always(Nested(TimingSchema), "The share of the run passed, and days late, with 80% ranges.", null=True)
    warnings = always(List(String()), "What to be wary of, such as a silent site.")
    version = always(String(), "The version of runcast that made it.")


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
    up_to_date = always(Boolean(), "Yesterday's count has been posted.")


class SiteSchema(Schema):
    id = always(String())
    name = always(String())
    kind = always(String())
    role = always(String())
    upstream_of = always(String(), null=True)
    last_count = always(Date(), null=True)
    silent = always(Boolean(), "It should have reported by now.")
    feed = always(Nested(FeedSchema), null=True)


class StockSchema(Schema):
    id = always(String())
    name = always(String())
    simulated = always(Boolean())
    season = always(List(String()), "First and last day, as MM-DD.", null=True)
    size_classes = always(List(String()))
    target_on = always(String())
    targets = numbers()
    reference_points = always(Dict(), "Their unit `on`, and each point by class. Null with none.", null=True)
    max_removal_rate = always(Float(), null=True)
    sites = always(List(Nested(SiteSchema)))


class StocksSchema(Schema):
    stocks = always(List(Nested(StockSchema)))


class CountSchema(Schema):
    start = always(Date())
    end = always(Date(), "The same as `start`, for one day.")
    site = always(String())
    size_class = always(String())
    count = always(Float(), "Null where it was not counted.", null=True)
    effort = always(Float(), "In rod days.", null=True)
    count_status = always(String(), "complete, partial or not counted")
    gap_reason = always(String(), "Why it was not counted in full.", null=True)
    crew_note = always(String(), null=True)
    note = always(String(), "Whether a question holds it, or it was discarded or confirmed.", null=True)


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
    slot = always(DateTime(), "The scheduled time that it answers.", null=True)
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
