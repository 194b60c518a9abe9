"""A form that edits one table of the settings. It writes only the values that its user changed."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, replace
from itertools import count, takewhile
from typing import Any

from forecasts.core.messages import InputError, Message
from jobs.settings.written import Place, Written, as_list, value_at
from service.pages.admin.forms import inputs
from service.pages.admin.forms.inputs import Input

SPARE_ROWS = 2
ANOTHER = Message("Add another")
REMOVE, POSITION = "remove", "position"  # fields of a row that are not settings


@dataclass(frozen=True)
class Field:
    """One input of a form. `default` is shown if the key is not set, and is not written unless the user changes it."""

    place: Place
    label: str
    input: Input
    help: str = ""
    required: bool = False
    default: Any = None
    partner: "Field | None" = None  # both are filled in, or neither

    @property
    def name(self) -> str:
        return ".".join(map(str, self.place))


@dataclass(frozen=True)
class Group:
    """A group of fields.

    A `folded` group opens when it is clicked. `heading` starts a new part of the form, which `about` explains.
    """

    fields: Sequence[Field]
    title: str = ""
    folded: bool = False
    heading: str = ""
    about: str = ""
    is_row: bool = False
    rows: "Rows | None" = None  # the list whose last row this is


@dataclass(frozen=True)
class Template:
    """Rows to start an empty list from. Each gives the text of some of its fields, by their keys."""

    label: str
    rows: Sequence[Mapping[str, str]]


@dataclass(frozen=True)
class Rows:
    """A list of tables, each with these fields, and blank rows for adding to it."""

    key: str
    fields: Sequence[Field]
    title: Callable[[int], str]
    add: str
    heading: str = ""
    about: str = ""
    ordered: bool = False
    template: Template | None = None

    def row(self, number: int, is_new: bool = False) -> list[Field]:
        fields = list(self.fields)
        if self.ordered:
            fields.append(
                Field((POSITION,), Message("Order"), inputs.whole(1, 99), default=None if is_new else number + 1)
            )
        if not is_new:
            fields.append(Field((REMOVE,), Message("Remove"), inputs.box()))
        return [replace(field, place=(self.key, number, *field.place)) for field in fields]


class Refusal(InputError):
    """An error in one field, which is identified by its name."""

    def __init__(self, name: str, text: str) -> None:
        super().__init__(text)
        self.name = name


class Form:
    """A form and its state. `opened` has each field's text from the settings, and `values` has what the page shows."""

    def __init__(self, parts: Sequence[Group | Rows], table: Written) -> None:
        self.parts, self.table = parts, table
        self.errors: dict[str, str] = {}
        self.changed_meanwhile: dict[str, str] = {}
        self.values: dict[str, str] = {}
        self.opened = {field.name: self._text_of(field) for field in self.fields()}
        self.values = dict(self.opened)
        self._origins: dict[str, list[int]] = {}

    def groups(self) -> Iterator[Group]:
        for part in self.parts:
            if isinstance(part, Group):
                yield part
                continue
            stored = len(as_list(self.table.get(part.key)))
            shown = max(stored + SPARE_ROWS, _row_count(part, self.values))
            for number in range(shown):
                fields = part.row(number, is_new=number >= stored)
                is_blank = number >= stored and not any(self.values.get(field.name) for field in fields)
                title = part.title(number + 1) if number < stored else part.add if number == stored else ANOTHER
                is_invited = number == stored and len(self.parts) == 1
                group = Group(
                    fields, title, is_blank and not is_invited, is_row=True, rows=part if number == shown - 1 else None
                )
                yield replace(group, heading=part.heading, about=part.about) if number == 0 else group

    def fields(self) -> list[Field]:
        return [field for group in self.groups() for field in group.fields]

    def filled_rows(self, rows: Rows) -> int:
        numbers = range(_row_count(rows, self.values))
        return max((n + 1 for n in numbers if any(self.values.get(field.name) for field in rows.row(n))), default=0)

    def extend(self, key: str, from_template: bool) -> None:
        """Add blank rows to a list, keeping what was typed. With `from_template`, first fill an empty list."""
        for rows in (part for part in self.parts if isinstance(part, Rows) and part.key == key):
            if from_template and rows.template and not self.filled_rows(rows):
                for number, row in enumerate(rows.template.rows):
                    self.values |= {f"{key}.{number}.{name}": text for name, text in row.items()}
            wanted = self.filled_rows(rows) + SPARE_ROWS
            for field in (field for number in range(wanted) for field in rows.row(number, is_new=True)):
                self.opened.setdefault(field.name, "")
                self.values.setdefault(field.name, "")

    def take(self, posted: Mapping[str, str]) -> None:
        """Apply the user's edits to the current table, which may have changed since they opened the form."""
        began = self.opened
        with suppress(ValueError, AttributeError):
            began = {name: str(text) for name, text in json.loads(posted.get("opened", "")).items()}
        boxes = {field.name for field in self.fields() if field.input.control == "box"}
        boxes |= {name for name in began if name.endswith(f".{REMOVE}")}
        typed = {name: posted.get(name, "" if name in boxes else text).strip() for name, text in began.items()}
        for part in self.parts:
            if isinstance(part, Rows):
                self._take_rows(part, began, typed)
                continue
            for field in (field for field in part.fields if field.name in began):
                if typed[field.name] != began[field.name].strip():
                    self.values[field.name] = typed[field.name]
                if (now := self.opened[field.name]) != began[field.name]:
                    self.changed_meanwhile[field.name] = field.input.choices.get(now, now)

    def _take_rows(self, rows: Rows, began: Mapping[str, str], typed: Mapping[str, str]) -> None:
        """Apply the user's edits to a list.

        Rows are matched by their content, because somebody else may have reordered them. An edited row that has since
        been deleted is added again.
        """

        def texts(values: Mapping[str, str], number: int) -> list[str]:
            return [values.get(field.name, "").strip() for field in rows.row(number)]

        settings, stored = slice(len(rows.fields)), len(as_list(self.table.get(rows.key)))
        unclaimed, free = list(range(stored)), count(stored)
        for number in range(_row_count(rows, began)):
            before, after = texts(began, number), texts(typed, number)
            same = next((at for at in unclaimed if texts(self.opened, at)[settings] == before[settings]), None)
            if same is not None:
                unclaimed.remove(same)
            is_removed = after[-1]
            if after != before and (same is not None or not is_removed):
                fields = rows.row(next(free) if same is None else same)
                self.values |= {field.name: text for field, text in zip(fields, after, strict=True)}
                self.opened = (
                    dict.fromkeys((field.name for field in fields if field.place[-1] != REMOVE), "") | self.opened
                )

    def result(self) -> Written | None:
        """Return the table with the changes. If any field is invalid, fill in `errors` and return None."""
        table = deepcopy(self.table)
        for group in self.groups():
            filled = [field.place[-1] for field in group.fields if self.values.get(field.name)]
            in_use = not group.is_row or (bool(filled) and REMOVE not in filled)
            for field in group.fields:
                try:
                    self._apply(field, table, is_needed=field.required and in_use)
                except InputError as error:
                    self.errors[field.name] = error.message
        for part in self.parts:
            if isinstance(part, Rows):
                self._settle_rows(part, table)
        return None if self.errors else table

    def _apply(self, field: Field, table: Written, is_needed: bool) -> None:
        text = self.values.get(field.name, "")
        is_changed = text != self.opened.get(field.name, "")
        value = field.input.read(text) if text and is_changed else None
        if is_needed and (value is None if is_changed else not text):
            raise InputError(Message("Choose one from the list.") if field.input.choices else Message("Fill this in."))
        if field.partner and bool(text) != bool(self.values[field.partner.name]):
            raise InputError(Message("Fill in both of these fields, or leave both blank."))
        if is_changed:
            _put(table, field.place, value)

    def _settle_rows(self, rows: Rows, table: Written) -> None:
        """Drop blank and removed rows, and put the rest in order. A row that was given a position takes that place."""
        kept = [
            (number, row)
            for number, row in enumerate(as_list(table.pop(rows.key, None)))
            if row and not row.pop(REMOVE, False)
        ]

        def order(number: int, row: Written) -> float:
            position = row.pop(POSITION, None)
            return number + 1 if position is None else position + (0.5 if position > number + 1 else -0.5)

        kept = [(number, row) for number, row in sorted(kept, key=lambda numbered: order(*numbered)) if row]
        self._origins[rows.key] = [number for number, _ in kept]
        if [row for _, row in kept] == as_list(self.table.get(rows.key)) and rows.key in self.table:
            table[rows.key] = self.table[rows.key]
        elif kept:
            table[rows.key] = [row for _, row in kept]

    def field_at(self, place: Place) -> Field | None:
        """Return the field for a key of the result, or the first field within that key."""
        if len(place) > 1 and isinstance(place[1], int) and (origins := self._origins.get(str(place[0]))):
            place = (place[0], origins[place[1]], *place[2:])
        return next((field for field in self.fields() if place and field.place[: len(place)] == place), None)

    def _text_of(self, field: Field) -> str:
        value = value_at(self.table, field.place)
        value = field.default if value is None else value
        return "" if value is None else field.input.show(value)


def _row_count(rows: Rows, values: Mapping[str, str]) -> int:
    return len(list(takewhile(lambda number: rows.row(number)[0].name in values, count())))


def _put(holder: Any, place: Place, value: Any) -> None:
    """Set the value at a place. None removes the key, and any table that this leaves empty."""
    step, rest = place[0], place[1:]
    if isinstance(step, int):
        holder += [None] * (step + 1 - len(holder))
    if rest:
        inner: Any = value_at(holder, (step,))
        inner = as_list(inner) if isinstance(rest[0], int) else inner or {}
        _put(inner, rest, value)
        value = inner if (inner if isinstance(inner, dict) else any(inner)) else None
    if value is None and isinstance(step, str):
        holder.pop(step, None)
    else:
        holder[step] = value
