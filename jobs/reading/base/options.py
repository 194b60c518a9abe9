"""The reading options, by which a user says what a file does not say itself.

An option is declared once, as a field of `ReadOptions`. The command line's flags, the upload form, the API's query
arguments, a site's `read` keys and the manual's list are all made from `OPTIONS`.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

from forecasts.core.messages import InputError, Message, either

FIRST_YEAR, LAST_YEAR = 1800, 2999
KINDS = {
    "counts": Message("counts"),
    "annual": Message("annual figures"),
    "removals": Message("removals"),
    "covariates": Message("covariates"),
}
AGES = "ages"  # returns by age, which are stored as annual figures
SPANS = {"day": Message("one day"), "week-ending": Message("a week's end"), "week-starting": Message("a week's start")}
ADDED_TO = ("column", "not_counted", "blank_is_zero", "sum_of_others")
OTHER_SPELLINGS = {".": "point", ",": "comma", "day-first": "dmy", "month-first": "mdy", "year-first": "ymd"}
OTHER_SPELLINGS |= dict.fromkeys(("yes", "on", "1"), "true") | dict.fromkeys(("no", "off", "0"), "false")


@dataclass(frozen=True)
class ReadOption:
    """One option. `label` names it on the form, `help` explains it elsewhere, and `choices` labels each value."""

    label: Message
    help: str
    placeholder: str = "NAME"
    choices: Mapping[str, str] = field(default_factory=dict)
    convert: Callable[[str], Any] = str  # may raise a ValueError that says what the option accepts
    is_list: bool = False
    key: str = ""

    @property
    def flag(self) -> str:
        return "--" + self.key.replace("_", "-")

    def parse(self, value: Any) -> Any:
        if not self.is_list:
            return self._convert(self._text(value))
        if isinstance(value, Mapping):
            value = [f"{column}={self._text(wanted)}" for column, wanted in value.items()]
        texts = map(self._text, value if isinstance(value, list | tuple) else [value])
        return tuple(self._convert(text) for text in texts if text)

    def _text(self, value: Any) -> str:
        if not isinstance(value, str | int) and not (isinstance(value, float) and self.convert is _positive):
            raise self._refusal(str(value), Message("one word or whole number"))
        return re.sub(r'^"(.+)"$', r"\1", str(value).strip())  # as copied from a message into the form

    def _convert(self, text: str) -> Any:
        choice = OTHER_SPELLINGS.get(text.lower(), text.lower().replace("_", "-"))
        if self.choices and choice not in self.choices:
            raise self._refusal(text, " | ".join(self.choices))
        try:
            return self.convert(choice if self.choices else text)
        except ValueError as error:
            raise self._refusal(text, error.args[0]) from None

    def _refusal(self, value: str, expected: str) -> InputError:
        values = {
            "key": either(terminal=self.key, page=Message("“{label}”", label=self.label)),
            "value": value,
            "expected": expected,
        }
        return InputError(
            Message("The reading option {key} cannot be '{value}'. It accepts {expected}.", **values).coded(
                "bad_option"
            )
        )


def _option(label: Message, help: str, **about: Any) -> Any:
    return field(default=() if about.get("is_list") else None, metadata={"label": label, "help": help, **about})


def _pair(text: str) -> str:
    if "=" not in text[1:]:
        raise ValueError(Message("COLUMN=VALUE"))
    return text


def _year(text: str) -> int:
    if not re.fullmatch("[0-9]{4}", text) or not FIRST_YEAR <= int(text) <= LAST_YEAR:
        raise ValueError(Message("a year of four digits"))
    return int(text)


def _positive(text: str) -> float:
    if not re.fullmatch(r"[0-9]{1,4}([.,][0-9]+)?", text) or not float(text.replace(",", ".")):
        raise ValueError(Message("a number above zero"))
    return float(text.replace(",", "."))


def _encoding(text: str) -> str:
    try:
        "a".encode(text)
    except (LookupError, ValueError):
        raise ValueError(Message("an encoding such as utf-8, cp1252 or mac-roman")) from None
    return text


@dataclass(frozen=True)
class ReadOptions:
    """Reading options; None and () mean "not set"."""

    kind: str | None = _option(
        Message("The file holds"),
        "What the file holds, if its headers do not say.",
        choices=KINDS | {AGES: Message("returns by age")},
    )
    sheet: str | None = _option(Message("Sheet"), "The sheet of a workbook, or the table of a web page, to read.")
    count_column: str | None = _option(
        Message("Column of counts"), "The column of counts. Separate several columns with commas."
    )
    date_column: str | None = _option(Message("Column of dates"), "The column of dates.")
    column: tuple[str, ...] = _option(
        Message("Meanings of columns"),
        "Read the column NAME as if its header were MEANING (site, effort, large, returns, direction, part, "
        "ignore...).",
        placeholder="NAME=MEANING",
        convert=_pair,
        is_list=True,
    )
    where: tuple[str, ...] = _option(
        Message("Only these rows"),
        "Read only the rows with this value. May be repeated.",
        placeholder="COLUMN=VALUE",
        convert=_pair,
        is_list=True,
    )
    size_class: str | None = _option(
        Message("Size class, for rows with none"), "The size class of rows that do not give one."
    )
    date_order: str | None = _option(
        Message("Order within dates"),
        "Whether 03/04/2024 has its day or its month first.",
        choices={"dmy": Message("day first"), "mdy": Message("month first"), "ymd": Message("year first")},
    )
    year: int | None = _option(
        Message("Year, for dates with none"),
        "The year of dates that are written without one.",
        placeholder="YEAR",
        convert=_year,
    )
    weeks: str | None = _option(
        Message("Week numbers"),
        "How weeks are numbered: DFO standard weeks or ISO weeks.",
        choices={"standard": Message("DFO standard weeks"), "iso": Message("ISO weeks")},
    )
    span: str | None = _option(
        Message("Each date stands for"),
        "Whether each date stands for one day, or for the week that it ends or starts.",
        choices=SPANS,
    )
    excel_origin: int | None = _option(
        Message("Serial dates count from"),
        "The year from which a spreadsheet's serial dates are counted.",
        choices={"1900": "1900", "1904": "1904"},
        convert=int,
    )
    cumulative: bool | None = _option(
        Message("The figures are"),
        "Whether the figures are totals to date.",
        choices={"false": Message("separate counts"), "true": Message("totals to date")},
        convert=lambda choice: choice == "true",
    )
    decimal: str | None = _option(
        Message("Decimal mark"),
        "The decimal mark, for numbers such as 1,234.",
        choices={"point": Message("point"), "comma": Message("comma")},
    )
    not_counted: tuple[str, ...] = _option(
        Message("Cells that mean not counted"),
        "Text in a cell that means 'not counted'. May be repeated.",
        placeholder="TEXT",
        is_list=True,
    )
    duplicates: str | None = _option(
        Message("Two figures for one day"),
        "What to do with two rows or columns for the same day, site and size class. `once` is for rows with equal "
        "figures.",
        choices={
            "refuse": Message("refuse the file"),
            "add": Message("add them up"),
            "once": Message("read equal rows once"),
            "mean": Message("take their mean"),
        },
    )
    encoding: str | None = _option(Message("Text encoding"), "The text encoding, such as cp1252.", convert=_encoding)
    each_row: str | None = _option(
        Message("Each row holds"),
        "Whether each row is one fish, or holds a count.",
        choices={"fish": Message("one fish"), "count": Message("a count")},
    )
    large_cm: float | None = _option(
        Message("Large salmon start at (cm)"),
        "In a list of fish, the length at which a salmon counts as large. Default: 63.",
        placeholder="CM",
        convert=_positive,
    )
    rod_day_hours: float | None = _option(
        Message("Hours in a rod day"),
        "The hours in a rod day, for effort that is given in hours.",
        placeholder="HOURS",
        convert=_positive,
    )
    full_day: float | None = _option(
        Message("Time counted on a full day"),
        "The value that a column of hours or minutes counted has on a full day. Shorter days are read as partial "
        "counts.",
        placeholder="NUMBER",
        convert=_positive,
    )
    units: str | None = _option(
        Message("Thousands and hours are"),
        "Whether figures in thousands are multiplied out and hours are converted to rod days, or both are kept as "
        "written.",
        choices={"converted": Message("converted"), "as-written": Message("kept as written")},
    )
    blank_parts: str | None = _option(
        Message("A blank bank or hour means"),
        "What a blank means in one part of a sum, such as one river bank or one hour.",
        choices={"unknown": Message("not counted"), "zero": Message("no fish")},
    )
    blank_is_zero: tuple[str, ...] = _option(
        Message("Columns where a blank means no fish"),
        "The same as `--blank-parts zero`, for one column of a sum. May be repeated.",
        is_list=True,
    )
    sum_of_others: tuple[str, ...] = _option(
        Message("Sites or fisheries that are totals"),
        "A site or fishery that is a total of others, or `none`. May be repeated.",
        is_list=True,
    )
    left_out_days: str | None = _option(
        Message("Stored days that the file leaves out"),
        "For a log that is sent again, whether to keep or remove the stored fish on the days that it leaves out.",
        choices={"keep": Message("keep their fish"), "remove": Message("remove their fish")},
    )

    @classmethod
    def from_mapping(cls, mapping: Mapping[str, Any]) -> Self:
        """Build options from the settings, flags, a query string or a form. An empty value leaves its option unset."""
        for key in mapping:
            if key not in OPTIONS:
                values = {"key": key, "known": ", ".join(OPTIONS)}
                raise InputError(
                    Message("'{key}' is not a reading option. The options are: {known}.", **values).coded(
                        "unknown_option"
                    )
                )
        return cls(**{key: OPTIONS[key].parse(value) for key, value in mapping.items() if value not in (None, "")})

    def merged(self, other: "ReadOptions") -> Self:
        """Return these options, overridden by any that `other` sets."""
        return replace(self, **other.given())

    def extended(self, other: "ReadOptions") -> Self:
        """Merge as `merged` does, but join the lists in `ADDED_TO`, with the values from `other` first."""
        lists = {key: tuple(dict.fromkeys(getattr(other, key) + getattr(self, key))) for key in ADDED_TO}
        return replace(self, **other.given() | lists)

    def without(self, *keys: str) -> Self:
        return type(self)(**{key: value for key, value in self.given().items() if key not in keys})

    def within(self, other: "ReadOptions", key: str) -> bool:
        """Return whether this option's value adds nothing to its value in `other`."""
        value, other_value = getattr(self, key), getattr(other, key)
        return set(value) <= set(other_value) if OPTIONS[key].is_list else value in (None, other_value)

    def given(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if value not in (None, ())}


NO_OPTIONS = ReadOptions()
OPTIONS = {declared.name: ReadOption(key=declared.name, **declared.metadata) for declared in fields(ReadOptions)}


def as_arguments(options: dict[str, Any]) -> dict[str, list[str]]:
    """Convert reading options to the text that a flag, a URL or a form holds."""

    def text(value: Any) -> str:
        return (
            f"{value:g}" if isinstance(value, float) else str(value).lower() if isinstance(value, bool) else str(value)
        )

    return {key: [*map(text, value if OPTIONS[key].is_list else [value])] for key, value in options.items()}
