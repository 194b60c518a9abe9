"""Query arguments."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from marshmallow import Schema, ValidationError, fields, pre_load
from marshmallow.validate import OneOf, Range

from forecasts.core.evidence import ALL

DAYS = Range(date(1800, 1, 1), date(2999, 12, 31))


def described(text: str) -> dict[str, Any]:
    return {"metadata": {"description": text}}


class Query(Schema):
    @pre_load
    def _blank_is_absent(self, data: Mapping[str, Any], **_: Any) -> dict[str, Any]:
        """Drop blank arguments and the cache-busting `_`. Refuse unknown ones, which may be misspellings."""
        known = [field.data_key or name for name, field in self.fields.items()]
        if unknown := [name for name in data if name not in (*known, "_")]:
            raise ValidationError(f"This route has no such argument. It takes: {', '.join(known)}.", unknown[0])
        return {name: data[name] for name in data if data[name] != "" and name != "_"}


class DayQuery(Query):
    size_class = fields.String(load_default=ALL, **described("The size class, or `all` for their sum."))
    as_of = fields.Date(
        validate=DAYS, **described("Use the counts up to this day. Default: the last day with a count.")
    )


class TableQuery(Query):
    format = fields.String(
        load_default="json", validate=OneOf(["json", "csv"]), **described("The format of the answer.")
    )


class RegionQuery(DayQuery, TableQuery):
    by_class = fields.Boolean(**described("Give each of a stock's size classes, and their sum."))


class ForecastQuery(DayQuery, TableQuery):
    threshold = fields.Float(
        validate=Range(0), **described("Also give the chance of exceeding this number of returns.")
    )
    period = fields.String(**described("Forecast only this part of the run, as MM-DD,MM-DD, with no target."))


class IssuedQuery(Query):
    size_class = fields.String(**described("Only this size class."))
    season = fields.Integer(validate=Range(1800, 2999), **described("Only this season."))


class CountsQuery(IssuedQuery, TableQuery):
    site = fields.String(**described("Only this site."))


class ListQuery(Query):
    limit = fields.Integer(load_default=50, validate=Range(1, 1000), **described("The most to list."))
