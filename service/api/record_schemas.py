"""The OpenAPI schema of a typed record, made from its fields."""

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from datetime import date
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from marshmallow import Schema
from marshmallow.fields import Boolean, Date, Dict, Field, Float, Integer, List, Nested, Raw, String
from marshmallow.validate import OneOf

from forecasts.core.messages import Message
from jobs.records.fields import json_name

PLAIN: dict[Any, type[Field[Any]]] = {
    str: String,
    Message: String,
    int: Integer,
    float: Float,
    bool: Boolean,
    date: Date,
}


@cache
def schema_of(record: Any) -> type[Schema]:
    """The schema of a record. In the OpenAPI document it has the record's name, without "Record"."""
    types = get_type_hints(record)
    members = {}
    for declared in fields(record):
        member = members[declared.name] = _field(types[declared.name])
        member.required, member.data_key = declared.default is MISSING, json_name(declared)
        if text := declared.metadata.get("description"):
            member.metadata = {"description": text}
    return Schema.from_dict(members, name=record.__name__.removesuffix("Record"))


def _field(kind: Any) -> Field[Any]:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        member = _field(next(argument for argument in arguments if argument is not NoneType))
        member.allow_none = True
        return member
    if origin is Literal:
        return String(validate=OneOf(arguments))
    if origin is Sequence:
        return List(_field(arguments[0]))
    if origin is Mapping:
        return Dict(String(), _field(arguments[1]))
    if is_dataclass(kind):
        return Nested(schema_of(kind))  # type: ignore[arg-type]
    return Raw() if kind is Any else PLAIN[kind]()
