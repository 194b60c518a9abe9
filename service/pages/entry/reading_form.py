"""The reading options as the fields of a form."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from forecasts.core.messages import Message
from jobs.reading.base.options import LISTS
from service.pages.display.labels import TABLES


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    choices: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_list(self) -> bool:
        return self.key in LISTS

    @property
    def flag(self) -> str:
        """How a refusal names the option that settles it."""
        return "--" + self.key.replace("_", "-")


FIELDS = (
    Field(
        "date_order",
        Message("Order within dates"),
        {"dmy": Message("day first"), "mdy": Message("month first"), "ymd": Message("year first")},
    ),
    Field(
        "span",
        Message("Each date stands for"),
        {"day": Message("one day"), "week-ending": Message("a week's end"), "week-starting": Message("a week's start")},
    ),
    Field(
        "cumulative",
        Message("The figures are"),
        {"false": Message("separate counts"), "true": Message("totals to date")},
    ),
    Field(
        "duplicates",
        Message("Two rows for one day"),
        {"refuse": Message("refuse the file"), "add": Message("add them up")},
    ),
    Field("decimal", Message("Decimal mark"), {"point": Message("point"), "comma": Message("comma")}),
    Field("weeks", Message("Week numbers"), {"standard": Message("DFO standard weeks"), "iso": Message("ISO weeks")}),
    Field("kind", Message("The file holds"), TABLES),
    Field("excel_origin", Message("Serial dates count from"), {"1900": "1900", "1904": "1904"}),
    Field("year", Message("Year, for dates with none")),
    Field("size_class", Message("Size class, for rows with none")),
    Field("sheet", Message("Sheet")),
    Field("count_column", Message("Column of counts")),
    Field("date_column", Message("Column of dates")),
    Field("encoding", Message("Text encoding")),
    Field("where", Message("Only rows with COLUMN=VALUE, one a line")),
    Field("column", Message("Read columns as NAME=MEANING, one a line")),
    Field("not_counted", Message("Cells that mean not counted, one a line")),
)
